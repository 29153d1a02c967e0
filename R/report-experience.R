# The sections that lead from the records to the crude rates.

most_rows_listed <- 25L

#' @param dossier Named list from `new_dossier()`.
#' @return List of blocks.
#' @noRd
data_section <- function(dossier) {
  audit <- dossier$audit
  if (is.null(audit)) {
    return(text_block("No records were given to this report, so it holds no audit."))
  }
  counts <- frame_meta(audit)$totals[c("rows_read", "set_aside", "records")]
  totals <- format_count(counts)
  removed <- counts[[1L]] - counts[[2L]] - counts[[3L]]
  unchecked <- paste(frame_meta(audit)$unchecked, collapse = "; ")
  c(
    text_block(
      sprintf("Rows read: %s. Set aside: %s. Records kept: %s.", totals[1], totals[2], totals[3]),
      if (removed > 0) {
        sprintf("Records removed after reading, and not audited: %s.", format_count(removed))
      },
      if (isTRUE(dossier$matches)) {
        "The exposure was computed again from these records, and is the one that was graduated."
      } else if (is.na(dossier$matches)) {
        "The graduated experience could not be checked against these records."
      } else {
        "The records given do not match the graduated experience."
      },
      if (NROW(dossier$left_out)) {
        sprintf(
          "The graduation leaves out %s of their cells, with %s events and %s %ss of exposure.",
          format_count(nrow(dossier$left_out)), format_count(sum(dossier$left_out$events)),
          format_count(sum(dossier$left_out$central), 1L), rate_unit(dossier$fit$meta)
        )
      }
    ),
    describe_records(dossier$portfolio),
    text_block("Findings", kind = "subheading"),
    text_block(if (!nrow(audit)) "The audit found nothing."),
    table_block(list(
      Severity = audit$severity, Finding = audit$finding, `Effect on the rates` = audit$effect,
      Records = format_count(audit$count),
      Share = ifelse(is.na(audit$share), "", format_share(audit$share)),
      `Example rows` = audit$rows
    )),
    text_block(
      if (any(nzchar(audit$rows))) {
        "Rows are numbered from the first record, and lines from the top of the file."
      },
      if (nzchar(unchecked)) sprintf("Not checked: %s.", unchecked)
    ),
    if (totals[2L] != "0") list_set_aside(dossier$portfolio)
  )
}

#' @param portfolio A `lexi_portfolio` or a `lexi_open_portfolio`.
#' @return List of blocks: its columns and, if it is in memory, its records by status.
#' @noRd
describe_records <- function(portfolio) {
  roles <- frame_meta(portfolio)$roles
  columns <- function(spans) {
    table_block(c(list(Role = names(roles)), spans), list(Column = unname(roles)), "Column")
  }
  if (is_open_portfolio(portfolio)) {
    return(columns(NULL))
  }
  described <- summary(portfolio)
  status <- described$status
  times <- take_rows(described$times, match(names(roles), described$times$time))
  c(
    items_block(grep("^(Set aside|Roles)", described$reading, value = TRUE, invert = TRUE)),
    columns(list(First = times$first, Median = times$median, Last = times$last)),
    table_block(
      list(Records = format_count(status$records), `No exit` = format_count(status$without_exit)),
      rlang::set_names(status["status"], roles[["status"]])
    )
  )
}

#' @inheritParams describe_records
#' @return List of blocks.
#' @noRd
list_set_aside <- function(portfolio) {
  rows <- set_aside_rows(portfolio)
  shown <- utils::head(rows, most_rows_listed)
  roles <- frame_meta(portfolio)$roles
  columns <- intersect(roles[names(roles) %in% c(time_roles, "status")], names(rows))
  values <- lapply(shown[columns], function(x) replace(as.character(x), is.na(x), ""))
  file <- if (length(.subset2(portfolio, "sources")) > 1L && is_open_portfolio(portfolio)) {
    list(File = shown$file)
  }
  place <- if (anyNA(rows$line)) list(Row = shown$row) else list(Line = shown$line)
  c(
    text_block("Rows set aside", kind = "subheading"),
    table_block(c(place, list(Reason = shown$reason)), c(values, file), names(file)),
    text_block(if (nrow(rows) > nrow(shown)) {
      sprintf(
        "These are the first %d of %s. set_aside_rows() gives them all.", nrow(shown),
        format_count(nrow(rows))
      )
    })
  )
}

