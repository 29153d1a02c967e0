# Numeric times may all differ, and their curve is then as large as the records.
max_curve_times <- 2e7

#' Tally a portfolio, in memory or a part at a time
#'
#' @param portfolio A `lexi_portfolio` or a `lexi_open_portfolio`.
#' @param study Named list from `new_study()`.
#' @param tally Function of a `lexi_portfolio` and `study` that gives a `new_tally()`.
#' @param keys Character vector, the columns that name a cell.
#' @param amounts Flag: `tally` adds up the amounts, if there are any.
#' @return The tally of the whole, its cells sorted by `keys`.
#' @noRd
tally_study <- function(portfolio, study, tally, keys, amounts = FALSE) {
  open <- is_open_portfolio(portfolio)
  # Tallied by currency too, the cells show whether adding them up mixes currencies.
  currency <- if (amounts) unstudied_currency(portfolio, study)
  strata <- study$strata
  study$strata <- c(strata, currency)
  whole <- if (open) {
    tally_parts(portfolio, study, tally, c(currency, keys))
  } else {
    tally(portfolio, study)
  }
  if (length(strata)) {
    cells <- merge_spellings(whole$cells, folded_columns(portfolio, strata), function(name) {
      if (open) whole$labels[[name]] else count_labels(named_as(portfolio, name)[[name]])
    })
    whole <- relabel_tally(whole, cells)
  }
  if (length(currency)) {
    warn_added_currencies(whole$cells, currency, strata)
    whole$cells[[currency]] <- NULL
  }
  combine_tallies(list(whole), keys)
}

#' @inheritParams tally_study
#' @return String, a column of currencies beside the amounts that is not a stratum; or `NULL`.
#' @noRd
unstudied_currency <- function(portfolio, study) {
  roles <- frame_meta(portfolio)$roles
  if (!"amount" %in% names(roles)) {
    return(NULL)
  }
  if (is_open_portfolio(portfolio)) {
    columns <- lapply(portfolio$sources, function(source) {
      source$names[-role_places(roles, source$names)]
    })
    name <- currency_column(columns[[1L]], roles[["amount"]])
    usable <- length(name) && all(lengths(mapply(find_names, name, columns)) == 1L)
  } else {
    name <- currency_column(names(portfolio), roles[["amount"]])
    usable <- length(name) && "amount" %in% names(portfolio) && is_labels(portfolio[[name]])
  }
  if (usable && !length(find_names(name, as.character(study$strata))[[1L]])) name
}

#' @param portfolio A `lexi_open_portfolio`.
#' @inheritParams tally_study
#' @return The tally of the whole, with `labels`, the `count_labels()` of each stratum.
#' @noRd
tally_parts <- function(portfolio, study, tally, keys) {
  columns <- unlist(lapply(portfolio$sources, `[[`, "names"))
  strata <- stored_strata(rlang::set_names(columns), study)
  account <- reduce_parts(portfolio, study_job(study, tally, keys, strata))
  announce_part_remarks(account, frame_meta(portfolio))
  cells <- account$tally$cells
  for (name in strata) cells[[name]] <- stratum_values(cells[[name]], name, account)
  whole <- relabel_tally(account$tally, cells)
  spellings <- status_spellings(account$statuses)
  whole$statuses <- unique(unname(spellings[names(spellings) %in% whole$statuses]))
  c(whole, list(labels = lapply(account$strata, `[[`, "counts")))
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
