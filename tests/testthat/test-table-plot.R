surface <- grid_rates(
  list(age = 60:62, year = 2001:2012, sex = c("F", "M")), function(age, ...) (age - 59) / 100,
  strata = "sex"
)

test_that("curves show the rates on a log scale, without those that are 0", {
  table <- as_rate_table(data.frame(age = 1:3, q = c(0, 0.1, 1)))
  expect_equal(ggplot2::layer_data(autoplot(table))$y, c(-1, 0))
  expect_equal(ggplot2::layer_data(autoplot(table, measure = "lx"))$y, table$lx)
  expect_refusal(autoplot(table[1, ]), "range", "nothing to draw")
  expect_refusal(autoplot(table, type = "heatmap"), "argument", "curves")
})

test_that("two axes give a heat map, or at most eight curves", {
  expect_identical(nrow(ggplot2::layer_data(autoplot(surface))), nrow(surface))
  expect_length(unique(ggplot2::layer_data(autoplot(surface, type = "curves"))$colour), 8)
})

test_that("a ratio is drawn where both tables have a rate", {
  table <- gompertz_rates()
  drawn <- ggplot2::layer_data(autoplot(add_loading(table, 0.5), subset(table, age >= 80)), 2)
  expect_equal(drawn$x, 80:90)
  expect_equal(10^drawn$y, rep(1.5, 11))
  expect_length(unique(ggplot2::layer_data(autoplot(surface, table))$fill), 3)
})

test_that("a rate of 0 and an infinite force are shown at the edges", {
  plot <- autoplot(as_rate_table(data.frame(age = 1:4, q = c(0, 0.1, 0.2, 1))), measure = "mu")
  expect_equal(as.list(edge_triangles(plot)[c("x", "shape")]), list(x = c(1, 4), shape = 25:24))
  expect_match(plot$labels$caption, "off the scale.*: 2[.]")
})

test_that("an open last age has an arrow and a note", {
  plot <- autoplot(as_rate_table(data.frame(age = c("83", "84", "85+"), mu = c(0.1, 0.11, 0.16))))
  expect_equal(geom_data(plot, "GeomSegment")[[1]]$x, 84.5)
  expect_match(plot$labels$caption, "85+, has no upper end", fixed = TRUE)
})
