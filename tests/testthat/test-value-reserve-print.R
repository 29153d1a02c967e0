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
