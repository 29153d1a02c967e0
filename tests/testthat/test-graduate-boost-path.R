test_that("the degrees of freedom are the trace of the boosting operator", {
  for (x in list(sample_cells(), sample_surface(30:35, 0:7))) {
    request <- boost_request_of(x, family = "gaussian")
    request$learner$constraints <- list()
    basis <- dense_rows(request$spline$design)
    penalty <- Reduce(`+`, Map(function(rows, lambda) {
      lambda * crossprod(dense_rows(rows))
    }, request$learner$penalties, request$learner$lambda))
    weighted <- t(request$data$size * basis)
    step <- diag(nrow(basis)) - 0.1 * basis %*% solve(weighted %*% basis + penalty, weighted)
    left <- diag(nrow(basis)) - rep(request$data$size / sum(request$data$size), each = nrow(basis))
    for (steps in 1:600) {
      left <- step %*% left
      if (!steps %in% c(3, 30, 600)) next
      run <- run_boosting(request, steps)
      expect_equal(run$edf, sum(1 - diag(left)), tolerance = if (steps > 3) 0.02 else 0.05)
      if (steps > 3) expect_equal(run$leverage, 1 - diag(left), tolerance = 0.03)
    }
  }
})

test_that("the path holds the scores of fits stopped there, and the least is chosen", {
  x <- sample_cells(central = 20000, force = hump_force)
  scores <- list(
    aic = function(fit) fit$deviance + 2 * fit$edf,
    bic = function(fit) fit$deviance + log(46) * fit$edf,
    gcv = function(fit) 46 * fit$deviance / (46 - fit$edf)^2
  )
  for (criterion in names(scores)) {
    fit <- quick_boost(x, "none", criterion = criterion)
    path <- fit$parts[[1]]$model$path
    best <- which.min(path[[3]])
    expect_equal(coef(fit)[["steps"]], path$steps[best])
    for (mark in best + -1:1) {
      stopped <- glance(quick_boost(x, "none", steps = path$steps[mark]))
      expect_equal(path[[3]][mark], scores[[criterion]](stopped), tolerance = 1e-3)
    }
  }
})

test_that("every criterion stops near the truth, whatever the shrinkage and the learner", {
  withr::local_seed(1)
  x <- sample_cells(central = 20000, force = hump_force)
  error <- function(...) mean(abs(log(fitted(quick_boost(x, "none", ...)) / hump_force(x$age))))
  for (criterion in c("guided", "AIC", "bic", "gcv", "cv")) {
    expect_lt(error(criterion = criterion), 0.06)
  }
  expect_lt(error(criterion = "cv", family = "gaussian"), 0.08)
  expect_lt(error(df = 6), 0.06)
  expect_equal(error(shrinkage = 0.01), error(shrinkage = 0.5), tolerance = 0.1)
  expect_gt(error(steps = 1), 0.3)
})

test_that("a search that ends while the fit still improves warns", {
  x <- sample_cells(central = 1e5, force = hump_force)
  expect_warning(
    poorly(
      graduate_boost(x, "none", df = 2.00001, shrinkage = 0.01, criterion = "aic", level = NULL)
    ),
    "end of its search"
  )
})

test_that("the plot of the path marks the stop of each stratum", {
  fit <- quick_boost(sample_strata())
  layers <- ggplot2::ggplot_build(autoplot(fit, "path"))$data
  stops <- tidy(fit)$estimate[tidy(fit)$term == "steps"]
  expect_equal(10^layers[[1]]$xintercept[order(layers[[1]]$PANEL)], rep(stops, 2))
  expect_s3_class(autoplot(fit, "search"), "ggplot")
  given <- ggplot2::ggplot_build(autoplot(quick_boost(sample_cells(), steps = 77), "path"))$data
  expect_equal(10^max(given[[2]]$x), 77)
})
