source(test_path("..", "testthat", "helper-law.R"), local = TRUE)

quietly <- function(code) suppressWarnings(code, classes = "lexigrad_warning_fit")

test_that("Heligman-Pollard fits every year of England and Wales, as well as many starts do", {
  x <- as_experience(as.data.frame(england_wales()), "age", strata = "year")
  fit <- quietly(graduate_law(x, "heligman_pollard"))
  statistics <- glance(fit)
  expect_equal(statistics$year, 1961:2011)
  expect_no_match(summary(fit)$notes, "converge|determine")
  cells <- as.data.frame(fit)
  errors <- tapply(abs(log(cells$crude / cells$mu)), cells$year, median)
  expect_lt(max(errors), 0.1)
  withr::local_seed(1)
  for (chosen in c(1961, 1970, 1976, 1983, 1995, 2005, 2011)) {
    searched <- many_start_deviance(twin_laws$heligman_pollard, subset(x, year == chosen), 15)
    expect_lt(statistics$deviance[statistics$year == chosen], searched + 0.01)
  }
})

test_that("the other laws match many starts on a nation's adults", {
  x <- as_experience(as.data.frame(england_wales()), "age", strata = "year")
  x <- subset(x, year == 2000 & age >= 30)
  withr::local_seed(1)
  for (law in setdiff(names(twin_laws), "heligman_pollard")) {
    fit <- suppressWarnings(graduate_law(x, law), classes = "lexigrad_warning_fit")
    expect_lt(deviance(fit), many_start_deviance(twin_laws[[law]], x) + 0.01)
  }
})

test_that("the smoothers agree with Whittaker-Henderson on insured lives and on sick leave", {
  for (x in list(subset(insured_lives_cells(), age %in% 20:80), sick_leave_cells())) {
    whittaker <- as.data.frame(graduate_whittaker(x))
    for (method in list(graduate_gam, graduate_rbf, graduate_bayes)) {
      fit <- quietly(method(x))
      expect_equal(sum(fitted(fit, "events")), sum(x$events), tolerance = 1e-3)
      expect_lt(weighted.mean(abs(log(fitted(fit) / whittaker$mu)), whittaker$events), 0.06)
    }
  }
})
