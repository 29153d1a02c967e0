test_that("a scale prints its terms, where cover ends and how the reference differs", {
  table <- continuance_rates(name = "Own")
  reserves <- disability_reserve(table, 0.03, reference = table)
  expect_output(print(reserves), "1 a month paid in advance, at 3% a year.*after month 12")
  expect_output(print(subset(reserves, entry_age == 40)), "Own, in 12 cells: median \\+0.0%")
  expect_identical(class(reserves[c("duration", "reserve")]), "data.frame")
  expect_identical(class(as.data.frame(reserves)), "data.frame")
  expect_identical(class(rbind(reserves, reserves)), "data.frame")
})

test_that("plots draw the measure asked for", {
  reserves <- disability_reserve(continuance_rates(), 0.03, reference = continuance_rates())
  drawn <- function(...) ggplot2::ggplot_build(autoplot(reserves, ...))$plot$data$.value
  expect_equal(drawn(), rep(1, 36))
  expect_equal(drawn(measure = "reserve"), reserves$reserve)
  expect_equal(drawn(measure = "reference"), reserves$reference)
  expect_equal(drawn(measure = "expectancy", type = "heatmap"), reserves$expectancy)
  expect_refusal(autoplot(reserves[0, ]), "range", "nothing")
})

test_that("cover with an open last duration is said to have no end", {
  table <- as_rate_table(data.frame(duration = c("0", "1+"), q = c(0.5, 0.2)))
  reserves <- disability_reserve(table, 0.03)
  expect_output(print(reserves), "as long as the claim lasts")
  expect_drawn(autoplot(reserves))
  expect_drawn(autoplot(portfolio_reserve(data.frame(duration = 0:3), table, 0.03)))
  blocks <- describe_values(table, 0.03)
  expect_equal(block_tables(blocks)[[1]][[1]], c("0", "1+"))
  mixed <- cover_phrase(replace(frame_meta(reserves), "ends", list(c(3, Inf))))
  expect_match(mixed, "after year 3 at the earliest")
  expect_equal(untranslated(translator("fr")(c(block_words(blocks), mixed))), character())
})
