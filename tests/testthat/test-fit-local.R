test_that("every degree, kernel and family equals a weighted GLM at each cell", {
  curve <- sample_cells(c(60:66, 68:73), 8000)
  surface <- sample_surface(30:34, 0:4)[-c(7, 13), ]
  settings <- expand.grid(
    degree = 0:3, kernel = local_kernels, family = c("poisson", "negative_binomial", "binomial"),
    stringsAsFactors = FALSE
  )
  .mapply(function(degree, kernel, family) {
    size <- if (family == "negative_binomial") 15
    for (x in list(curve, surface)) {
      fit <- graduate_local(x, 5, degree, kernel, family = family, size = size)
      twin <- twin_local(x, 5, degree, kernel, family, size = size)
      expect_equals_twin(fit, twin, paste(degree, kernel, family))
      expect_equal(glance(fit)$edf, sum(twin$hat), tolerance = 1e-6)
    }
  }, settings, NULL)
})

test_that("the scale, the weights and the reference enter as in a GLM", {
  x <- sample_surface(30:35, 0:8)
  fit <- graduate_local(x, 3, scale = c(duration = 2, entry_age = 1))
  expect_equals_twin(fit, twin_local(x, 3, scale = c(1, 2)))

  x <- sample_cells(50:75)
  weights <- rep(c(1, 2, 0.5, 0, 1), length.out = 26)
  for (family in c("poisson", "binomial")) {
    fit <- graduate_local(x, 9, weights = weights, family = family)
    expect_equals_twin(fit, twin_local(x, 9, weights = weights, family = family))
  }
  fit <- graduate_local(x, 9, weights = weights, family = "negative_binomial", size = 8)
  expect_equals_twin(
    fit, twin_local(x, 9, weights = weights, family = "negative_binomial", size = 8)
  )
  expect_equals_twin(
    graduate_local(x, 6, 0, reference = makeham_table()),
    twin_local(x, 6, 0, log_reference = function(cells) log(makeham_force(cells$age)))
  )
})

test_that("a binomial fit smooths the odds ratio to its reference", {
  q <- plogis(qlogis(-expm1(-makeham_force(70:100))) + 0.4)
  cells <- data.frame(age = 70:100, initial = 1000, central = 1000 * (1 - q / 2), events = 1000 * q)
  x <- as_experience(cells, "age", initial = "initial")
  fit <- graduate_local(x, 8, 0, family = "binomial", reference = makeham_table())
  expect_equal(fitted(fit, "q"), q)
})

test_that("quasi-Poisson scales the errors by Pearson's dispersion", {
  x <- sample_cells()
  x$events <- 3 * x$events
  plain <- graduate_local(x, 10)
  fit <- graduate_local(x, 10, family = "quasipoisson")
  dispersion <- sum(residuals(plain, "pearson")^2) / (46 - glance(plain)$edf)
  expect_equal(fitted(fit), fitted(plain))
  expect_equal(glance(fit)$dispersion, dispersion)
  expect_equal(augment(fit)$se, sqrt(dispersion) * augment(plain)$se)
})

test_that("the errors match the spread of repeated fits", {
  gompertz <- function(age) 2e-5 * exp(0.1 * age)
  fits <- lapply(1:150, function(seed) {
    graduate_local(sample_cells(force = gompertz, seed = seed), 12)$parts[[1]]
  })
  spread <- apply(sapply(fits, `[[`, "log_mu"), 1, sd)
  expect_lt(max(abs(log(spread / rowMeans(sapply(fits, `[[`, "se"))))), 0.2)
})

test_that("a log-quadratic surface is reproduced up to its borders and over an empty corner", {
  cells <- expand.grid(duration = 0:19, entry_age = 50:64)
  truth <- with(cells, exp(-1 - duration / 8 + duration^2 / 400 - (entry_age - 50) / 30))
  cells <- transform(cells, central = 5000, events = 5000 * truth)
  seen <- cells$entry_age + cells$duration < 72
  fit <- graduate_local(as_experience(cells[seen, ], c("entry_age", "duration"), step = "month"), 4)
  expect_equal(fitted(fit)[seen], truth[seen], tolerance = 1e-7)
  expect_lt(max(abs(log(fitted(fit) / truth))), 0.5)
  expect_gt(augment(fit)$bandwidth[300], 4)
  expect_match(summary(fit)$notes, "widened or its degree lowered at \\(entry_age, duration\\)")
})

test_that("windows without events are widened, and the fit says where", {
  x <- sample_cells(20:80, 3000)
  x$events[x$age %in% 30:42] <- 0
  for (degree in 0:3) {
    fit <- graduate_local(x, 4, degree)
    cells <- as.data.frame(fit)
    expect_gt(cells$bandwidth[cells$age == 36], 7)
    expect_equal(cells$bandwidth[cells$age == 70], 4)
    expect_true(all(cells$mu > makeham_force(20:80) / 30 & cells$mu < 4 * makeham_force(20:80)))
    expect_match(summary(fit)$notes, "For want of events.* age ")
  }
})

