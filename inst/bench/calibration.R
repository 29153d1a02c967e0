# How often each test of validate_fit() rejects at 5%: true models first, then the faults that the
# tests exist for. From the repository's root:
#   Rscript inst/bench/calibration.R [draws] [pattern of the cases to run]
library(lexigrad)

arguments <- commandArgs(trailingOnly = TRUE)
draws <- as.integer(c(arguments, 400)[1])
pattern <- c(arguments[-1], "")[1]

#' @param events Number, the expected total.
#' @param fault Function of age, the true force over Makeham's.
#' @return Data frame of `age`, `central` and the true `mean` events.
lives <- function(events, fault = function(age) 1) {
  cells <- data.frame(age = 30:95)
  force <- 1e-3 + 2e-5 * exp(0.1 * (cells$age + 0.5))
  shape <- dnorm(cells$age, 52, 14)
  cells$central <- events * shape / sum(shape * force)
  cells$mean <- cells$central * force * fault(cells$age)
  cells
}

#' @param events Number, the expected total.
#' @param fault Function of entry age and duration, the true force over the smooth one.
#' @return Data frame of `entry_age`, `duration`, `central` and the true `mean` events.
claims <- function(events, fault = function(entry_age, duration) 1) {
  cells <- expand.grid(duration = 0:23, entry_age = 30:49)
  force <- (0.05 + 0.3 * exp(-cells$duration / 4)) * exp(0.2 * sin(cells$entry_age / 5))
  shape <- exp(-cells$duration / 10) * dnorm(cells$entry_age, 42, 8)
  cells$central <- events * shape / sum(shape * force)
  cells$mean <- cells$central * force * fault(cells$entry_age, cells$duration)
  cells
}

#' @inheritParams lives
#' @param fault Function of the policy year from 0, the true force over a smooth, falling one.
#' @return Data frame of `duration`, `central` and the true `mean` events.
lapses <- function(events, fault = function(duration) 1) {
  cells <- data.frame(duration = 0:14)
  force <- (0.05 + 0.06 * exp(-cells$duration / 2.5)) * fault(cells$duration)
  shape <- exp(force / 2 - cumsum(force))
  cells$central <- events * shape / sum(shape * force)
  cells$mean <- cells$central * force
  cells
}

#' @param cells Data frame from `lives()`, `claims()` or `lapses()`.
#' @param dispersion Number, the ratio of variance to mean.
#'   Or a string: `"amounts"` for sums of log-normal amounts, `"mixed"` for rates that vary by 10%.
#' @return A `lexi_experience` of random events.
draw <- function(cells, dispersion = 1) {
  cells$events <- if (dispersion == "amounts") {
    cells$central <- cells$central * 1e4 * exp(0.5)
    vapply(rpois(nrow(cells), cells$mean), function(count) sum(1e4 * rlnorm(count)), 0)
  } else if (dispersion == "mixed") {
    rnbinom(nrow(cells), 100, mu = cells$mean)
  } else if (dispersion > 1) {
    rnbinom(nrow(cells), cells$mean / (dispersion - 1), mu = cells$mean)
  } else {
    rpois(nrow(cells), cells$mean)
  }
  as_experience(cells, intersect(c("age", "entry_age", "duration"), names(cells)), step = "month")
}

#' @param method Function that graduates an experience, with the arguments `...`.
#' @param later Data frame like `cells`, from which other data are drawn; or `NULL`.
#' @inheritParams draw
#' @return Function of no arguments that draws, fits and validates.
case <- function(method, cells, ..., dispersion = 1, later = NULL) {
  function() {
    warned <- FALSE
    fit <- withCallingHandlers(method(draw(cells, dispersion), ...), warning = function(warning) {
      warned <<- warned || startsWith(conditionMessage(warning), "The rates miss the events")
      invokeRestart("muffleWarning")
    })
    structure(validate_fit(fit, if (!is.null(later)) draw(later, dispersion)), warned = warned)
  }
}

#' @param cells Data frame from `lives()` or `claims()`, the truth.
#' @param claimed Data frame like it, whose rates are checked.
#' @return Function of no arguments that draws and validates.
table_case <- function(cells, claimed = cells) {
  claimed$mu <- claimed$mean / claimed$central
  table <- as_rate_table(claimed, step = if ("duration" %in% names(cells)) "month" else "year")
  function() validate_fit(table, draw(cells))
}

quasi <- "quasipoisson"
hump <- function(age) 1 + 0.5 * exp(-((age - 60) / 3)^2)

#' @inheritParams case
#' @return As `case()`, for a Whittaker-Henderson fit that allows for overdispersion.
quasi_case <- function(cells, ...) case(graduate_whittaker, cells, family = quasi, ...)

