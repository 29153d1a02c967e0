twin_kernels <- list(
  uniform = function(a) 1 * (a <= 1),
  triangular = function(a) pmax(1 - a, 0),
  epanechnikov = function(a) pmax(1 - a^2, 0),
  biweight = function(a) pmax(1 - a^2, 0)^2,
  triweight = function(a) pmax(1 - a^2, 0)^3,
  tricube = function(a) pmax(1 - a^3, 0)^3,
  gaussian = function(a) exp(-a^2 / 2)
)

# The design and the kernel's weights about a point, for the rows of an experience.
twin_window <- function(x, point, radius, degree, kernel, scale = 1) {
  offsets <- t((t(as.matrix(as.data.frame(x)[frame_meta(x)$by])) - point) / (radius * scale))
  terms <- if (degree > 0) poly(offsets, degree = degree, raw = TRUE)
  list(
    design = cbind(rep(1, nrow(x)), terms), own = rowSums(offsets^2) == 0,
    weight = twin_kernels[[kernel]](sqrt(rowSums(offsets^2)))
  )
}

# A weighted GLM about each cell of the full grid, with its sandwich error and its own weight.
twin_local <- function(x, radius, degree = 2, kernel = "epanechnikov", family = "poisson",
                       scale = 1, size = NULL, weights = 1, log_reference = function(cells) 0) {
  cells <- grid_cells(spanning_axes(as.data.frame(x)[frame_meta(x)$by]))
  radius <- rep_len(radius, nrow(cells))
  binomial <- family == "binomial"
  model <- if (binomial) quasibinomial() else quasipoisson()
  if (family == "negative_binomial") {
    model$variance <- function(m) m + m^2 / size
    model$dev.resids <- function(y, m, w) {
      2 * w * (y * log(pmax(y, 1) / m) - (y + size) * log((y + size) / (m + size)))
    }
  }
  fits <- vapply(seq_len(nrow(cells)), function(k) {
    window <- twin_window(x, unlist(cells[k, ]), radius[k], degree, kernel, scale)
    prior <- weights * if (binomial) x$initial else 1
    # So strict a test of convergence can fail on rounding alone.
    fit <- suppressWarnings(glm.fit(
      window$design, if (binomial) x$events / x$initial else x$events, prior * window$weight,
      offset = if (!binomial) log(x$central) + log_reference(x), family = model,
      control = list(epsilon = 1e-12, maxit = 30)
    ))
    information <- prior * model$mu.eta(fit$linear.predictors)^2 / model$variance(fit$fitted.values)
    inverse <- solve(crossprod(window$design, window$weight * information * window$design))
    meat <- crossprod(window$design, window$weight^2 * information * window$design)
    se <- sqrt((inverse %*% meat %*% inverse)[1, 1])
    c(fit$coefficients[1], se, inverse[1, 1] * sum(information[window$own]))
  }, numeric(3))
  mu <- if (binomial) log1p(exp(fits[1, ])) else exp(fits[1, ] + log_reference(cells))
  data.frame(mu, se = fits[2, ] * if (binomial) plogis(fits[1, ]) / mu else 1, hat = fits[3, ])
}

expect_equals_twin <- function(fit, twin, label = "the fit") {
  cells <- augment(fit)
  gaps <- c(log(cells$mu / twin$mu), cells$se / twin$se - 1, cells$.hat - twin$hat)
  expect_lt(max(abs(gaps)), 1e-6, label = paste("The largest gap of", label, "to its twin"))
}

# The weights that local least squares gives to each row of `x`: a row for each of its cells.
twin_smoother <- function(x, weights, radius, degree, kernel) {
  cells <- as.data.frame(x)[frame_meta(x)$by]
  t(vapply(seq_len(nrow(x)), function(k) {
    window <- twin_window(x, unlist(cells[k, ]), radius, degree, kernel)
    weighted <- weights * window$weight * window$design
    solve(crossprod(window$design, weighted), t(weighted))[1, ]
  }, numeric(nrow(x))))
}

# A steep fall in the first months, then a slow rise.
care_force <- function(duration) 0.015 * exp(0.005 * duration) + 0.2 * exp(-duration / 2)

sample_care <- function(seed = 1, claims = 20000) {
  withr::local_seed(seed)
  cells <- data.frame(duration = 0:99, central = claims * exp(-(0:99) / 20))
  cells$events <- rpois(100, cells$central * care_force(cells$duration))
  as_experience(cells, "duration", step = "month")
}

squared_log_error <- function(fit, truth) mean(log(fitted(fit) / truth)^2)
