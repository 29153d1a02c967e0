test_that("curves are drawn as steps", {
  curve <- kaplan_meier(numeric_records(0, 1:2), "dead")
  steps <- ggplot2::layer_data(autoplot(curve), 2)
  expect_equal(c(steps$x, steps$y), c(0, 1, 1, 2, 2, 1, 1, 0.5, 0.5, 0))
  expect_equal(ggplot2::layer_data(autoplot(curve, "cumhaz"), 2)$y, c(0, 0, 0.5, 0.5, 1.5))
  lives <- numeric_records(0, 1:6, number = 1:6, name = letters[1:6])
  for (strata in c("number", "name")) {
    steps <- ggplot2::layer_data(autoplot(kaplan_meier(lives, "dead", strata = strata)))
    expect_length(unique(steps$colour), 6)
  }
})