test_that("gaps are cells of the grid, and a cell without events is an observation", {
  x <- as_experience(
    data.frame(age = c(40, 41, 45, 46), central = 1000, events = c(8, 12, 0, 40)), "age"
  )
  fit <- graduate_local(x, 2, 0, "uniform")
  expect_equal(augment(fit)$age, 40:46)
  expect_equal(fitted(fit)[c(1:3, 5:7)], rep(c(0.01, 0.02), each = 3))
  expect_equal(fitted(fit)[4], 12 / 2000)
})

test_that("a window over the whole grid keeps the total of events and their mean age", {
  x <- sample_cells()
  expected <- fitted(graduate_local(x, 100, 1, "uniform"), "events")
  expect_equal(c(sum(expected), sum(expected * x$age)), c(sum(x$events), sum(x$events * x$age)))
})

test_that("one event, one cell or one row of cells still gives rates", {
  one <- data.frame(age = 40:60, central = 100, events = c(1, rep(0, 20)))
  expect_equal(
    fitted(graduate_local(as_experience(one, "age"), 3, kernel = "uniform")), rep(1 / 2100, 21)
  )
  expect_equal(fitted(without_cautions(graduate_local(as_experience(one[1, ], "age")))), 0.01)
  row <- sample_surface(30, 0:11)
  line <- as_experience(as.data.frame(row)[-1], "duration", step = "month")
  expect_equal(fitted(graduate_local(row, 5)), fitted(graduate_local(line, 5)))
})

test_that("thin random data give finite rates near the data's range", {
  withr::local_seed(1)
  for (case in 1:40) {
    central <- 10^runif(1, 0.5, 2)
    x <- sample_cells(40:85, 2 * central, seed = case)
    if (case %% 2 == 0) x <- sample_surface(central = central / 8, seed = case)
    x <- x[runif(nrow(x)) < 0.8, ]
    adapt <- sample(c("none", "ici", "exposure", "events"), 1)
    radius <- if (adapt == "ici") c(2, 4, 8) else runif(1, 0.5, 9)
    kernel <- sample(local_kernels, 1)
    fit <- without_cautions(graduate_local(x, radius, sample(0:3, 1), kernel, adapt))
    cells <- augment(fit)
    expect_true(all(is.finite(cells$se) & cells$.hat >= 0 & cells$.hat <= 1))
    expect_lt(max(cells$mu), 5 * max(x$events / x$central))
    expect_gt(min(cells$mu), sum(x$events) / sum(x$central) / 1e3)
  }
})

test_that("pooling a wide window into blocks hardly moves the fit", {
  grid <- graduate_local(sample_surface(20:59, 0:39, 4000), 3)$parts[[1]]$grid
  for (family in c("poisson", "binomial", "negative_binomial")) {
    problem <- new_local_problem(
      grid, family, 2, "epanechnikov", size = if (family == "negative_binomial") 500 else Inf
    )
    cells <- seq(1, 1600, 37)
    exact <- local_rates(problem, 18, 1, cells)
    pooled <- local_rates(problem, 18, 1, cells, "search")
    expect_gt(max(abs(pooled$log_mu - exact$log_mu)), 0)
    expect_lt(max(abs(pooled$log_mu - exact$log_mu)), 0.04)
    expect_lt(max(abs(pooled$se / exact$se - 1)), 0.05)
  }
})

test_that("the number of threads changes nothing", {
  x <- sample_surface(20:49, 0:39, 60)
  fit_with <- function(threads) {
    withr::with_options(list(lexigrad.threads = threads), graduate_local(x, c(2, 5), adapt = "ici"))
  }
  expect_identical(fit_with(1), fit_with(2))
})

test_that("events that take every life are refused", {
  x <- as_experience(
    data.frame(age = 1:5, central = 5, initial = 10, events = 10), "age", initial = "initial"
  )
  expect_error(
    graduate_local(x, 3, family = "binomial"), "finite rates", class = "lexigrad_error_fit"
  )
})

test_that("the compiled code refuses what it cannot read", {
  data <- list(columns = 2, total = 1:4, size = 1:4, extra = 1:4, event_weight = 1)
  fit <- function(data, cell = 1L, radius = 2) {
    local_fit_cpp(data, 0, 0, 1, c(3, 3), c(1, 1), cell, radius, 100, 1)
  }
  expect_error(fit(replace(data, "columns", 3)), "each cell")
  expect_error(fit(data, cell = 5L), "off the grid")
  expect_error(fit(data, radius = NaN), "out of range")
  expect_error(intersect_intervals_cpp(diag(2), diag(2), diag(2), 1, 3, 1), "do not match")
})
