# The expected events of `cells`, which have `mu` and `central`, in bands that start at `breaks`, a
# list by axis. The axes in `open` end in an open band.
expected_bands <- function(cells, by, breaks, open = NULL, ...) {
  cells$events <- cells$mu * cells$central
  for (axis in names(breaks)) {
    from <- breaks[[axis]]
    labels <- sprintf("[%d,%d)", from, c(from[-1], max(cells[[axis]]) + 1))
    if (axis %in% open) labels[length(from)] <- paste0(max(from), "+")
    cells[[axis]] <- labels[findInterval(cells[[axis]], from)]
  }
  as_experience(aggregate(cells[c("events", "central")], cells[by], sum), by, ...)
}

improving_cells <- function() {
  cells <- expand.grid(age = 50:79, year = 2000:2011)
  cells$mu <- 2e-5 * exp(0.1 * cells$age - 0.03 * (cells$year - 2000))
  cells$central <- 2e4 * exp(-((cells$age - 55) / 25)^2 + 0.05 * (cells$year - 2000))
  cells
}

infant_cells <- function(infant = 0.004) {
  age <- 0:104
  mu <- ifelse(age == 0, infant, infant / 10 * exp(-age / 2.5)) + 1e-4 + 2e-5 * exp(0.1 * age)
  data.frame(age, mu, central = 4e5 * exp(mu / 2 - cumsum(mu)))
}

# The worst relative error of a fit's rates in `cells`.
worst_error <- function(fit, cells) {
  max(abs(predict(fit, cells)$mu / cells$mu - 1))
}
