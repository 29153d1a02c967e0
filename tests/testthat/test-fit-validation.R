test_that("on dense data the statistics are the textbook ones", {
  cells <- sample_cells(central = 20000)
  fit <- smooth_fit(cells)
  checks <- validate_fit(fit)
  pearson <- sum(residuals(fit, "pearson")^2)
  df <- 46 - glance(fit)$edf
  expect_equal(
    check_of(checks, "chi_square")[c("statistic", "df", "p_value")],
    list(statistic = pearson, df = df, p_value = pchisq(pearson, df, lower.tail = FALSE))
  )
  expect_equal(check_of(checks, "likelihood_ratio")$statistic, deviance(fit))
  expect_equal(check_of(checks, "dispersion")$statistic, pearson / df)
  expect_equal(check_of(checks, "smr")$outcome, "built_in")
  expect_equal(augment(checks)$deviance, residuals(fit))
  expect_equal(augment(checks)$response, residuals(fit, "response"))
  expect_true(all(is.na(checks$p_value[checks$outcome == "measure"])))
  expect_identical(validate_fit(fit, cells[46:1, ]), checks)
})

test_that("each stratum is checked on its own", {
  cells <- sample_strata()
  both <- validate_fit(smooth_fit(cells))
  men <- validate_fit(smooth_fit(subset(cells, sex == "M")))
  expect_equal(both$p_value[both$sex == "M"], men$p_value)
  expect_equal(glance(both)$cells, c(41, 38))
})

test_that("too little data is said, and is no acceptance", {
  checks <- validate_events(c(0, 1, 0, 0), expected = 0.3)
  expect_setequal(checks$outcome, c("too_few", "measure"))
  expect_equal(glance(checks)$verdict, "inconclusive")
  expect_equal(glance(validate_events(c(9, 8, 9, 7), expected = 0.3))$verdict, "rejected")
  expect_equal(glance(validate_events(0, expected = 2))$verdict, "inconclusive")
  rough <- validate_fit(graduate_whittaker(sample_cells(central = 20000), lambda = 1e-3))
  expect_equal(glance(rough)$verdict, "inconclusive")
})

test_that("true models are rarely rejected", {
  quasi <- function(seed) smooth_fit(scattered_cells(3, seed = seed), family = "quasipoisson")
  surface <- function(seed) graduate_whittaker(sample_surface(central = 40, seed = seed), c(50, 50))
  cases <- list(
    function(seed) validate_fit(smooth_fit(sample_cells(central = 200, seed = seed))),
    function(seed) validate_fit(quasi(seed)),
    function(seed) validate_fit(surface(seed)),
    function(seed) {
      later <- sample_cells(central = 20000, seed = -seed)
      validate_fit(smooth_fit(sample_cells(seed = seed)), later)
    }
  )
  rejected <- lapply(cases, function(case) sapply(1:30, function(seed) case(seed)$p_value < 0.05))
  # Of 30 draws at 5%, more than 6 reject once in 1,700 times.
  for (draws in rejected) expect_lte(max(rowSums(draws, na.rm = TRUE)), 6)
  expect_lt(mean(unlist(rejected), na.rm = TRUE), 0.05)
})

test_that("each test catches its fault", {
  failed <- function(checks) checks$test[checks$outcome == "fail"]
  times <- function(ratio) {
    sample_cells(central = 20000, force = function(age) makeham_force(age) * ratio(age))
  }
  expect_setequal(setdiff(
    c("chi_square", "likelihood_ratio", "pearson_beyond_2", "pearson_beyond_3", "band"),
    failed(validate_fit(smooth_fit(scattered_cells(5))))
  ), character())
  waves <- graduate_whittaker(times(function(age) exp(0.3 * sin(age / 3))), lambda = 1e7)
  expect_setequal(setdiff(
    c("runs", "sign_changes", "grouping_of_signs", "serial_correlation", "stretch"),
    failed(validate_fit(waves))
  ), character())
  heaped <- validate_fit(smooth_fit(times(function(age) 1 + 0.2 * (-1)^age)))
  expect_true(all(c("runs", "sign_changes") %in% failed(heaped)))
  heavier <- failed(validate_fit(makeham_table(), times(function(age) 1.1)))
  expect_true(all(c("smr", "signs", "prudence_death") %in% heavier))
  expect_false("prudence_annuity" %in% heavier)
})

test_that("bad arguments are refused", {
  fit <- smooth_fit()
  expect_error(validate_fit(sample_cells()), "lexi_fit", class = "lexigrad_error_argument")
  expect_error(validate_fit(fit, level = 95), "level", class = "lexigrad_error_argument")
  expect_error(validate_fit(fit, min_expected = 0), class = "lexigrad_error_argument")
  expect_error(validate_fit(fit, newdata = 1), "newdata", class = "lexigrad_error_argument")
  expect_error(validate_fit(makeham_table()), "lexi_experience", class = "lexigrad_error_argument")
})
