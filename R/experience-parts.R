# Numeric times may all differ, and their curve is then as large as the records.
max_curve_times <- 2e7

#' Tally a portfolio, in memory or a part at a time
#'
#' @param portfolio A `lexi_portfolio` or a `lexi_open_portfolio`.
#' @param study Named list from `new_study()`.
#' @param tally Function of a `lexi_portfolio` and `study` that gives a `new_tally()`.
#' @param keys Character vector, the columns that name a cell.
#' @return The tally of the whole, its cells sorted by `keys`.
#' @noRd
tally_study <- function(portfolio, study, tally, keys) {
  if (!is_open_portfolio(portfolio)) {
    return(combine_tallies(list(tally(portfolio, study)), keys))
  }
  columns <- unlist(lapply(portfolio$sources, `[[`, "names"))
  strata <- stored_strata(rlang::set_names(columns), study)
  account <- reduce_parts(portfolio, study_job(study, tally, keys, strata))
  whole <- account$tally
  for (name in strata) whole$cells[[name]] <- stratum_values(whole$cells[[name]], name, account)
  spellings <- status_spellings(account$statuses)
  whole$statuses <- unique(unname(spellings[names(spellings) %in% whole$statuses]))
  combine_tallies(list(whole), keys)
}

#' @inheritParams tally_study
#' @param strata Character vector, those of the study that are columns.
#' @param limit Number, the most cells allowed; or `NULL` for the usual.
#' @return A job for `read_parts()`.
#' @noRd
study_job <- function(study, tally, keys, strata, limit = NULL) {
  force(study)
  force(tally)
  curves <- "time" %in% setdiff(keys, strata)
  limit <- limit %||% if (curves) max_curve_times else max_experience_cells
  list(
    label = "Reading the records", strata = strata,
    reduce = function(portfolio) tally(portfolio, study),
    add = function(first, second, rows) {
      both <- if (is.null(first)) second else combine_tallies(list(first, second), keys)
      if (nrow(both$cells) <= limit) {
        return(both)
      }
      if (!curves) stop_cell_limit(limit)
      stop_lexi(c(
        "These curves have more than the limit of {format_count(limit)} distinct times.",
        i = "Round the times or use fewer strata, or count by period with {.fn exposure}."
      ), "limit")
    }
  )
}
