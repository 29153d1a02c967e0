layers_of <- function(plot) expect_silent(ggplot2::ggplot_build(plot))$data

test_that("radii and influences are drawn for each cell", {
  fit <- graduate_local(sample_strata(), 8, adapt = "events", sensitivity = 0.3)
  expect_equal(layers_of(autoplot(fit, "bandwidth"))[[1]]$y, augment(fit)$bandwidth)
  expect_equal(layers_of(autoplot(fit, "influence"))[[1]]$y, augment(fit)$.hat)
  expect_error(autoplot(fit, "ici"), "type", class = "lexigrad_error_argument")
  for (adapt in c("none", "exposure")) {
    surface <- graduate_local(sample_surface(), 4, adapt = adapt)
    expect_equal(nrow(layers_of(autoplot(surface, "bandwidth"))[[1]]), 120)
  }
  expect_equal(nrow(layers_of(autoplot(surface, "influence"))[[1]]), 120)
})

test_that("the search is drawn as AIC against edf", {
  x <- sample_care()
  for (fit in list(graduate_local(x, degree = NULL), graduate_local(x, adapt = "ici"))) {
    search <- autoplot(fit, "search")
    expect_equal(layers_of(search)[[1]]$xintercept, glance(fit)$edf, tolerance = 1e-6)
  }
})

test_that("a cell's ladder shows each radius's interval and the one chosen", {
  x <- sample_care()
  ladder <- c(3, 5, 8, 13, 21)
  fit <- graduate_local(x, ladder, adapt = "ici", threshold = 1.5)
  plot <- autoplot(fit, "ici", at = c(duration = 6))
  rungs <- do.call(rbind, lapply(ladder, function(radius) augment(graduate_local(x, radius))[7, ]))
  expect_equal(10^layers_of(plot)[[2]]$ymax, rungs$mu * exp(1.5 * rungs$se), tolerance = 1e-6)
  expect_equal(plot$data$.radius[plot$data$.state == "Chosen"], augment(fit)$bandwidth[7])
  expect_match(autoplot(fit, "ici")$labels$subtitle, "duration.* 0")
  expect_error(autoplot(fit, "ici", at = 500), "at", class = "lexigrad_error_argument")

  surface <- graduate_local(sample_surface(), c(3, 6), adapt = "ici", threshold = 1)
  plot <- autoplot(surface, "ici", at = c(duration = 2, entry_age = 33))
  expect_match(plot$labels$subtitle, "33.*2")
})
