# The error of graduate() against known truths, over that of the better of WH and mgcv.
# The one optional argument is the number of draws per table and kind of portfolio.
source("inst/bench/common.R")
source("inst/bench/real-forces.R")
draws <- as.integer(c(commandArgs(trailingOnly = TRUE), 10)[1])

# Each truth with its reference. The constants of graduate() were chosen on the first set alone.
references <- list(
  tuning = c(th = "ew1985", tf = "th", ew1962 = "ew1985", ew1985 = "th", tgh = "tf"),
  `held out` = c(ew1973 = "th", ew1998 = "ew1973", ew2010 = "th", cso = "tf", iam = "ew2010")
)
portfolios <- list(
  borrowers = function(mu) data.frame(age = 20:70, size = dnorm(20:70, 42, 11)),
  annuitants = function(mu) data.frame(age = 55:99, size = dnorm(55:99, 68, 10)),
  population = function(mu) data.frame(age = 1:99, size = exp(-cumsum(mu[2:100])))
)

#' @param truth Data frame of axes, `size`, `mu`, `reference` and `wrong`, in the order of a fit.
#' @param deaths Number of events expected.
#' @param step String.
#' @return Data frame of one row: each method's error on one draw, and our coverage.
score_draw <- function(truth, deaths, step = "year") {
  by <- names(truth)[seq_len(match("size", names(truth)) - 1)]
  truth$central <- truth$size * deaths / sum(truth$size * truth$mu)
  truth$events <- rpois(nrow(truth), truth$central * truth$mu)
  error <- function(mu) 2 * sum(truth$central * (truth$mu * log(truth$mu / mu) - truth$mu + mu))
  ours <- function(column = NULL) {
    table <- if (length(column)) as_rate_table(cbind(truth[by], mu = truth[[column]]), step = step)
    as.data.frame(graduate(as_experience(truth, by, step = step), table))
  }
  covered <- function(fit) mean(fit$mu_lower <= truth$mu & truth$mu <= fit$mu_upper)
  wh <- wh_force(truth, by)
  smooth <- if (length(by) == 1) {
    sprintf("s(age, k = %d)", if (nrow(truth) > 60) 20 else 10)
  } else {
    sprintf("te(%s, k = c(10, 6))", toString(by))
  }
  model <- reformulate(c(smooth, "offset(log(central))"), "events")
  gam <- suppressWarnings(mgcv::gam(model, poisson, truth, method = "REML"))
  alone <- ours()
  helped <- ours("reference")
  data.frame(
    wh = error(wh), gam = error(fitted(gam) / truth$central), alone = error(alone$mu),
    helped = error(helped$mu), misled = error(ours("wrong")$mu), coverage = covered(alone),
    coverage_helped = covered(helped)
  )
}

#' @param age Numeric vector.
#' @return Numeric vector, a force with the wrong slope and waves that no table has.
wrong_force <- function(age) exp(-6 + 0.03 * age + 0.7 * sin(age / 6))

#' @param set String, a name in `references`.
#' @return Data frame, a row per draw.
score_curves <- function(set) {
  plan <- expand.grid(
    draw = seq_len(draws), table = names(references[[set]]), deaths = c(200, 1500, 15000),
    portfolio = names(portfolios), stringsAsFactors = FALSE
  )
  do.call(rbind, Map(function(table, deaths, portfolio) {
    truth <- portfolios[[portfolio]](forces[[table]])
    truth$mu <- forces[[table]][truth$age + 1]
    truth$reference <- forces[[references[[set]][[table]]]][truth$age + 1]
    truth$wrong <- wrong_force(truth$age)
    cbind(set = set, kind = paste(portfolio, deaths), score_draw(truth, deaths))
  }, plan$table, plan$deaths, plan$portfolio))
}

#' @param file String, a BCAC table of incapacity.
#' @return Matrix of survivors, months 0 to 24 by entry ages 25 to 59.
continuance <- function(file) {
  table <- read.csv(shared_file("data", file))
  t(as.matrix(table[match(25:59, table[[1]]), 2:26]))
}

#' @return Named list of truths on two axes, none of them used in tuning.
surfaces <- function() {
  period <- expand.grid(year = 1992:2011, age = 45:89)[2:1]
  cells <- paste(nation$age, nation$year)
  in_year <- function(year) nation$mu[match(paste(period$age, year), cells)]
  stays <- continuance("bcac_incapacity_2013.csv")
  claims <- expand.grid(duration = 0:23, entry_age = 25:59)[2:1]
  select <- society_rates("t1076.xml")
  select <- select[select$entry_age %in% 25:65 & select$duration < 15, ]
  attained <- select$entry_age + select$duration
  list(
    `age by year` = cbind(
      period, size = dnorm(period$age, 68, 11), mu = in_year(period$year),
      reference = in_year(period$year - 25), wrong = wrong_force(period$age)
    ),
    incapacity = cbind(
      claims, size = c(stays[-1, ] + stays[-25, ]) * dnorm(claims$entry_age, 42, 12),
      mu = c(-diff(log(stays))),
      reference = pmax(c(-diff(log(continuance("bcac_incapacity_2010.csv")))), 0.005),
      wrong = wrong_force(3 * claims$duration)
    ),
    select = cbind(
      select[c("entry_age", "duration")],
      size = dnorm(select$entry_age, 42, 11) * exp(-select$duration / 10), mu = select$mu,
      reference = forces$th[attained + 1], wrong = wrong_force(attained)
    )
  )
}

#' @return Data frame, a row per draw.
score_surfaces <- function() {
  truths <- surfaces()
  plan <- expand.grid(
    draw = seq_len(draws), deaths = c(1500, 15000), name = names(truths), stringsAsFactors = FALSE
  )
  do.call(rbind, Map(function(name, deaths) {
    scores <- score_draw(truths[[name]], deaths, if (name == "incapacity") "month" else "year")
    cbind(set = "surfaces", kind = paste(name, deaths), scores)
  }, plan$name, plan$deaths))
}

set.seed(2026)
scores <- rbind(score_curves("tuning"), score_curves("held out"), score_surfaces())
cat("Draws left out because WH failed:", sum(is.na(scores$wh)), "of", nrow(scores), "\n\n")
kinds <- aggregate(. ~ kind + set, scores, mean)
peer <- pmin(kinds$wh, kinds$gam)
ratios <- cbind(
  kinds[c("set", "kind")], error = kinds$alone / peer, with_reference = kinds$helped / peer,
  wrong_reference = kinds$misled / kinds$alone, kinds[c("coverage", "coverage_helped")]
)
options(width = 160)
print(ratios, digits = 3, row.names = FALSE)
print(do.call(rbind, lapply(split(ratios, ratios$set), function(set) {
  means <- exp(colMeans(log(set[3:5])))
  round(c(means, worst_kind = max(set$error), colMeans(set[6:7])), 3)
})))