#' @param fit A `lexi_fit`.
#' @return List of blocks.
#' @noRd
conventions_section <- function(fit) {
  meta <- fit$meta
  items_block(
    event_sentence(meta),
    sprintf("The study starts at %s.", format_bound(meta[["from"]])),
    sprintf("The study ends at %s. A later event is censored there.", format_bound(meta[["to"]])),
    if (length(meta[["clock"]])) {
      c(
        if (is.null(meta[["from"]])) "No start was set: each record counts from its entry.",
        if (is.null(meta[["to"]])) "No end was set: each record counts up to its exit."
      )
    },
    time_conventions(meta),
    if (any(c("age", "entry_age") %in% meta$by)) {
      ages <- if (is.null(policy_age_sentence(meta))) "Ages" else "Ages at entry"
      sprintf("%s are at the %s birthday.", ages, age_basis_of(meta))
    },
    policy_age_sentence(meta),
    if (has_complete_periods(meta)) "Only the periods that lie wholly inside the window count.",
    left_out_sentence(meta),
    if ("duration" %in% meta$by) {
      sprintf("Duration is in whole %ss since the origin, numbered from 0.", duration_step(meta))
    },
    if (has_bands(fit$experience)) {
      banded <- tolower(axis_titles(meta)[meta$by %in% names(width_columns(meta))])
      sprintf("The data are in bands of %s, and the rates are for each single value.", banded)
    },
    open_end_notes(fit$experience, meta),
    if (length(meta$strata)) {
      sprintf(if ("The strata share one shape." %in% fit_sentences(fit, "notes")) {
        "The strata of %s are graduated together."
      } else {
        "Each stratum of %s is graduated on its own."
      }, toString(dQuote(meta$strata, FALSE)))
    },
    sprintf("Exposure is in %ss, and every rate is per %s.", rate_unit(meta), rate_unit(meta)),
    "The force mu is constant within a cell, and the probability of exit is q = 1 - exp(-mu).",
    sprintf("Intervals hold for one cell at a time, at %s.", format_percent(fit$level))
  )
}

#' @param bound A date, a number or `NULL`.
#' @return Character vector of length one or zero.
#' @noRd
format_bound <- function(bound) {
  if (length(bound)) format(bound) else character()
}

#' @param meta Named list, the description of an experience.
#' @return Character vector of sentences on when a record is at risk.
#' @noRd
time_conventions <- function(meta) {
  switch(meta[["clock"]] %||% "unknown",
    date = c(
      if (identical(meta$exit_day, "excluded")) {
        "The day of entry is at risk, and the day of exit is not."
      } else {
        "The day of entry and the day of exit are both at risk."
      },
      "Exposure is counted in days: a day weighs one over the number of days in its period.",
      "An anniversary that does not exist in a month falls on the last day of that month."
    ),
    numeric = "Times are numbers of years. A record is at risk after its entry, up to its exit.",
    "The counts came already aggregated, so the rules by which they were made are not known here."
  )
}

#' @inheritParams data_section
#' @param draw Function of a ggplot and a height that returns a list of one block.
#' @return List of blocks.
#' @noRd
exposure_section <- function(dossier, draw) {
  meta <- dossier$fit$meta
  totals <- summary(dossier$fit$experience)
  ranges <- summarise_strata(dossier$fit$experience, meta$strata, function(cells) {
    lapply(rlang::set_names(meta$by), function(axis) axis_range(cells, axis, meta))
  })
  c(
    text_block(paste(
      "Central exposure is the time at risk. Initial exposure carries each event on to the end of",
      "its period."
    )),
    table_block(c(rlang::set_names(ranges[meta$by], axis_titles(meta)), list(
      Cells = format_count(totals$cells), Events = format_number(totals$events, 7L),
      `Central exposure` = format_count(totals$central, 1L),
      `Initial exposure` = format_count(totals$initial, 1L)
    )), totals[meta$strata]),
    draw_pages(dossier, function(fit) {
      # A curve has its exposure beneath its rates.
      switch(cell_layout(meta)$shape, map = draw(plot_experience(fit, "exposure")))
    }),
    if (is.data.frame(dossier$portfolio)) draw(autoplot(dossier$portfolio), 3.4)
  )
}

#' @inheritParams axis_widths
#' @return String such as "40 to 89", or "40 to 85+" for an open end.
#' @noRd
axis_range <- function(cells, axis, meta) {
  from <- cells[[axis]]
  last <- from + axis_widths(cells, axis, meta) - 1L
  paste(min(from), "to", if (anyNA(last)) paste0(max(from[is.na(last)]), "+") else max(last))
}

#' @param fit A `lexi_fit`.
#' @param type String, as in `autoplot.lexi_experience()`.
#' @return A ggplot, without the subtitle that would repeat the conventions.
#' @noRd
plot_experience <- function(fit, type) {
  autoplot(fit$experience, type) + ggplot2::labs(subtitle = NULL)
}

#' @inheritParams exposure_section
#' @return List of blocks.
#' @noRd
crude_section <- function(dossier, draw) {
  crude <- period_rates(dossier$fit$experience)
  strata <- dossier$fit$meta$strata
  counts <- summarise_strata(crude, strata, function(cells) {
    list(
      `Overall rate` = format_number(sum(cells$events) / sum(cells$central)),
      Cells = format_count(nrow(cells)), `Without events` = format_count(sum(cells$events == 0)),
      `Meeting Cochran's rule` = format_count(sum(cells$cochran))
    )
  })
  c(
    text_block(
      "A crude rate is the events of a cell over its central exposure. It estimates mu, not q.",
      if (any(uneven_cells(dossier$fit$experience))) {
        paste(
          "Where events are not spread evenly within a period, it is the force whose q is the",
          "events over the initial exposure."
        )
      },
      paste(
        "Cochran's rule asks for 5 events and 5 survivors in a cell. Where it fails, the crude",
        "rate says little, and the graduated rate leans on the cells around it."
      )
    ),
    table_block(counts[setdiff(names(counts), strata)], counts[strata]),
    draw_pages(dossier, function(fit) draw(plot_experience(fit, "rate")))
  )
}
