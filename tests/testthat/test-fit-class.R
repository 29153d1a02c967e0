test_that("a fit has the documented columns, and each stratum is fitted on its own", {
  x <- sample_strata()
  cells <- as.data.frame(graduate_whittaker(x, 100, level = 0.9))
  expect_named(cells, c(
    "sex", "age", "events", "central", "crude", "mu", "q", "se", "mu_lower", "mu_upper",
    "q_lower", "q_upper"
  ))
  expect_equal(cells$age, c(45:85, 40:80))
  expect_equal(cells$q, 1 - exp(-cells$mu))
  expect_equal(cells$q_upper, 1 - exp(-cells$mu * exp(1.644854 * cells$se)), tolerance = 1e-6)
  expect_equal(cells$mu[cells$sex == "M"], fitted(graduate_whittaker(x[x$sex == "M", ], 100)))
})

test_that("errors and warnings name the stratum", {
  x <- sample_strata()
  x$events[x$sex == "M"] <- 0
  expect_error(graduate_whittaker(x, 10), "no events.*sex = M", class = "lexigrad_error_data")
  x$events[x$sex == "M"] <- rep_len(c(1e2, 1e7), sum(x$sex == "M"))
  expect_warning(graduate_whittaker(x[x$sex == "M", ]), "^sex = M", class = "lexigrad_warning")
})

test_that("a method cannot return an unusable rate", {
  broken <- function(grid) list(log_mu = log(grid$events * 0), se = grid$events, edf = 1)
  recipe <- list(method = "average")
  expect_error(fit_strata(sample_cells(), recipe, broken), "age 40", class = "lexigrad_error")
})

test_that("a fit is plain data, and one from a later release is refused", {
  fit <- graduate_whittaker(sample_strata(), 100, reference = makeham_table())
  expect_true(all(rapply(unclass(fit), is.atomic)))
  fit$format_version <- 99L
  expect_error(as.data.frame(fit), "later", class = "lexigrad_error_format")
})

test_that("a fit becomes a table with its axes and unit", {
  fit <- graduate_whittaker(sample_surface(), 10)
  table <- as_rate_table(fit)
  expect_equal(table$mu, fitted(fit))
  expect_equal(table$lx[13:15], 1e5 * exp(-cumsum(c(0, fitted(fit)[13:14]))))
  expect_equal(rate_unit(frame_meta(table)), "month")
})

test_that("a fit serves as the reference wherever a method reads it for itself", {
  standard <- graduate_law(sample_cells(20:110, 1e5, seed = 2))
  beyond <- data.frame(age = 95, sex = "M")
  for (call in expression(
    graduate(x, reference, "increasing"), graduate_gam(x, reference = reference, share = TRUE),
    graduate_boost(x, reference = reference, level = NULL),
    graduate_relational(x, reference, "shift"),
    graduate_whittaker(x, 100, reference = reference, variant = "lowrie", growth = 0.1)
  )) {
    run <- function(reference) eval(call, list(x = sample_strata(), reference = reference))
    expect_identical(predict(run(standard), beyond), predict(run(as_rate_table(standard)), beyond))
  }
})
