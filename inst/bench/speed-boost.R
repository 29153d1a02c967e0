suppressPackageStartupMessages(library(mboost))

#' Both take 500 steps of an increasing spline on the Poisson loss, and give no intervals
#'
#' @param work String.
#' @param cells Data frame of `age`, `events` and `central`.
#' @param nu Number, mboost's step. It has no line search, and diverges unless this is small against
#'   the events in a cell.
#' @return Data frame of one row.
race_boost <- function(work, cells, nu) {
  x <- as_experience(cells, "age")
  flat <- log(cells$central * sum(cells$events) / sum(cells$central))
  control <- mboost::boost_control(mstop = 500, nu = nu)
  model <- events ~ bmono(age, constraint = "increasing")
  race(
    paste("Monotone boosting,", work), "mboost",
    function() {
      mboost::mboost(model, cells, family = mboost::Poisson(), offset = flat, control = control)
    },
    function() suppressWarnings(graduate_boost(x, steps = 500, level = NULL)),
    # The two constrain different things, so they agree only roughly: within 5% per death.
    function(peer, ours) {
      gap <- c(fitted(peer)) - log(cells$central * fitted(ours))
      stats::weighted.mean(abs(gap), cells$events) < 0.05
    },
    20, 100
  )
}

nation <- read.csv(shared_file("data", "england_wales_males.csv"))
rising <- nation[nation$year == 2010 & nation$age %in% 30:90, ]
set.seed(1)
rising$central <- rising$exposure / 100
rising$events <- rbinom(nrow(rising), round(rising$deaths), 1 / 100)
lives <- read.csv(shared_file("expected", "insured_lives_by_age.csv"))
rbind(
  race_boost("61 ages", rising, 0.01),
  race_boost("61 ages against the shape", lives[lives$Gender == "M" & lives$age %in% 20:80, ], 0.01)
)
