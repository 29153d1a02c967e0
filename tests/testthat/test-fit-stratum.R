test_that("a stratum's fit gets defaults, and a malformed estimate is refused by its field", {
  grid <- list(axes = list(age = 60:62), events = c(1, 0, 2), observed = c(TRUE, FALSE, TRUE))
  estimate <- list(log_mu = rep(-3, 3), se = rep(0.1, 3), edf = 1)
  stratum_fit <- new_stratum_fit(grid, estimate)
  expect_equal(stratum_fit$leverage, c(0.5, 0, 0.5))
  expect_equal(stratum_fit$dispersion, 1)
  refuses <- function(change, words) {
    changed <- utils::modifyList(estimate, change)
    expect_error(new_stratum_fit(grid, changed), words, class = "lexigrad_error_fit")
  }
  refuses(list(se = 0.1), "has se missing")
  refuses(list(edf = NULL), "has edf missing")
  refuses(list(columns = list(bandwidth = 1:2)), "has bandwidth missing")
  refuses(list(log_mu = c(-3, -Inf, -3)), "age 61")
})
