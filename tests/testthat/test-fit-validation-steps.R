stepped_force <- function(age) makeham_force(age) * (1 + 0.5 * (age >= 65))

test_that("a step that is smoothed away is rejected, and its remedy passes", {
  for (seed in 1:4) {
    cells <- sample_cells(central = 25000, force = stepped_force, seed = seed)
    checks <- validate_fit(without_cautions(graduate_whittaker(cells)))
    step <- check_of(checks, "step")
    expect_equal(c(glance(checks)$verdict, step$where), c("rejected", "age 65"))
    expect_equal(step$statistic, 1.5, tolerance = 0.15)
  }
  expect_match(printed(checks), "`jumps = list(age = 65)`", fixed = TRUE)
  french <- translator("fr")
  expect_no_condition(french(unlist(verdict_sentences(checks))), class = "lexigrad_untranslated")
  kept <- graduate(cells, jumps = list(age = 65))
  expect_equal(check_of(validate_fit(kept), "step")$outcome, "pass")
  expect_equal(check_of(validate_fit(graduate(cells)), "step")$outcome, "built_in")
  smooth <- without_cautions(graduate(cells, jumps = FALSE))
  expect_equal(check_of(validate_fit(smooth), "step")$fault, "step")
})

test_that("a step is measured as weighted least squares measures it", {
  withr::local_seed(1)
  blocks <- list(weight = matrix(runif(20, 50, 200)), residual = matrix(rnorm(20)), shape = 0)
  cells <- data.frame(y = c(blocks$residual), x = 1:20, weight = c(blocks$weight))[2:17, ]
  peer <- coef(summary(lm(y ~ I(x >= 10) + poly(x, 3), cells, weights = weight)))[2L, ]
  found <- measure_steps(8L, blocks)
  expect_equal(c(found$height[10], found$deviate[10]), unname(c(peer[1], abs(peer[3]))))
})

test_that("a step that a table or a reference has is not missed", {
  table <- as_rate_table(data.frame(age = 30:100, mu = stepped_force(30:100)))
  for (seed in 1:8) {
    cells <- sample_cells(central = 50000, force = stepped_force, seed = seed)
    for (fit in list(table, smooth_fit(cells, reference = table))) {
      expect_gt(check_of(validate_fit(fit, cells), "step")$p_value, 0.005)
    }
  }
})

test_that("a smooth hump is no step", {
  hump <- function(age) makeham_force(age) * (1 + 0.5 * exp(-((age - 60) / 3)^2))
  for (seed in 1:8) {
    fit <- graduate_whittaker(sample_cells(central = 25000, force = hump, seed = seed))
    expect_equal(check_of(validate_fit(fit), "step")$outcome, "pass")
  }
})

test_that("a step in some lines of a surface is found there", {
  withr::local_seed(1)
  cells <- expand.grid(entry_age = 30:45, duration = 0:23, central = 1000)
  force <- with(cells, 0.2 * exp(-0.06 * duration) * (1 + 0.6 * (duration >= 12 & entry_age >= 38)))
  cells$events <- rpois(nrow(cells), cells$central * force)
  cells <- as_experience(cells, c("entry_age", "duration"), step = "month")
  checks <- validate_fit(without_cautions(graduate_whittaker(cells)))
  expect_equal(check_of(checks, "step")$where, "duration 12, entry_age 38-45")
  french <- translator("fr")
  expect_no_condition(french(unlist(verdict_sentences(checks))), class = "lexigrad_untranslated")
})
