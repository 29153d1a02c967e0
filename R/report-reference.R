#' @inheritParams exposure_section
#' @inheritParams report_sections
#' @return List of blocks: the events against a reference's, where it has rates.
#' @noRd
reference_section <- function(study, interest, draw) {
  reference <- study$reference
  if (is.null(reference)) {
    return(text_block("No reference table was given."))
  }
  meta <- study$fit$meta
  covered_cells <- function(fit) {
    cells <- single_age_cells(fit)
    covered <- !is.na(known_force(reference, cells, meta))
    if (has_bands(fit$experience)) {
      # A band's events are not known by age, so it is kept or left whole.
      keys <- c(meta$strata, setdiff(meta$by, banded_axis(meta)), "band")
      covered <- is.na(match_rows(cells, take_rows(cells, !covered), keys))
    }
    cells[covered, ]
  }
  dispersion <- max(1, glance(study$fit)$dispersion)
  compare <- function(cells, axis = NULL) {
    by <- if (length(c(meta$strata, axis))) c(meta$strata, axis)
    actual_expected(cells, reference, by, level = study$fit$level, dispersion = dispersion)
  }
  all <- single_age_cells(study$fit)
  covered <- covered_cells(study$fit)
  # With no cell in common, the comparison's own error says which ones the reference lacks.
  totals <- compare(if (nrow(covered)) covered else all)
  axes <- meta$by
  if (has_bands(study$fit$experience)) axes[axes == banded_axis(meta)] <- "band"
  c(
    text_block(
      sprintf("The reference is %s.", dQuote(frame_meta(reference)[["name"]], FALSE)),
      "The events are compared with those that the reference expects on the same exposure.",
      if (nrow(covered) < nrow(all)) {
        sprintf(
          "It does not cover %s cells with %s events, which are left out of this section.",
          format_count(nrow(all) - nrow(covered)), format_count(sum(all$events, -covered$events))
        )
      }
    ),
    table_block(list(
      Actual = format_number(totals$actual, 7L), Expected = format_count(totals$expected, 1L),
      Ratio = format_ratio(totals$ratio), Lower = format_ratio(totals$lower),
      Upper = format_ratio(totals$upper), `p-value` = format_p_value(totals$p_value)
    ), totals[meta$strata]),
    draw_pages(study, function(fit) {
      cells <- covered_cells(fit)
      plots <- lapply(axes[nrow(cells) > 0L], function(axis) {
        plot <- autoplot(compare(cells, axis))
        if (identical(plot$labels$x, "band")) plot + ggplot2::labs(x = "Age band") else plot
      })
      do.call(c, lapply(plots, draw, 3.8))
    }),
    compare_report_reserves(study, interest, draw)
  )
}

#' @inheritParams reference_section
#' @return List of blocks; `NULL` unless the fit and the reference are by the same durations.
#' @noRd
compare_report_reserves <- function(study, interest, draw) {
  alike <- vapply(list(study$fit$meta, frame_meta(study$reference)), function(meta) {
    identical(intersect(meta$by, running_axes), "duration") && meta$step == study$fit$meta$step
  }, NA)
  if (!all(alike)) {
    return(NULL)
  }
  uneven <- FALSE
  reserves <- withCallingHandlers(
    disability_reserve(as_rate_table(study$fit), interest, reference = study$reference),
    lexigrad_warning_range = function(warning) {
      uneven <<- uneven || grepl("Cover ends", conditionMessage(warning), fixed = TRUE)
      invokeRestart("muffleWarning")
    }
  )
  known <- 100 * reserves$difference[!is.na(reserves$difference)]
  c(
    text_block(
      if (length(known)) {
        sprintf(paste(
          "Against the table's reserves, those of the reference differ by a median of %+.1f%%, and",
          "from %+.1f%% to %+.1f%%, over %s cells."
        ), stats::median(known), min(known), max(known), format_count(length(known)))
      },
      if (uneven) "The two tables do not end at the same duration, which is part of the difference."
    ),
    if (length(study$pages) == 1L) draw(autoplot(reserves))
  )
}

#' @param fit A `lexi_fit`.
#' @return A `lexi_experience` at single ages: the fit's own; or its bands, each with its first age
#'   as `band`, and its exposure spread as the fit has it.
#' @noRd
single_age_cells <- function(fit) {
  if (!has_bands(fit$experience)) {
    return(fit$experience)
  }
  cells <- by_stratum(fit, function(part) {
    bands <- part$grid$bands
    c(take_rows(grid_cells(part$grid$axes), bands$place), list(
      band = bands$from[bands$band], events = part$grid$events[bands$place],
      central = bands$central[bands$band] * bands$share,
      initial = bands$initial[bands$band] * bands$share
    ))
  })
  new_experience(cells, replace(fit$meta, "banded", list(NULL)))
}
