test_that("a scale holds a steady trend and a firm peak, but no stray rate", {
  trend <- makeham_force(30:100)
  expect_equal(rate_limits(trend, margin = 1), range(trend))
  expect_equal(rate_limits(c(trend, 300, 0, Inf, NA), margin = 1), range(trend))
  lapses <- c(rep(0.03, 9), 0.6)
  expect_equal(rate_limits(lapses, firm = TRUE, margin = 1), c(0.03, 0.6))
  expect_equal(rate_limits(lapses, margin = 1), c(0.03, 0.03))
})

test_that("one crude rate flattens no curve: it is drawn at the edge, and the caption says so", {
  cells <- stray_cells()
  fit <- graduate_whittaker(cells, 1e4)
  plots <- list(cells, fit, compare_graduations(a = fit, b = fit, folds = 2))
  for (plot in lapply(c(plots, list(as_rate_table(crude_rates(cells)))), function(x) {
    if (is_rate_table(x)) autoplot(x, measure = "mu") else autoplot(x)
  })) {
    top <- vertical_range(plot)[2]
    expect_lt(10^top, 0.3)
    edge <- edge_triangles(plot)
    expect_equal(c(edge$x, edge$shape), c(70, 24))
    expect_true(edge$y < top && edge$y > log10(makeham_force(79)))
    expect_match(plot$labels$caption, "off the scale.*: 1[.]")
  }
})

test_that("one vast residual flattens no others", {
  cells <- as.data.frame(sample_cells(50:79))
  cells$events[10] <- 3000
  cells <- as_experience(cells[c("age", "events", "central")], "age")
  checks <- validate_fit(makeham_table(), cells)
  for (plot in list(autoplot(checks), autoplot(checks, "quantiles"))) {
    expect_lt(vertical_range(plot)[2], 6)
    expect_equal(nrow(edge_triangles(plot)), 1)
  }
  expect_equal(edge_triangles(autoplot(checks, "events"))$x, 59)
})

test_that("one crude rate does not take a map's colours", {
  cells <- as.data.frame(sample_surface())[c("entry_age", "duration", "events", "central")]
  cells[5, c("events", "central")] <- list(1, 1e-3)
  plot <- autoplot(as_experience(cells, c("entry_age", "duration"), step = "month"))
  expect_lt(10^max(plot$data$.fill), 1)
  expect_match(plot$labels$caption, "Cells off the scale.*: 1[.]")
})

test_that("rounding errors in level rates get no colours of their own", {
  cells <- expand.grid(age = 60:62, year = 2001:2010)
  table <- as_rate_table(cbind(cells, q = 0.1 + 1e-12 * seq_len(30)))
  expect_length(unique(ggplot2::layer_data(autoplot(table))$fill), 1)
})
