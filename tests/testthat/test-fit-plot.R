drawn <- function(plot) expect_silent(ggplot2::ggplot_build(plot))$data

test_that("the curve shows crude and graduated rates on a log scale, over the exposure", {
  fit <- graduate_whittaker(sample_strata(), 100)
  layers <- drawn(autoplot(fit))
  expect_equal(10^layers[[4]]$y, fitted(fit))
  expect_equal(nrow(layers[[2]]), 79)
  heights <- layers[[5]]$ymax - layers[[5]]$ymin
  expect_equal(heights / max(heights), augment(fit)$central / 4000)
  expect_equal(drawn(autoplot(fit, "residuals"))[[3]]$y, as.numeric(na.omit(residuals(fit))))
  expect_equal(drawn(autoplot(fit, "survival"))[[1]]$y[2], exp(-fitted(fit)[1]))
})

test_that("a surface has a heat map, slices and a perspective", {
  fit <- graduate_whittaker(sample_surface())
  expect_equal(nrow(drawn(autoplot(fit))[[1]]), 120)
  expect_equal(nrow(drawn(autoplot(fit, "residuals"))[[1]]), 120)
  expect_equal(10^drawn(autoplot(fit, "slices", at = 31))[[4]]$y, fitted(fit)[13:24])
  expect_equal(nrow(drawn(autoplot(fit, "perspective"))[[2]]), 4 * 9 * 11)
  expect_equal(nrow(drawn(autoplot(fit, "survival", at = c(30, 35)))[[1]]), 24)
  expect_equal(drawn(autoplot(fit, "search"))[[1]]$xintercept, glance(fit)$edf)
})

test_that("plots that do not apply are refused", {
  fit <- graduate_whittaker(sample_cells(), 100)
  expect_error(autoplot(fit, "slices"), "type", class = "lexigrad_error_argument")
  expect_error(autoplot(fit, "search"), "no search", class = "lexigrad_error_argument")
  expect_error(autoplot(fit, colour = "red"), "colour", class = "lexigrad_error_argument")
})

test_that("every heat map has the axis that survivors run along as its horizontal one", {
  for (by in list(c("entry_age", "duration"), c("age", "year"), c("year", "age"))) {
    cells <- stats::setNames(expand.grid(40:49, 0:8), by)
    x <- as_experience(cbind(cells, events = 20, central = 100), by)
    fit <- graduate_whittaker(x, lambda = 10)
    table <- as_rate_table(fit)
    for (map in c(
      lapply(list(x, fit), autoplot),
      list(autoplot(fit, "residuals"), autoplot(table, type = "heatmap"))
    )) {
      expect_setequal(rlang::eval_tidy(map$mapping$x, map$data), x[[setdiff(by, "entry_age")[1]]])
    }
  }
})
