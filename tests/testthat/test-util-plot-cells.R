test_that("25 strata wrap into rows", {
  cells <- many_strata(age = 60:71)
  fit <- graduate_whittaker(cells, 100)
  checks <- validate_fit(fit)
  ranking <- compare_graduations(a = fit, b = fit, folds = 2)
  surface <- graduate_whittaker(many_strata(age = 60:64, year = 2001:2004), c(100, 100))
  lives <- numeric_records(0, 1:50, region = rep(letters[1:25], 2))
  plots <- c(
    lapply(list(cells, fit, checks, ranking, as_rate_table(fit), surface), autoplot),
    list(
      autoplot(fit, "residuals"), autoplot(surface, "slices"), autoplot(checks, "events"),
      autoplot(kaplan_meier(lives, "dead", strata = "region"))
    )
  )
  for (plot in plots) expect_equal(panel_grid(plot), c(rows = 5, columns = 5))
  expect_length(unique(ggplot2::layer_data(autoplot(checks, "tests"))$x), 25)
})

test_that("a third axis makes panels, of a few values if it has many", {
  by <- c("age", "duration", "year")
  cells <- as_experience(three_axes(), by)
  table <- as_rate_table(transform(three_axes(), mu = events / central)[c(by, "mu")], by = by)
  for (plot in list(
    autoplot(cells), autoplot(crude_rates(cells)), autoplot(table, measure = "mu")
  )) {
    expect_drawn(plot)
    rates <- tapply(10^plot$data$.fill, plot$data$.stratum, mean)
    expect_equal(c(rates), stats::setNames(10:12 / 1000, paste("duration =", 0:2)))
  }
  expect_drawn(autoplot(table, type = "curves"))
  long <- expand.grid(age = 1:30, year = 1:30, duration = 1:25, central = 1, events = 1)
  expect_match(autoplot(as_experience(long, by))$labels$caption, "18 of 25 values are drawn")
})

test_that("bands have their widths on either axis of a map", {
  cells <- expand.grid(age = c("60-64", "65-74", "75+"), year = c("2001-2003", "2004-2010"))
  plot <- autoplot(as_experience(cbind(cells, events = 10, central = 100), c("age", "year")))
  tiles <- ggplot2::layer_data(plot)
  expect_setequal(paste(tiles$xmin, tiles$xmax), c("59.5 64.5", "64.5 74.5", "74.5 84.5"))
  expect_setequal(paste(tiles$ymin, tiles$ymax), c("2000.5 2003.5", "2003.5 2010.5"))
  expect_match(plot$labels$caption, "75+, has no upper end", fixed = TRUE)
})

test_that("an age that moves on with the policy is named", {
  cells <- data.frame(age = 60:62, events = 5, central = 100)
  caption <- function(...) autoplot(as_experience(cells, "age", ...))$labels$caption
  expect_match(caption(attained_age = "policy"), "completed policy years")
  expect_false(grepl("policy", caption()))
})

test_that("one cell, one stratum, no events and no survivors are drawn without complaint", {
  counts <- list(level = c(5, 5, 5), none = c(0, 0, 0), one = c(0, 7, 0))
  for (by in list("age", c("age", "year"))) {
    for (name in names(counts)) {
      cells <- data.frame(age = 60:62, year = 2001, sex = "F", events = counts[[name]], central = 9)
      x <- as_experience(cells[c(by, "sex", "events", "central")], by, strata = "sex")
      expect_drawn(autoplot(x), name)
      expect_drawn(autoplot(x[2, ]), name)
    }
  }
  alone <- kaplan_meier(numeric_records(0, 1), "dead")
  for (type in c("survival", "cumhaz")) expect_drawn(autoplot(alone, type))
})

test_that("tables that are level, of one cell, or hold q of 0 and 1 are drawn without complaint", {
  for (q in list(0.1, 1, c(0, 0.1, 1))) {
    table <- as_rate_table(data.frame(expand.grid(age = 60:62, year = 2001:2002), q = q))
    for (type in c("curves", "heatmap")) {
      for (measure in c("q", "lx", if (any(q < 1)) "mu")) {
        expect_drawn(autoplot(table, type = type, measure = measure), paste(type, measure))
      }
      expect_drawn(autoplot(table[3, ], type = type), type)
      if (any(q < 1)) expect_drawn(autoplot(table, table, type), type)
    }
  }
})

test_that("every plot of a level fit is drawn without complaint", {
  level <- function(...) {
    as_experience(expand.grid(..., events = 20, central = 100), names(list(...)))
  }
  curve <- graduate_whittaker(level(age = 60:69), 10)
  surface <- graduate_whittaker(level(age = 60:65, year = 2001:2005), 10)
  for (fit in list(curve, surface)) {
    for (type in c("rates", "residuals", "survival")) expect_drawn(autoplot(fit, type), type)
    checks <- validate_fit(fit)
    for (type in c("events", "quantiles", "tests")) expect_drawn(autoplot(checks, type), type)
    expect_drawn(autoplot(checks, residual = "response"))
  }
  for (type in c("slices", "perspective")) expect_drawn(autoplot(surface, type), type)
})