true_models <- list(
  "table, 200 deaths" = table_case(lives(200)),
  "table, 15,000" = table_case(lives(15000)),
  "table 2D, 5,000" = table_case(claims(5000)),
  "Whittaker, 60" = case(graduate_whittaker, lives(60)),
  "Whittaker, 200" = case(graduate_whittaker, lives(200)),
  "Whittaker, 1,500" = case(graduate_whittaker, lives(1500)),
  "Whittaker, 100,000" = case(graduate_whittaker, lives(1e5)),
  "Whittaker order 1, 1,500" = case(graduate_whittaker, lives(1500), order = 1),
  "Whittaker, a hump, 15,000" = case(graduate_whittaker, lives(15000, hump)),
  "Makeham, 200" = case(graduate_law, lives(200)),
  "Makeham, 15,000" = case(graduate_law, lives(15000)),
  "local, 1,500" = case(graduate_local, lives(1500)),
  "local ICI, 15,000" = case(graduate_local, lives(15000), adapt = "ici"),
  "spline, 15,000" = case(graduate_spline, lives(15000)),
  "automatic, 200" = case(graduate, lives(200)),
  "automatic, 15,000" = case(graduate, lives(15000)),
  "automatic quasi, 15,000" = case(graduate, lives(15000), dispersion = 3),
  "bands, 15,000" = case(\(x) graduate_whittaker(group_ages(x, 5)), lives(15000)),
  "quasi, 1,500" = case(graduate_whittaker, lives(1500), family = quasi, dispersion = 3),
  "quasi, 100,000" = case(graduate_whittaker, lives(1e5), family = quasi, dispersion = 3),
  "quasi at 1.5, 15,000" = quasi_case(lives(15000), dispersion = 1.5),
  "quasi at 10, 15,000" = quasi_case(lives(15000), dispersion = 10),
  "quasi at 100, 1,000,000" = quasi_case(lives(1e6), dispersion = 100),
  "quasi, amounts of 5,000" = quasi_case(lives(5000), dispersion = "amounts"),
  "quasi, mixed, 500,000" = quasi_case(lives(5e5), dispersion = "mixed"),
  "2D quasi, mixed, 500,000" = quasi_case(claims(5e5), dispersion = "mixed"),
  "lapses, 18,000" = case(graduate_whittaker, lapses(18000)),
  "lapses quasi, 18,000" = quasi_case(lapses(18000), dispersion = 3),
  "lapses quasi at 10, 60,000" = quasi_case(lapses(60000), dispersion = 10),
  "2D, 500" = case(graduate_whittaker, claims(500)),
  "2D, 5,000" = case(graduate_whittaker, claims(5000)),
  "2D, 200,000" = case(graduate_whittaker, claims(2e5)),
  "2D quasi, 20,000" = case(graduate_whittaker, claims(2e4), family = quasi, dispersion = 3),
  "later, 1,500 on 1,500" = case(graduate_whittaker, lives(1500), later = lives(1500)),
  "later, 1,500 on 15,000" = case(graduate_whittaker, lives(1500), later = lives(15000)),
  "later Makeham, 15,000 on 5,000" = case(graduate_law, lives(15000), later = lives(5000)),
  "later quasi, 15,000" = case(
    graduate_whittaker, lives(15000),
    family = quasi, dispersion = 3, later = lives(15000)
  ),
  "later automatic, 1,500" = case(graduate, lives(1500), later = lives(1500)),
  "later, 200 on 200" = case(graduate_whittaker, lives(200), later = lives(200)),
  "later 2D quasi, 200,000" = case(
    graduate_whittaker, claims(2e5),
    family = quasi, dispersion = 3, later = claims(2e5)
  ),
  "later 2D, 5,000" = case(graduate_whittaker, claims(5000), later = claims(5000))
)

