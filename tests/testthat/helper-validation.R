# One check of a validation, as a list.
check_of <- function(checks, test, axis = NULL) {
  rows <- checks$test == test & (is.null(axis) | checks$axis %in% axis)
  as.list(checks[rows, ])
}

# Given events against a flat table that expects `expected` in every cell.
validate_events <- function(events, expected = 100, ...) {
  cells <- data.frame(age = seq_along(events), events = events, central = 100 * expected)
  table <- as_rate_table(data.frame(age = cells$age, mu = 0.01))
  validate_fit(table, as_experience(cells, "age"), ...)
}

# Events that vary `dispersion` times as much as Poisson around `makeham_force()`.
scattered_cells <- function(dispersion, central = 20000, seed = 1) {
  withr::local_seed(seed)
  cells <- data.frame(age = 40:85, central = central)
  mean <- central * makeham_force(cells$age)
  cells$events <- rnbinom(nrow(cells), mean / (dispersion - 1), mu = mean)
  as_experience(cells, "age")
}

smooth_fit <- function(x = sample_cells(), ...) graduate_whittaker(x, lambda = 1e4, ...)

printed <- function(x) paste(trimws(capture.output(print(x))), collapse = " ")

expect_draws <- function(plot) {
  expect_s3_class(plot, "ggplot")
  expect_silent(ggplot2::ggplot_build(plot))
}

in_bands <- function(cells) {
  bands <- cells$age %/% 5 * 5
  sums <- aggregate(as.data.frame(cells)[c("events", "central")], list(age = bands), sum)
  as_experience(sums, "age", width = 5)
}

# Lapses by year from 0, at the forces `mu` on what is left of `policies`.
lapse_cells <- function(mu, policies = 20000, seed = 1) {
  withr::local_seed(seed)
  central <- policies * exp(mu - cumsum(mu)) * -expm1(-mu) / mu
  cells <- data.frame(duration = seq_along(mu) - 1, central = central)
  cells$events <- rpois(length(mu), central * mu)
  as_experience(cells, "duration", step = "year")
}

shock_force <- -log(1 - c(0.1, 0.08, 0.07, 0.06, rep(0.05, 5), 0.6, 0.3, 0.15, rep(0.1, 3)))
review_force <- 0.03 + 0.35 * exp(-(0:35) / 4) + 0.5 * (0:35 %in% c(11, 23))

stiff_fit <- function(x, edf = 4) graduate_whittaker(x, edf = edf, family = "quasipoisson")
