# The slow and obvious twin of the banded solver.
dense_penalty <- function(sizes, lambda, order) {
  order <- rep_len(order, length(sizes))
  along <- function(k) lambda[k] * crossprod(diff(diag(sizes[k]), differences = order[k]))
  if (length(sizes) == 1) {
    return(along(1))
  }
  along(1) %x% diag(sizes[2]) + diag(sizes[1]) %x% along(2)
}

dense_whittaker <- function(events, central, sizes, lambda, order = 2) {
  penalty <- dense_penalty(sizes, lambda, order)
  theta <- rep(log(sum(events) / sum(central)), length(events))
  for (iteration in 1:60) {
    weight <- central * exp(theta)
    step <- drop(solve(diag(weight) + penalty, events - weight - penalty %*% theta))
    theta <- theta + step / max(1, abs(step))
    if (max(abs(step)) < 1e-11) break
  }
  covariance <- solve(diag(weight) + penalty)
  deviance <- 2 * sum(ifelse(events > 0, events * log(events / weight), 0) - events + weight)
  rank <- length(events) - prod(rep_len(order, length(sizes)))
  spectrum <- eigen(penalty, symmetric = TRUE, only.values = TRUE)$values[seq_len(rank)]
  list(
    log_mu = theta, covariance = covariance, edf = sum(diag(covariance) * weight),
    deviance = deviance,
    reml = deviance + drop(theta %*% penalty %*% theta) - sum(log(spectrum)) -
      as.numeric(determinant(covariance)$modulus)
  )
}

dense_twin <- function(fit, lambda = fit$parts[[1]]$model$lambda, order = 2) {
  grid <- fit$parts[[1]]$grid
  dense_whittaker(grid$events, grid$central, lengths(grid$axes), lambda, order)
}

wavy_force <- function(age) makeham_force(age) * exp(0.3 * sin(age / 4))