wave <- function(age) exp(0.15 * sin(age / 3))
heaps <- function(age) 1 + 0.12 * (-1)^age
ridge <- function(entry_age, duration) 1 + 0.3 * (entry_age %in% 40:42)
shock <- function(duration) c(1, 17, 7, 3, 2)[findInterval(duration, 9:12) + 1]
spikes <- function(at, ratio) function(value) ifelse(value %in% at, ratio, 1)
review <- function(entry_age, duration) 1 + 2 * (duration == 11)
raised <- function(age) 1 + 0.5 * (age >= 65)
part_step <- function(entry_age, duration) 1 + 0.6 * (entry_age >= 44 & duration >= 12)
faults <- list(
  "fault: 10% more deaths" = case(graduate_whittaker, lives(5000), later = lives(5000, \(x) 1.1)),
  "fault: 10% fewer deaths" = case(graduate_whittaker, lives(5000), later = lives(5000, \(x) 0.9)),
  "fault: overdispersion 3, Makeham" = case(graduate_law, lives(15000), dispersion = 3),
  "fault: overdispersion 3, Whittaker" = case(graduate_whittaker, lives(15000), dispersion = 3),
  "fault: hump, Makeham" = case(graduate_law, lives(5000, hump)),
  "fault: waves, oversmoothed" = case(graduate_whittaker, lives(15000, wave), lambda = 1e6),
  "fault: waves, quasi" = case(
    graduate_whittaker, lives(50000, wave),
    lambda = 1e7, family = quasi, dispersion = 3
  ),
  "fault: hump, later" = case(graduate_whittaker, lives(15000), later = lives(15000, hump)),
  "fault: 2D overdispersion 2" = case(graduate_whittaker, claims(20000), dispersion = 2),
  "fault: 2D ridge, later" = case(graduate_whittaker, claims(2e4), later = claims(2e4, ridge)),
  "fault: heaped ages" = case(graduate_whittaker, lives(15000, heaps)),
  "fault: 2D ridge" = case(graduate_whittaker, claims(20000, ridge), lambda = c(1e6, 100)),
  "jump: shock lapse, 18,000" = quasi_case(lapses(18000, shock), edf = 4),
  "jump: shock lapse, 1,500" = quasi_case(lapses(1500, shock), edf = 4),
  "jump: one year doubled, 18,000" = quasi_case(lapses(18000, spikes(6, 2)), edf = 4),
  "jump: the same, quasi" = quasi_case(lapses(18000, spikes(6, 2)), edf = 4, dispersion = 3),
  "jump: one age doubled, 5,000" = quasi_case(lives(5000, spikes(65, 2))),
  "jump: every fifth age, 15,000" = quasi_case(lives(15000, spikes(seq(30, 95, 5), 2)), edf = 6),
  "jump: every third age, 15,000" = quasi_case(lives(15000, spikes(seq(30, 95, 3), 3)), edf = 6),
  "jump: a step, 15,000" = quasi_case(lives(15000, \(age) 1 + (age >= 65)), edf = 6),
  "jump: a step of 50%, 15,000" = case(graduate_whittaker, lives(15000, raised)),
  "jump: 2D step in some lines, 20,000" = case(graduate_whittaker, claims(2e4, part_step)),
  "jump: 2D month, 20,000" = quasi_case(claims(2e4, review), lambda = c(1e3, 1e4)),
  "jump: later, 500 on 15,000" = case(
    graduate_whittaker, lives(500),
    later = lives(15000, spikes(65, 2))
  )
)

#' @param run Function from `case()` or `table_case()`.
#' @param seed,draws Integers.
#' @return Named numeric vector: the percentage of draws in which each test, and the verdict,
#'   rejects (on two axes, the higher of the two); in which the fit is plainly accepted; and in
#'   which it warns of missed cells.
rejections <- function(run, seed, draws) {
  set.seed(seed)
  results <- replicate(draws, run(), simplify = FALSE)
  checks <- results[[1]]
  tested <- checks$outcome != "measure"
  rejected <- rowMeans(sapply(results, function(v) v$outcome[tested] %in% c("doubt", "fail")))
  verdicts <- vapply(results, function(v) glance(v)$verdict, "")
  tests <- factor(checks$test[tested], unique(checks$test[tested]))
  warned <- vapply(results, function(v) isTRUE(attr(v, "warned")), NA)
  100 * c(
    tapply(rejected, tests, max),
    verdict = mean(verdicts == "rejected"), mean(verdicts == "accepted"), mean(warned)
  )
}

cases <- c(true_models, faults)

#' @param name String.
#' @param values Character vector.
#' @return `NULL`, invisibly.
print_row <- function(name, values) cat(sprintf("%-36s", name), sprintf("%7s", values), "\n")
print_row("", c(
  "chi2", "LR", "SMR", "death", "annuity", ">2", ">3", "band", "stretch", "signs", "changes",
  "runs", "groups", "serial", "jumps", "disp", "step", "verdict", "accept", "warned"
))
for (name in grep(pattern, names(cases), value = TRUE)) {
  times <- if (name %in% names(faults)) ceiling(draws / 4) else draws
  print_row(name, sprintf("%.1f", rejections(cases[[name]], sum(utf8ToInt(name)), times)))
}
cat(sprintf(
  "\n%d draws of a true model, a quarter of a fault: a true 5%% shows as 5 +- %.1f.\n",
  draws, 196 * sqrt(0.05 * 0.95 / draws)
))
