# Simulated long-term-care claims with a known truth: 21 entry ages by 120 months, a steep fall of
# mortality in the first months, and ever fewer claimants later.
care_forces <- list(
  exponential = function(age, month) {
    0.012 * exp(0.05 * (age - 70) + 0.006 * month) + 0.14 * exp(-month / 2.5 - 0.04 * (age - 70))
  },
  power = function(age, month) {
    0.01 * exp(0.06 * (age + month / 12 - 70)) + 0.2 / (1 + month)^1.3
  },
  humped = function(age, month) {
    hump <- 0.5 * exp(-((month - 36) / 14)^2 - ((age - 78) / 8)^2)
    0.018 * exp(0.03 * (age - 80) + 0.002 * month + hump) * (1 + 6 * exp(-month / 1.5))
  },
  # The last two are held out: change no default to suit them.
  mixture = function(age, month) {
    frail <- stats::plogis(-0.8 - 0.05 * (age - 70) - 0.28 * month)
    0.3 * frail + (1 - frail) * 0.011 * exp(0.055 * (age + month / 12 - 70))
  },
  gentle = function(age, month) {
    exp(-4.2 + 0.035 * (age - 70) + 1.4 * exp(-month / 5) + 0.6 * sin(month / 70))
  }
)

#' @param force Function of entry age and month, one of `care_forces`.
#' @param claims Number of claimants.
#' @param seed Whole number.
#' @return Data frame of cells in the order of a fit, with the true force as `truth`.
care_cells <- function(force, claims, seed) {
  cells <- expand.grid(duration = 0:119, entry_age = 70:90)
  cells$truth <- force(cells$entry_age, cells$duration)
  entrants <- stats::dnorm(cells$entry_age, 82, 6) / sum(stats::dnorm(70:90, 82, 6))
  hazard <- stats::ave(cells$truth, cells$entry_age, FUN = function(mu) cumsum(mu) - mu / 2)
  cells$central <- claims * entrants * exp(-hazard) * (1 - cells$duration / 156)
  set.seed(seed)
  cells$events <- stats::rpois(nrow(cells), cells$central * cells$truth)
  cells
}

#' @param cells Data frame from `care_cells()`.
#' @return Numeric matrix: for each method, the mean squared error of the log rate over all `cells`,
#'   and that weighted by the expected `events`.
care_errors <- function(cells) {
  x <- lexigrad::as_experience(cells, c("entry_age", "duration"), step = "month")
  ours <- function(...) log(stats::fitted(suppressWarnings(lexigrad::graduate_local(x, ...))))
  peer <- suppressWarnings(locfit::locfit(
    events ~ locfit::lp(entry_age, duration, deg = 2, acri = "ici"), cells,
    base = log(cells$central), family = "poisson", kern = "epan", ev = locfit::dat()
  ))
  fits <- cbind(
    fixed = ours(), ici = ours(adapt = "ici"),
    exposure = ours(adapt = "exposure"), events = ours(adapt = "events"),
    locfit_ici = stats::predict(peer, where = "fitp", tr = identity)
  )
  squares <- (fits - log(cells$truth))^2
  expected <- cells$central * cells$truth
  rbind(cells = colMeans(squares), events = colSums(expected * squares) / sum(expected))
}
