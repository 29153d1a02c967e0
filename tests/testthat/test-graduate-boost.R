test_that("boosting equals its dense twin, with and without binding shapes", {
  hump <- sample_cells(force = hump_force)
  cases <- list(
    list(sample_cells(), "none"), list(hump, "increasing"), list(hump, c("decreasing", "concave")),
    list(sample_surface(30:34, 0:6), "none"),
    list(sample_surface(30:36, 0:3), list(entry_age = "increasing"))
  )
  for (case in cases) {
    for (family in c("poisson", "gaussian")) {
      request <- boost_request_of(case[[1]], case[[2]], family)
      for (steps in c(1, 40)) {
        # The Poisson line search stops once it is within a small move of the minimum.
        expect_equal(
          run_boosting(request, steps)$predictor, slow_boost(request, steps),
          tolerance = if (family == "poisson") 5e-5 else 1e-6
        )
      }
    }
  }
})

test_that("the sum of the steps has the shape after every one, without any projection", {
  x <- sample_cells(force = hump_force)
  for (shape in list("increasing", "decreasing", "convex", c("increasing", "concave"))) {
    for (family in c("poisson", "gaussian")) {
      request <- boost_request_of(x, shape, family, shrinkage = 0.5)
      path <- dense_rows(request$spline$design) %*%
        boost_samples(request, list(request$data), 1:200)
      expect_lt(max(apply(path, 2, shape_breach, shape)) / max(abs(path)), 1e-14)
    }
  }
})

test_that("many steps of a flexible learner reach the isotonic regression's fit", {
  x <- as_experience(data.frame(age = 1:3, events = c(10, 40, 20), central = 1000), "age")
  for (family in c("poisson", "gaussian")) {
    fit <- quick_boost(x, steps = 5000, shrinkage = 1, df = 2.9, family = family)
    expect_equal(unname(fitted(fit)[2]), 0.03, tolerance = 0.2)
    expect_equal(sum(fitted(fit)), 0.07, tolerance = 1e-6)
  }
  falling <- sample_cells(force = function(age) makeham_force(125 - age))
  fit <- quick_boost(falling)
  level <- sum(falling$events) / sum(falling$central)
  expect_equal(range(fitted(fit)), c(level, level), tolerance = 1e-6)
  expect_equal(glance(fit)$edf, 1, tolerance = 0.05)
})

test_that("any data give rates that have any shape, on the grid and beyond it", {
  withr::local_seed(3)
  for (draw in 1:45) {
    axes <- list(age = sample(c(0, 30), 1) + 0:sample(c(3, 12, 40), 1))
    if (draw %% 3 == 0) axes <- list(age = 30 + 0:sample(c(2, 9), 1), year = 2000:2005)
    cells <- expand.grid(axes)
    along <- (cells$age - min(cells$age)) / length(axes$age)
    force <- exp(-5 + rnorm(1, 0, 2) * along + rnorm(1) * sin(along * runif(1, 2, 15)))
    cells$central <- exp(rnorm(nrow(cells), 0, 0.3)) * 10^runif(1, 2, 5) / sum(force)
    cells$events <- rpois(nrow(cells), cells$central * force)
    shape <- lapply(axes, function(axis) random_shape())
    limited <- runif(1) < 0.4 && any(unlist(shape) != "none")
    range <- if (limited) list(age = sort(sample(axes$age, 2)) + c(0, sample(c(0, Inf), 1)))
    rough <- as_rate_table(data.frame(age = 0:99, mu = makeham_force(0:99) * runif(100, 0.9, 1.1)))
    family <- if (draw %% 4 == 1) "gaussian" else "poisson"
    fit <- quick_boost(
      as_experience(cells, names(axes)), shape, sample(list(NULL, 1, 8, 600), 1)[[1]],
      shape_range = range, family = family, reference = if (runif(1) < 0.4) rough
    )
    reach <- if (family == "gaussian" && "concave" %in% unlist(shape)) 0 else 6
    wider <- lapply(axes, function(axis) max(min(axis) - reach, 0):(max(axis) + reach))
    rates <- predict(fit, expand.grid(wider))
    values <- if (family == "gaussian") rates$mu / max(rates$mu) else log(rates$mu)
    expect_true(all(is.finite(values) & rates$mu > 0))
    expect_lt(surface_breach(rates, values, shape, range), 1e-12)
  }
})

test_that("the fit is close to the truth and keeps the total of events", {
  x <- sample_cells(central = 30000)
  fit <- expect_silent(graduate_boost(x, level = NULL))
  expect_lt(max(abs(log(fitted(fit) / makeham_force(x$age)))), 0.12)
  expect_equal(sum(fitted(fit) * x$central), sum(x$events))
  expect_identical(glance(fit)$method, "boost")
  expect_equal(sum(augment(fit)$.hat), glance(fit)$edf)
  expect_match(summary(fit)$notes, "increasing in age", all = FALSE)
  expect_identical(fitted(refit(fit)), fitted(fit))
})

