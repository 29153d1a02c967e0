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
  expect_equal(nrow(tiles), nrow(as_experience(cells, c("age", "year"))))
  expect_error(autoplot(crude_rates(cells)), "two axes")
  expect_error(autoplot(cells[0, ]), "no rows")
  many <- exposure(numeric_records(0, 1:40, who = 1:40), "dead", strata = "who")
  expect_error(autoplot(many), class = "lexigrad_error_limit")
})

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
