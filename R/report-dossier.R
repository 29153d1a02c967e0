# What a report is written from, worked out once for all its sections.

max_report_strata <- 60L

#' The dossier of a report
#'
#' @param fit A `lexi_fit`.
#' @param validation Its `lexi_validation`.
#' @param pages List of `lexi_fit`s: `fit`, cut into as many strata as one figure can show.
#' @param portfolio,audit The records behind the fit and their `lexi_audit`; or both `NULL`.
#' @param matches,left_out As from `reconcile()`.
#' @param reference,ratios A `lexi_table`, and the `lexi_actual_expected` against it by stratum; or
#'   both `NULL`.
#' @return Named list of these, checked.
#' @noRd
new_dossier <- function(fit, validation, pages, portfolio = NULL, audit = NULL, matches = NA,
                        left_out = NULL, reference = NULL, ratios = NULL) {
  stopifnot(
    inherits(fit, "lexi_fit"), inherits(validation, "lexi_validation"),
    sum(lengths(lapply(pages, `[[`, "parts"))) == length(fit$parts),
    is.null(portfolio) != inherits(audit, "lexi_audit"),
    rlang::is_scalar_logical(matches), isTRUE(matches) == is.data.frame(left_out),
    is.null(reference) != inherits(ratios, "lexi_actual_expected")
  )
  list(
    fit = fit, validation = validation, pages = pages, portfolio = portfolio, audit = audit,
    matches = matches, left_out = left_out, reference = reference, ratios = ratios
  )
}

#' @inheritParams report_sections
#' @return Named list from `new_dossier()`.
#' @noRd
gather_dossier <- function(fit, portfolio = NULL, reference = NULL) {
  meta <- check_fit(fit)$meta
  if (length(fit$parts) > max_report_strata) {
    stop_lexi(c(
      "{length(fit$parts)} strata are too many for one report: the limit is {max_report_strata}.",
      i = "Graduate some at a time, picked with {.fn subset}."
    ), "limit")
  }
  reference <- if (is.null(reference)) fit$reference else as_reference(reference, fit$experience)
  audit <- if (!is.null(portfolio)) {
    found <- suppressMessages(
      audit_portfolio(portfolio, meta[["from"]], meta[["to"]], meta[["event"]])
    )
    without_followed_advice(found, meta)
  }
  reconciled <- reconcile(portfolio, fit$experience)
  if (isFALSE(reconciled$matches)) {
    warn_lexi(c(
      "{.arg portfolio} does not give the events and exposure that were graduated.",
      i = "The report says so. Pass the very records that went into {.fn exposure}."
    ), "data")
  }
  new_dossier(
    fit, validate_fit(fit), fit_pages(fit), portfolio, audit, reconciled$matches,
    reconciled$left_out, reference, if (!is.null(reference)) reference_ratios(fit, reference)
  )
}

#' @param audit A `lexi_audit`.
#' @param meta Named list, the description of the study.
#' @return `audit`, whose findings on bunched exits advise no setting that the study has.
#' @noRd
without_followed_advice <- function(audit, meta) {
  case <- names(bunch_effects)[match(audit$effect, bunch_effects)]
  axis <- ifelse(audit$check == "exit_on_birthday", "age", "duration")
  complete <- has_complete_periods(meta) & axis == table_direction(meta)
  excluded <- identical(meta[["exit_day"]], "excluded")
  # Without the exit day, an exit on an anniversary is one at the end of a period.
  if (excluded) case[case %in% c("start", "birthday")] <- "end"
  audit$effect[case %in% "end"] <- bunch_effects[["end"]]
  rows <- which(complete & (case %in% c("end", "birthday") | (case %in% "late" & excluded)))
  audit$effect[rows] <- c(
    end = "They count in the period that ends then, and only complete periods are studied.",
    birthday = "They count at the age then reached, and only complete periods are studied.",
    late = paste(
      "They count in the period that has just started. If they follow a grace period, date them at",
      "its start."
    )
  )[case[rows]]
  audit$severity[rows[case[rows] != "late"]] <- "note"
  audit
}

strata_per_figure <- c(curve = 3L, map = 2L)

