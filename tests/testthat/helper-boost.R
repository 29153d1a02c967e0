boost_request_of <- function(x, shape = "none", family = "poisson", shrinkage = 0.1, ...) {
  meta <- frame_meta(x)
  grid <- stratum_grid(x, seq_len(nrow(x)), meta)
  settings <- list(family = family, shrinkage = shrinkage, scheme = "exposure", ...)
  boost_request(grid, parse_shape(shape, NULL, meta$by), settings)
}

# Minimises d'Md / 2 - g'd subject to A d >= b, by Lawson and Hanson's method on the dual.
slow_quadratic <- function(matrix, gradient, rows, bounds) {
  free <- solve(matrix, gradient)
  if (!nrow(rows)) {
    return(drop(free))
  }
  moves <- solve(matrix, t(rows))
  gram <- rows %*% moves
  need <- drop(bounds - rows %*% free)
  pull <- numeric(nrow(rows))
  repeat {
    shortfall <- drop(need - gram %*% pull)
    if (max(shortfall) < 1e-11) break
    held <- pull > 0 | seq_along(pull) == which.max(shortfall)
    repeat {
      target <- replace(0 * pull, held, solve(gram[held, held], need[held]))
      if (all(target >= 0)) break
      reach <- ifelse(target < 0, pull / (pull - target), Inf)
      pull <- pull + min(reach) * (target - pull)
      held[which.min(reach)] <- FALSE
    }
    pull <- target
  }
  drop(free + moves %*% pull)
}

# Boosting with dense matrices. As in the core, the learner keeps its weights until the log rates
# have drifted by 0.2.
slow_boost <- function(request, steps) {
  learner <- request$learner
  data <- request$data
  basis <- Reduce(kronecker, lapply(request$spline$bases, dense_rows))
  penalty <- Reduce(`+`, Map(function(rows, lambda) {
    lambda * crossprod(dense_rows(rows))
  }, learner$penalties, learner$lambda))
  rows <- do.call(rbind, c(list(basis[0, ]), lapply(learner$constraints, dense_rows)))
  bounds <- unlist(lapply(learner$constraints, `[[`, "bounds"))
  residuals <- function(eta) {
    if (data$poisson) data$response - data$size * exp(eta) else data$size * (data$response - eta)
  }
  beta <- rep(learner$start, ncol(basis))
  drift <- Inf
  for (step in seq_len(steps)) {
    eta <- drop(basis %*% beta)
    if (drift > 0.2) {
      weights <- if (data$poisson) data$size * exp(eta) else data$size
      drift <- 0
    }
    direction <- slow_quadratic(
      crossprod(basis, weights * basis) + penalty, crossprod(basis, residuals(eta)), rows,
      bounds - rows %*% beta
    )
    move <- drop(basis %*% direction)
    roughness <- sum(direction * penalty %*% direction)
    slope <- function(by) by * roughness - sum(move * residuals(eta + by * move))
    best <- uniroot(slope, c(0, 2), extendInt = "upX", tol = 1e-10)$root
    length <- min(learner$shrinkage * best, 1)
    beta <- beta + length * direction
    if (data$poisson) drift <- drift + length * max(abs(move))
  }
  drop(basis %*% beta)
}

quick_boost <- function(...) without_cautions(graduate_boost(..., level = NULL))

hump_force <- function(age) 0.01 * exp(-((age - 62) / 14)^2)
