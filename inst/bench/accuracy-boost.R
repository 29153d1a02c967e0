# Untuned increasing boosting against Whittaker-Henderson, on portfolios drawn from the adult ages
# of real tables: the ratio of their errors, the coverage of our intervals, and false warnings.
# The one optional argument is the number of draws per table and kind of portfolio.
source("inst/bench/common.R")
source("inst/bench/real-forces.R")
draws <- as.integer(c(commandArgs(trailingOnly = TRUE), 40)[1])

# The constants of graduate_boost() were chosen on the first set alone.
tables <- list(
  tuning = c("th", "tf", "ew1962", "ew1985", "tgh"),
  `held out` = c("ew1973", "ew1998", "ew2010", "cso", "iam")
)
portfolios <- list(
  borrowers = function(mu) data.frame(age = 25:70, size = dnorm(25:70, 42, 11)),
  annuitants = function(mu) data.frame(age = 55:95, size = dnorm(55:95, 68, 10)),
  insured = function(mu) data.frame(age = 20:90, size = dnorm(20:90, 50, 15)),
  population = function(mu) data.frame(age = 30:95, size = exp(-cumsum(mu[31:96])))
)

#' @param truth Data frame of `age`, `size` and `mu`.
#' @param deaths Number of events expected.
#' @param level Number, or `NULL` to skip the intervals.
#' @return Named numeric vector: each method's expected deviance from the truth and its mean squared
#'   error in the log rate; the share of ages that our interval covers; whether we warned.
score_draw <- function(truth, deaths, level) {
  truth$central <- truth$size * deaths / sum(truth$size * truth$mu)
  truth$events <- rpois(nrow(truth), truth$central * truth$mu)
  errors <- function(mu) {
    gap <- log(truth$mu / mu)
    c(deviance = 2 * sum(truth$central * (truth$mu * gap - truth$mu + mu)), log = mean(gap^2))
  }
  x <- as_experience(truth, "age")
  warned <- FALSE
  fit <- withCallingHandlers(graduate_boost(x, level = level), warning = function(condition) {
    warned <<- TRUE
    invokeRestart("muffleWarning")
  })
  fit <- as.data.frame(fit)
  c(
    wh = errors(fitted(suppressWarnings(graduate_whittaker(x)))), boost = errors(fit$mu),
    coverage = mean(fit$mu_lower <= truth$mu & truth$mu <= fit$mu_upper), warned = warned
  )
}

set.seed(2026)
plan <- expand.grid(
  draw = seq_len(draws), table = unlist(tables), deaths = c(200, 1000, 4000, 15000),
  portfolio = names(portfolios), stringsAsFactors = FALSE
)
plan$set <- ifelse(plan$table %in% tables$tuning, "tuning", "held out")
scores <- do.call(rbind, Map(function(draw, table, deaths, portfolio) {
  truth <- portfolios[[portfolio]](forces[[table]])
  truth$mu <- forces[[table]][truth$age + 1]
  score_draw(truth, deaths, if (draw %% 4 == 1) 0.95)
}, plan$draw, plan$table, plan$deaths, plan$portfolio))

for (by in list(c("portfolio", "deaths", "set"), c("deaths", "set"))) {
  means <- aggregate(scores, plan[by], mean, na.rm = TRUE)
  print(cbind(
    means[by], deviance_ratio = means$boost.deviance / means$wh.deviance,
    log_ratio = means$boost.log / means$wh.log, means[c("coverage", "warned")]
  ), digits = 3, row.names = FALSE)
}