#' @inheritParams report_sections
#' @return List of `lexi_fit`s, each with a few of the strata.
#' @noRd
fit_pages <- function(fit) {
  owner <- match_strata(fit, fit$experience)
  parts <- seq_along(fit$parts)
  pages <- split(parts, (parts - 1L) %/% strata_per_figure[[cell_layout(fit$meta)$shape]])
  lapply(unname(pages), function(k) {
    replace(fit, c("parts", "experience"), list(fit$parts[k], fit$experience[owner %in% k, ]))
  })
}

#' @inheritParams report_sections
#' @param x A `lexi_experience`.
#' @return Named list. `matches` is a flag: each cell of `x` is one that the portfolio gives; `NA`
#'   if that cannot be tried. If so, `left_out` is a data frame of the portfolio's other cells.
#' @noRd
reconcile <- function(portfolio, x) {
  meta <- frame_meta(x)
  counted <- !is.null(meta[["event"]]) && !has_bands(x) && is.null(meta[["estimator"]])
  if (is.null(portfolio) || !counted) {
    return(list(matches = NA))
  }
  terms <- c(
    meta[c("event", "by", "strata", "from", "to", "exit_day")],
    list(step = duration_step(meta), age_basis = age_basis_of(meta), periods = meta[["periods"]])
  )
  again <- tryCatch(
    suppressMessages(suppressWarnings(rlang::exec(exposure, portfolio, !!!Filter(length, terms)))),
    lexigrad_error = function(error) NULL
  )
  if (is.null(again)) {
    return(list(matches = NA))
  }
  rows <- match_rows(x, again, cell_keys(meta))
  same <- again$events[rows] == x$events & abs(again$central[rows] - x$central) <= 1e-8 * x$central
  if (!isTRUE(all(same))) {
    return(list(matches = FALSE))
  }
  list(matches = TRUE, left_out = take_rows(again, !seq_len(nrow(again)) %in% rows))
}

#' @param fit A `lexi_fit`.
#' @param reference A `lexi_table`.
#' @param exposure String from `reference_exposure()`.
#' @return The rows of its experience for which the reference has rates: a band, throughout.
#' @noRd
cells_in_reference <- function(fit, reference, exposure = reference_exposure(fit)) {
  cells <- fit$experience
  if (exposure == "central") cells <- with_equivalent_exposure(cells)
  cells[!is.na(known_force(reference, cells, fit$meta)), ]
}

#' @inheritParams cells_in_reference
#' @return Number, the largest dispersion of the fit's strata, without what a misfit adds to it; at
#'   least 1.
#' @noRd
reference_dispersion <- function(fit) {
  max(1, vapply(fit$parts, function(stratum_fit) {
    sample <- own_sample(stratum_fit, fit$family)
    if (sample$dispersion < sample$excused) sample$dispersion else stratum_fit$dispersion
  }, 0))
}

#' @inheritParams cells_in_reference
#' @param cells A `lexi_experience`, those of the fit's cells to compare.
#' @param axis String, a column of `cells` by which to split each stratum; or `NULL`.
#' @return A `lexi_actual_expected`.
#' @noRd
reference_ratios <- function(fit, reference, cells = cells_in_reference(fit, reference),
                             axis = NULL) {
  # With no cell in common, the comparison's own error says which ones the reference lacks.
  if (!nrow(cells)) cells <- fit$experience
  by <- if (length(c(fit$meta$strata, axis))) c(fit$meta$strata, axis)
  actual_expected(
    cells, reference, by,
    level = fit$level, dispersion = reference_dispersion(fit), exposure = reference_exposure(fit)
  )
}

#' @inheritParams cells_in_reference
#' @return String: `"initial"` if some periods are uneven and that exposure suits the others too;
#'   otherwise `"central"`, for which the equivalent exposure stands.
#' @noRd
reference_exposure <- function(fit) {
  x <- fit$experience
  suits <- any(uneven_cells(x)) &&
    !any(abs(exposure_errors(x, "initial")) > max_exposure_error, na.rm = TRUE)
  if (suits) "initial" else "central"
}