test_that("a surface is the same whichever axis comes first", {
  cells <- as.data.frame(sample_surface(30:35, 0:19, central = 4000))
  fits <- lapply(list(c("entry_age", "duration"), c("duration", "entry_age")), function(by) {
    x <- as_experience(cells, by, step = "month")
    quick_boost(x, list(duration = c("decreasing", "convex")))
  })
  rates <- lapply(fits, predict, cells)
  expect_equal(rates[[1]]$mu, rates[[2]]$mu, tolerance = 1e-8)
  expect_equal(coef(fits[[1]])[["lambda_duration"]], coef(fits[[2]])[["lambda_duration"]])
  truth <- recovery_force(cells$entry_age, cells$duration)
  expect_lt(mean(abs(log(rates[[1]]$mu / truth))), 0.04)
})

test_that("outside its range the shape leaves the rates free", {
  x <- sample_cells(central = 1e5, force = hump_force)
  fit <- expect_silent(graduate_boost(x, shape_range = c(40, 60), level = NULL))
  expect_lt(mean(abs(log(fitted(fit) / hump_force(x$age)))), 0.04)
})

test_that("a reference is kept, within the data and beyond", {
  ages <- 0:120
  force <- makeham_force(ages) * (1 + 0.03 * (ages %% 2))
  reference <- as_rate_table(data.frame(age = ages, mu = force))
  cells <- data.frame(age = 50:80, central = 1e4, events = 0.7 * 1e4 * force[51:81])
  for (family in c("poisson", "gaussian")) {
    fit <- quick_boost(as_experience(cells, "age"), reference = reference, family = family)
    expect_equal(predict(fit, data.frame(age = 45:100))$mu, 0.7 * force[46:101], tolerance = 1e-5)
  }
})

test_that("a weight of zero leaves a cell out, and strata are fitted apart", {
  x <- sample_cells()
  spoilt <- x
  spoilt$events[10] <- 500
  expect_equal(
    fitted(quick_boost(spoilt, weights = as.numeric(x$age != 49))), fitted(quick_boost(x[-10, ]))
  )
  both <- sample_strata()
  rates <- as.data.frame(quick_boost(both))
  expect_equal(rates$mu[rates$sex == "M"], as.data.frame(quick_boost(both[both$sex == "M", ]))$mu)
})

test_that("overdispersion is allowed for, and underdispersion is not believed", {
  x <- sample_cells(central = 30000)
  clumped <- x
  clumped$events <- 9 * sample_cells(central = 30000 / 9)$events
  fit <- quick_boost(clumped, family = "quasipoisson")
  expect_equal(glance(fit)$dispersion, 9, tolerance = 0.4)
  expect_lt(glance(fit)$edf, glance(quick_boost(clumped))$edf)
  x$events <- round(x$central * makeham_force(x$age))
  expect_equal(fitted(quick_boost(x, family = "quasipoisson")), fitted(quick_boost(x)))
})

test_that("squared loss says where it holds a rate above zero", {
  x <- sample_cells(force = function(age) ifelse(age < 65, 0, 0.002 * (age - 64)))
  expect_warning(
    fit <- graduate_boost(x, "none", family = "gaussian", level = NULL), "held just above zero"
  )
  expect_gt(min(fitted(fit)), 0)
})

test_that("bad arguments and hopeless data are refused", {
  x <- sample_cells()
  bad <- list(
    list(shape = "rising"), list(steps = 0), list(steps = 2.5), list(steps = 1e6),
    list(shrinkage = 0), list(shrinkage = 2), list(df = 2), list(df = 60), list(resamples = 3),
    list(criterion = "reml"), list(family = "binomial"), list(weights = "equal"), list(nu = 1),
    list(shape = list(year = "increasing")), list(level = 2)
  )
  for (arguments in bad) {
    expect_error(do.call(graduate_boost, c(list(x), arguments)), class = "lexigrad_error_argument")
  }
  expect_error(graduate_boost(x[1:2, ]), "Too few cells")
  x$events <- c(numeric(45), 3)
  expect_error(graduate_boost(x), "do not determine finite rates")
})

test_that("a seed fixes the draws, in a refit too, but not those of a resampling", {
  x <- sample_cells()
  boost <- function(...) graduate_boost(x, criterion = "cv", resamples = 20, ...)
  fit <- boost(seed = 7)
  free <- withr::with_seed(7, boost())
  expect_identical(as.data.frame(fit), as.data.frame(free))
  expect_identical(refit(fit), fit)
  expect_false(identical(augment(refit(fit, seed = 8))$se, augment(fit)$se))
  expect_identical(withr::with_seed(1, try_refit(fit, x)), withr::with_seed(1, try_refit(free, x)))
  expect_error(boost(seed = 1.5), "seed", class = "lexigrad_error_argument")
})
