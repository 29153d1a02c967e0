test_that("`df` is the trace of one step's smoother", {
  request <- boost_request_of(sample_cells(), family = "gaussian", df = 4)
  basis <- dense_rows(request$spline$design)
  information <- crossprod(basis, request$data$size * basis)
  penalty <- request$learner$lambda * crossprod(dense_rows(request$learner$penalties[[1]]))
  expect_equal(sum(diag(solve(information + penalty, information))), 4, tolerance = 1e-3)
})

test_that("the knots follow the fall in infancy and the first days of a claim", {
  infancy <- function(age) 1e-4 + 0.01 * exp(-3 * age) + 2e-5 * exp(0.1 * age)
  fit <- quick_boost(sample_cells(0:90, 2e5, infancy), shape_range = c(10, Inf))
  expect_lt(max(abs(log(fitted(fit)[1:2] / infancy(0:1)))), 0.25)

  withr::local_seed(1)
  force <- 0.01 + 0.3 * exp(-(0:399) / 3)
  cells <- data.frame(duration = 0:399, central = 2e4 * exp(-cumsum(force)))
  cells$events <- rpois(400, cells$central * force)
  fit <- quick_boost(as_experience(cells, "duration", step = "day"), "decreasing")
  expect_lt(max(abs(log(fitted(fit) / force))[1:100]), 0.15)
})

test_that("the guide bends a little on a long straight line, and not on a short one", {
  gompertz <- function(ages) {
    cells <- data.frame(age = ages, central = 1000, events = 0.02 * exp(0.09 * ages))
    glance(quick_boost(as_experience(cells, "age")))$edf
  }
  expect_gt(gompertz(30:90), 2.8)
  expect_lt(gompertz(60:66), 2.1)
})

test_that("the compiled code refuses parts that do not match", {
  request <- boost_request_of(sample_cells())
  run <- function(learner = request$learner, data = request$data, surcharges = 0) {
    boost_cpp(learner, data, 1L, surcharges, 2, Inf)
  }
  expect_error(run(replace(request$learner, "lambda", list(1:2))), "must match")
  expect_error(run(replace(request$learner, "fast", list(difference_rows(9L, 1L)))), "cubic")
  expect_error(run(data = replace(request$data, "size", 1)), "must match")
  expect_error(run(surcharges = c(0, 0)), "surcharge")
  request$learner$lambda <- -1e9
  expect_error(run_boosting(request, 5L), class = "lexigrad_error_fit")
})
