# Portfolios with a known truth, for the benchmarks of the edges. The constants of adaptive local
# likelihood and of Whittaker-Henderson's full intervals were chosen on the "tuning" set alone.
source("inst/bench/real-forces.R")

ages <- 0:99 + 0.5
smooth_forces <- list(
  tuning = c(forces[c("th", "tf", "ew1962", "tgh")], list(
    gompertz = 3e-5 * exp(0.095 * ages), makeham = 5e-4 + 2e-5 * exp(0.1 * ages),
    perks = 2e-4 + stats::plogis(-11.5 + 0.115 * ages)
  )),
  `held out` = c(forces[c("ew1998", "ew2010", "cso", "iam")], list(
    gompertz = 6e-5 * exp(0.085 * ages), makeham = 2.2e-4 + 2.7e-6 * 1.124^ages,
    weibull = 1e-4 + 0.085 * (ages / 85)^7.5
  ))
)

# The exposure by age, in any scale. The first two are thin at both edges, and the last at neither.
edge_portfolios <- list(
  borrowers = data.frame(age = 20:70, size = stats::dnorm(20:70, 42, 11)),
  insured = data.frame(age = 20:90, size = stats::dnorm(20:90, 52, 14)),
  annuitants = data.frame(age = 55:99, size = stats::dnorm(55:99, 68, 10)),
  population = data.frame(age = 1:99, size = exp(-cumsum(forces$ew1985[2:100]))),
  level = data.frame(age = 30:85, size = 1)
)

#' @param x,centre,width Numeric vectors.
#' @return Numeric vector, a bell of height 1.
bell <- function(x, centre, width) exp(-((x - centre) / width)^2 / 2)

months <- 0:71
peaked_forces <- list(
  tuning = list(
    fall = 0.015 * exp(0.005 * months) + 0.2 * exp(-months / 2),
    peak = 0.01 * exp(0.01 * months) * (1 + 2 * bell(months, 30, 1.5)),
    reviews = 0.02 + 0.1 * exp(-months / 6) + 0.06 * (bell(months, 12, 1) + bell(months, 36, 1)),
    spikes = 0.02 + 0.25 * exp(-months / 4) + 0.15 * (months %in% c(11, 23))
  ),
  `held out` = list(
    fall = 0.01 + 0.2 / (1 + months)^1.3,
    peak = 0.03 * exp(-0.015 * months + 0.9 * bell(months, 22, 2.5)),
    reviews = 0.015 + 0.15 * exp(-months / 5) + 0.08 * bell(months, 18, 1.2),
    spikes = (0.025 + 0.1 * exp(-months / 8)) * (1 + 1.5 * (months %in% c(5, 17, 35)))
  )
)

#' @param set String, `"tuning"` or `"held out"`.
#' @return Named list of data frames: two axes, `size` and `mu`, in the order of a fit.
smooth_surfaces <- function(set) {
  forces <- smooth_forces[[set]]
  period <- expand.grid(year = 2001:2012, age = 40:89)[2:1]
  select <- expand.grid(duration = 0:14, entry_age = 30:64)[2:1]
  attained <- select$entry_age + select$duration
  trend <- function(force, size) {
    fall <- 0.01 + 0.015 * bell(period$age, 65, 15)
    cbind(period, size, mu = force[period$age + 1] * exp(-fall * (period$year - 2006)))
  }
  list(
    gompertz = trend(forces$gompertz, stats::dnorm(period$age, 60, 12)),
    table = trend(forces[[2]], 1),
    select = cbind(
      select, size = stats::dnorm(select$entry_age, 45, 9) * exp(-select$duration / 8),
      mu = forces$makeham[attained + 1] * (1 - 0.4 * exp(-select$duration / 4))
    )
  )
}

#' @param set String, `"tuning"` or `"held out"`.
#' @return List of cases, each a list: `shape`, `truth`, `portfolio`, `events` and `cells`.
edge_cases <- function(set) {
  cross <- function(shape, truths, portfolios, events, cells) {
    plan <- expand.grid(
      truth = names(truths), portfolio = portfolios, events = events, stringsAsFactors = FALSE
    )
    .mapply(function(truth, portfolio, events) {
      list(
        shape = shape, truth = truth, portfolio = portfolio, events = events,
        cells = cells(truths[[truth]], portfolio)
      )
    }, plan, NULL)
  }
  events <- c(200, 1500, 10000, 60000)
  c(
    cross("curve", smooth_forces[[set]], names(edge_portfolios), events, function(mu, portfolio) {
      cbind(edge_portfolios[[portfolio]], mu = mu[edge_portfolios[[portfolio]]$age + 1])
    }),
    cross("peaks", peaked_forces[[set]], "claims", events[-1], function(mu, portfolio) {
      data.frame(duration = months, size = exp(mu / 2 - cumsum(mu)), mu)
    }),
    cross("surface", smooth_surfaces(set), "surface", events, function(cells, portfolio) cells)
  )
}

#' @param case List from `edge_cases()`.
#' @param dispersion Number, the ratio of the events' variance to their mean.
#' @return List: the experience `x`, the true `mu`, and `edge`, which marks the five first and last
#'   values of the first axis and, on a surface, the first and last of the second.
draw_case <- function(case, dispersion = 1) {
  cells <- case$cells
  by <- names(cells)[seq_len(match("size", names(cells)) - 1)]
  cells$central <- cells$size * case$events / sum(cells$size * cells$mu)
  expected <- cells$central * cells$mu
  if (dispersion > 1) {
    expected <- stats::rgamma(nrow(cells), expected / (dispersion - 1), scale = dispersion - 1)
  }
  cells$events <- stats::rpois(nrow(cells), expected)
  near <- function(values, reach) pmin(values - min(values), max(values) - values) < reach
  list(
    x = as_experience(cells, by, step = "year"), mu = cells$mu,
    edge = Reduce(`|`, Map(near, cells[by], c(5, 1)[seq_along(by)]))
  )
}

#' @param fit A `lexi_fit`.
#' @param draw List from `draw_case()`.
#' @return Numeric vector: the Poisson divergence from the truth and the coverage of the intervals,
#'   over all cells and at the edges.
score_fit <- function(fit, draw) {
  rates <- as.data.frame(fit)
  error <- 2 * draw$x$central * (draw$mu * log(draw$mu / rates$mu) - draw$mu + rates$mu)
  covered <- rates$mu_lower <= draw$mu & draw$mu <= rates$mu_upper
  c(
    error = sum(error), edge_error = sum(error[draw$edge]),
    coverage = mean(covered), edge_coverage = mean(covered[draw$edge])
  )
}
