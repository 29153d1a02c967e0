test_that("rates are drawn above their exposure, or as a map", {
  drawn <- autoplot(small_experience())
  expect_equal(nrow(ggplot2::layer_data(drawn, 1)), 12)
  points <- ggplot2::layer_data(drawn, 3)
  expect_equal(
    cor(points$y, log(with(subset(small_experience(), events > 0), events / central))), 1
  )
  bands <- crude_rates(group_ages(small_experience(), 3))
  expect_equal(ggplot2::layer_data(autoplot(bands), 3)$x, c(61, 64, 61, 64))
  expect_equal(nrow(ggplot2::layer_data(autoplot(small_experience()[2, ]), 1)), 1)

  cells <- exposure(awkward_records(99, 1), "dead", c("age", "year", "duration"), to = "2019-01-01")
  tiles <- ggplot2::layer_data(autoplot(cells, "exposure"))
  expect_equal(nrow(tiles), nrow(cells))
  expect_error(autoplot(cells[0, ]), "no rows")
  many <- exposure(numeric_records(0, 1:40, who = 1:40), "dead", strata = "who")
  expect_error(autoplot(many), class = "lexigrad_error_limit")
})
