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
  all <- single_age_cells(study$fit)
  covered <- cells_in_reference(study$fit, reference)
  totals <- study$ratios
  dispersion <- reference_dispersion(study$fit)
  axes <- meta$by
  if (has_bands(study$fit$experience)) axes[axes == banded_axis(meta)] <- "band"
  c(
    text_block(
      reference_sentence(reference),
      "The events are compared with those that the reference expects on the same exposure.",
      if (dispersion > 1) {
        sprintf("The checks allow for events that vary %.2f times as much as Poisson.", dispersion)
      },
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
      cells <- cells_in_reference(fit, reference)
      plots <- lapply(axes[nrow(cells) > 0L], function(axis) {
        plot <- autoplot(reference_ratios(study$fit, reference, cells, axis))
        if (identical(plot$labels$x, "band")) plot + ggplot2::labs(x = "Age band") else plot
      })
      do.call(c, lapply(plots, draw, 3.8))
    }),
    if (identical(meta$by, "age")) compare_report_rates(study$fit, reference),
    compare_report_reserves(study, interest, draw)
  )
}

#' @param reference A `lexi_table`, or `NULL`.
#' @return Character vector: a sentence, if the table has a name.
#' @noRd
reference_sentence <- function(reference) {
  name <- if (!is.null(reference)) frame_meta(reference)[["name"]]
  sprintf("The reference is %s.", dQuote(name, FALSE))
}

#' @param fit A `lexi_fit`.
#' @param reference A `lexi_table`.
#' @return The rows of `single_age_cells(fit)` for which the reference has rates.
#' @noRd
cells_in_reference <- function(fit, reference) {
  meta <- fit$meta
  cells <- single_age_cells(fit)
  covered <- !is.na(known_force(reference, cells, meta))
  if (has_bands(fit$experience)) {
    # A band's events are not known by age, so it is kept or left whole.
    keys <- c(meta$strata, setdiff(meta$by, banded_axis(meta)), "band")
    covered <- is.na(match_rows(cells, take_rows(cells, !covered), keys))
  }
  cells[covered, ]
}

#' @inheritParams cells_in_reference
#' @return Number, the largest dispersion of the fit's strata; at least 1.
#' @noRd
reference_dispersion <- function(fit) {
  max(1, glance(fit)$dispersion)
}

#' @inheritParams cells_in_reference
#' @param cells A `lexi_experience`, those of the fit's cells to compare.
#' @param axis String, a column of `cells` by which to split each stratum; or `NULL`.
#' @return A `lexi_actual_expected`.
#' @noRd
reference_ratios <- function(fit, reference, cells = cells_in_reference(fit, reference),
                             axis = NULL) {
  # With no cell in common, the comparison's own error says which ones the reference lacks.
  if (!nrow(cells)) cells <- single_age_cells(fit)
  by <- if (length(c(fit$meta$strata, axis))) c(fit$meta$strata, axis)
  actual_expected(cells, reference, by, level = fit$level, dispersion = reference_dispersion(fit))
}

#' @inheritParams cells_in_reference
#' @return List of blocks: for a fit by age, its rates and expectancies beside the reference's.
#' @noRd
compare_report_rates <- function(fit, reference) {
  cells <- as.data.frame(fit)
  cells$other <- known_force(reference, cells, fit$meta)
  c(
    text_block(paste(
      "The graduated rates are set beside those of the reference. Both expectancies are curtate,",
      "and stop after the term that is shown."
    )),
    stratum_blocks(take_rows(cells, !is.na(cells$other)), fit$meta, function(cells) {
      shown <- which(cells$age %in% round_values(cells$age, 10L))
      # A term ends where the reference next lacks an age.
      run <- cumsum(c(TRUE, diff(cells$age) > 1L))
      later <- lapply(shown, function(row) row:max(which(run == run[row])))
      expectancy <- function(mu) {
        format_count(vapply(later, function(rows) sum(exp(-cumsum(mu[rows]))), 0), 2L)
      }
      q <- cells$q[shown]
      other <- -expm1(-cells$other[shown])
      decimals <- rate_decimals(c(q, other))
      table_block(list(
        Age = cells$age[shown], q = format_count(q, decimals),
        `Reference q` = format_count(other, decimals),
        Ratio = ifelse(other > 0, format_ratio(q / other), ""), Term = lengths(later),
        Expectancy = expectancy(cells$mu), `Reference expectancy` = expectancy(cells$other)
      ))
    })
  )
}

#' @inheritParams reference_section
#' @return List of blocks; `NULL` unless the fit and the reference are by the same durations.
#' @noRd
compare_report_reserves <- function(study, interest, draw) {
  alike <- vapply(list(study$fit$meta, frame_meta(study$reference)), function(meta) {
    identical(intersect(meta$by, running_axes), "duration") &&
      duration_step(meta) == duration_step(study$fit$meta)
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
  new_experience(cells, without_bands(fit$meta))
}
