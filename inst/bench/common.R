# Shared by the benchmarks, which are run from the repository's root.
library(lexigrad)

#' @param ... Strings, a path inside the folder of real data.
#' @return String, the full path.
shared_file <- function(...) {
  path <- file.path(Sys.getenv("LEXIGRAD_SHARED", "../shared"), ...)
  if (!file.exists(path)) stop("The benchmarks need ", path, ": set LEXIGRAD_SHARED.")
  path
}

#' @param run Function of no arguments.
#' @param budget Number of seconds to spend, beyond a first call and three timed ones.
#' @return Number, the median seconds per call.
median_seconds <- function(run, budget = 1) {
  suppressMessages(run())
  gc()
  times <- numeric()
  while (length(times) < 3 || sum(times) < budget) {
    start <- as.numeric(Sys.time())
    suppressMessages(run())
    times <- c(times, as.numeric(Sys.time()) - start)
  }
  stats::median(times)
}

#' Time a peer, then lexigrad at one thread and at two, once their answers are seen to agree
#'
#' @param work,peer_name Strings.
#' @param peer,ours Functions of no arguments.
#' @param agree Function of the peer's result and ours that returns `TRUE` if they agree.
#' @param must,aim Numbers, the target ratios.
#' @return Data frame of one row.
race <- function(work, peer_name, peer, ours, agree, must, aim) {
  if (!isTRUE(agree(peer(), ours()))) stop("lexigrad and ", peer_name, " disagree on: ", work)
  peer_time <- median_seconds(peer)
  our_time <- vapply(1:2, function(threads) {
    old <- options(lexigrad.threads = threads)
    on.exit(options(old))
    median_seconds(ours)
  }, 0)
  data.frame(
    work = work, peer = peer_name, peer_ms = signif(1000 * peer_time, 3),
    ms_1_thread = signif(1000 * our_time[1], 3), ms_2_threads = signif(1000 * our_time[2], 3),
    ratio_1 = signif(peer_time / our_time[1], 3), ratio_2 = signif(peer_time / our_time[2], 3),
    must = must, aim = aim
  )
}

#' @return A `lexi_experience`, the real sick leave on 43 entry ages by 1,096 days.
sick_leave_by_day <- function() {
  claims <- suppressMessages(read_portfolio(
    shared_file("data", "sick_leave_claims.csv.gz"), "EntryDate", "ExitDate", "JobComebackType",
    birth = "BirthDate", origin = "OccurDate"
  ))
  cells <- exposure(
    claims, c("recovered", "disabled"), c("entry_age", "duration"),
    from = "2005-01-01", to = "2008-12-31", step = "day"
  )
  cells[cells$entry_age %in% 20:62 & cells$duration < 1096, ]
}

#' @param cells Data frame of axes, `events` and `central`, on a full grid in the order of a fit.
#' @param by Character vector, one or two axes.
#' @return Numeric vector, the force in each cell by the WH package; `NA` if that fails.
wh_force <- function(cells, by) {
  margin <- function(values) drop(tapply(values, cells[by], sum))
  if (length(by) == 1) margin <- function(values) setNames(values, cells[[by]])
  tryCatch(
    exp(c(t(WH::WH(margin(cells$events), margin(cells$central), verbose = 0)$y_hat))),
    error = function(failure) NA
  )
}
