prior_covariance <- function(values, sd, correlation) {
  sd^2 * correlation^abs(outer(values, values, `-`))
}

# The posterior of the log ratios by dense Newton steps, and minus twice Laplace's log evidence.
dense_posterior <- function(events, expected, covariance) {
  precision <- solve(covariance)
  mode <- 0 * events
  for (step in 1:20) {
    weight <- expected * exp(mode)
    mode <- drop(solve(precision + diag(weight), weight * mode + events - weight))
  }
  list(
    mode = mode, covariance = solve(precision + diag(weight)), weight = weight,
    misfit = 2 * sum(weight - events * mode) + sum(mode * precision %*% mode) +
      c(determinant(diag(length(mode)) + covariance * weight)$modulus)
  )
}

drifting_force <- function(age) makeham_force(age) * exp(0.3 * sin(age / 6))
