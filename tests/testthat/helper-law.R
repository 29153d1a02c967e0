# Plain twins of the laws, and a search from random starts that owes nothing to the package.
# inst/bench/robustness.R uses them too.

# Each law: its mean force from x to x + 1, bounds, and the box that starts are drawn from.
# Levels are logarithms at age 60.
mean_growth <- function(x, level, slope) exp(level + slope * (x - 60)) * expm1(slope) / slope

mean_logistic <- function(x, level, slope, k) {
  if (k < 1e-12) {
    return(mean_growth(x, level, slope))
  }
  log1p(k * expm1(slope) / (exp(-level - slope * (x - 60)) + k)) / (k * slope)
}

twin_laws <- list(
  gompertz = list(
    force = function(p, x) mean_growth(x, p[1], p[2]),
    lower = c(-Inf, -0.5), upper = c(Inf, 0.5), from = c(-8, -0.1), to = c(-2, 0.2)
  ),
  makeham = list(
    force = function(p, x) exp(p[1]) + mean_growth(x, p[2], p[3]),
    lower = c(-30, -Inf, -0.5), upper = c(0, Inf, 0.5),
    from = c(-10, -10, -0.1), to = c(-4, -3, 0.4)
  ),
  kannisto = list(
    force = function(p, x) mean_logistic(x, p[1], p[2], 1),
    lower = c(-Inf, -0.5), upper = c(Inf, 0.5), from = c(-8, -0.1), to = c(-2, 0.2)
  ),
  perks = list(
    force = function(p, x) exp(p[1]) + mean_logistic(x, p[2], p[3], exp(p[4])),
    lower = c(-30, -Inf, -0.5, -20), upper = c(0, Inf, 0.5, 15),
    from = c(-10, -10, 0.01, -2), to = c(-4, -1, 0.45, 6)
  ),
  weibull = list(
    force = function(p, x) exp(p[1]) * 60 * (((x + 1) / 60)^p[2] - (x / 60)^p[2]) / p[2],
    lower = c(-Inf, 1e-6), upper = c(Inf, 30), from = c(-8, 0.5), to = c(-2, 12)
  ),
  heligman_pollard = list(
    force = function(p, x) {
      p <- exp(p)
      log1p(p[1]^((x + p[2])^p[3]) + p[4] * exp(-p[5] * log(x / p[6])^2) + p[7] * p[8]^x)
    },
    lower = log(c(1e-8, 1e-8, 1e-3, 1e-9, 0.1, 10, 1e-12, 1)),
    upper = log(c(0.5, 1, 1, 0.5, 100, 110, 0.1, 1.3)),
    from = log(c(1e-4, 1e-3, 0.03, 1e-4, 1, 12, 1e-5, 1.08)),
    to = log(c(3e-3, 0.5, 0.4, 1e-2, 80, 100, 1e-4, 1.11))
  )
)

# GM(r, s), by Boole's rule on quarters of each year.
twin_gm <- function(r, s) {
  force <- function(p, x) {
    half <- (max(x) - min(x) + 1) / 2
    t <- matrix(x - min(x) + rep(0:4 / 4, each = length(x)), ncol = 5) / half - 1
    horner <- function(terms) {
      sum <- 0
      for (term in rev(terms)) sum <- sum * t + term
      sum
    }
    hazard <- horner(p[seq_len(r)]) / 1000 + exp(horner(p[r + seq_len(s)]))
    drop(hazard %*% c(7, 32, 12, 32, 7)) / 90
  }
  list(
    force = force, lower = c(rep(-Inf, r + 1), rep(-50, s - 1)),
    upper = c(rep(Inf, r + 1), rep(50, s - 1)),
    from = c(rep(0, r), -8, 0, rep(-3, s - 2)),
    to = c(c(1, 0, 0)[seq_len(r)], -3, 6, rep(1, s - 2))
  )
}

many_start_deviance <- function(twin, cells, starts = 10) {
  age <- cells$age
  events <- cells$events
  central <- cells$central
  saturated <- sum((events * log(events))[events > 0]) - sum(events)
  deviance <- function(p) {
    expected <- central * twin$force(p, age)
    value <- 2 * (saturated + sum(expected - events * log(expected)))
    if (is.finite(value)) value else 1e30
  }
  min(replicate(starts, {
    start <- stats::runif(length(twin$from), twin$from, twin$to)
    suppressWarnings(stats::nlminb(
      start, deviance,
      scale = 1 / pmax(twin$to - twin$from, 0.1), lower = twin$lower, upper = twin$upper,
      control = list(iter.max = 300, eval.max = 500)
    ))$objective
  }))
}

life_force <- function(age) {
  twin_laws$heligman_pollard$force(log(c(5e-4, 0.02, 0.11, 7e-4, 10, 21, 3e-5, 1.1)), age)
}

# A hazard's mean over each cell, by adaptive quadrature.
integrated_force <- function(hazard, from) {
  vapply(from, function(x) stats::integrate(hazard, x, x + 1, rel.tol = 1e-12)$value, 0)
}

# Cells whose events are exactly their expectation.
exact_cells <- function(ages, mu, central = 1e5, ...) {
  as_experience(data.frame(age = ages, central = central, events = central * mu), "age", ...)
}

expect_same_as_glm <- function(fit, model, tolerance = 1e-6) {
  cells <- augment(fit)
  expect_equal(cells$.resid, unname(residuals(model)), tolerance = 10 * tolerance)
  expect_equal(cells$se, unname(predict(model, se.fit = TRUE)$se.fit), tolerance = tolerance)
  expect_equal(cells$.hat, unname(hatvalues(model)), tolerance = tolerance)
}

tight <- stats::glm.control(epsilon = 1e-13, maxit = 100)
