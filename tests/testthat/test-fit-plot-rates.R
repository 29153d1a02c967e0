test_that("a fit's reference is drawn and named, on curves and slices", {
  table <- as_rate_table(data.frame(age = 0:120, mu = 8 * makeham_force(0:120)), name = "Market")
  fit <- graduate_whittaker(sample_cells(), 100, reference = table)
  plot <- autoplot(fit)
  expect_equal(10^geom_data(plot, "GeomLine")[[2]]$y, 8 * makeham_force(40:85))
  expect_gt(10^vertical_range(plot)[2], 8 * makeham_force(85))
  legend <- function(plot) ggplot2::ggplot_build(plot)$plot$scales$get_scales("linetype")
  expect_equal(legend(plot)$get_limits(), "Reference: Market")
  survivors <- geom_data(autoplot(fit, "survival"), "GeomLine")[[2]]$y
  expect_equal(survivors[3], exp(-sum(8 * makeham_force(40:41))))

  cells <- expand.grid(entry_age = 30:39, duration = 0:11)
  cells$mu <- recovery_force(cells$entry_age, cells$duration)
  table <- as_rate_table(cells, step = "month")
  slices <- autoplot(graduate_whittaker(sample_surface(), 9, reference = table), "slices", at = 33)
  expect_equal(10^geom_data(slices, "GeomLine")[[2]]$y, recovery_force(33, 0:11))
  expect_equal(legend(slices)$get_limits(), "Reference table")
  expect_null(legend(autoplot(graduate_whittaker(sample_cells(), 100))))
})

test_that("a band's crude rate spans it, and the area of its bar is its exposure", {
  bands <- open_bands()
  fit <- graduate_whittaker(bands, 100)
  plot <- autoplot(fit)
  strokes <- do.call(rbind, lapply(geom_data(plot, "GeomSegment"), `[`, c("x", "xend", "y")))
  expect_equal(strokes$x, bands$age - 0.5)
  expect_equal(strokes$xend, c(bands$age[-1] - 1, max(augment(fit)$age)) + 0.5)
  expect_equal(10^strokes$y, bands$events / bands$central)
  bars <- subset(geom_data(plot, "GeomRect")[[1]], ymax > ymin)
  areas <- (bars$xmax - bars$xmin + 0.12) * (bars$ymax - bars$ymin)
  expect_equal(areas / sum(areas), bands$central / sum(bands$central))
})

test_that("a surface in bands shows each band's data in all its cells", {
  cells <- expand.grid(duration = 0:5, entry_age = c("30-34", "35-44", "45-49", "50-54"))
  cells <- cbind(cells, central = 100, events = 30 - cells$duration + as.integer(cells$entry_age))
  fit <- graduate_whittaker(as_experience(cells, c("entry_age", "duration")), c(10, 10))
  expect_null(autoplot(fit)$labels$caption)
  points <- geom_data(autoplot(fit, "slices", at = c(35, 44)), "GeomPoint")[[1]]
  expect_equal(10^points$y, rep(32:27 / 100, 2))
  tiles <- ggplot2::layer_data(autoplot(fit, "residuals"))
  expect_equal(sum(tiles$ymax - tiles$ymin), 25 * 6)
})
