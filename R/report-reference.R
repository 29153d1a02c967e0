#' @inheritParams exposure_section
#' @inheritParams report_sections
#' @return List of blocks: the events against a reference's, where it has rates.
#' @noRd
reference_section <- function(dossier, interest, draw) {
  reference <- dossier$reference
  if (is.null(reference)) {
    return(text_block("No reference table was given."))
  }
  meta <- dossier$fit$meta
  all <- dossier$fit$experience
  exposure <- reference_exposure(dossier$fit)
  covered <- cells_in_reference(dossier$fit, reference, exposure)
  totals <- dossier$ratios
  dispersion <- reference_dispersion(dossier$fit)
  blurred <- FALSE
  figures <- withCallingHandlers(
    draw_pages(dossier, function(page) {
      cells <- cells_in_reference(page, reference, exposure)
      plots <- lapply(meta$by[nrow(cells) > 0L], plot_reference_ratios, cells, dossier)
      do.call(c, lapply(plots, draw, 3.8))
    }),
    lexigrad_warning_bands = function(warning) {
      blurred <<- TRUE
      invokeRestart("muffleWarning")
    }
  )
  c(
    text_block(
      reference_sentence(reference),
      "The events are compared with those that the reference expects on the same exposure.",
      if (exposure == "initial") {
        "As events are uneven within periods, it expects the initial exposure times its q."
      } else if (any(uneven_cells(all))) {
        equivalent_sentence
      },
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
    text_block(if (blurred) {
      "Expected events are approximate in open or wide bands: the spread of exposure is inferred."
    }),
    figures,
    if (identical(meta$by, "age")) compare_report_rates(dossier$fit, reference),
    compare_report_reserves(dossier, interest, draw)
  )
}

#' @param axis String, an axis of the fit.
#' @param cells A `lexi_experience`, those of its cells to compare.
#' @inheritParams reference_section
#' @return A ggplot of actual over expected along that axis, with any bands named in full.
#' @noRd
plot_reference_ratios <- function(axis, cells, dossier) {
  meta <- dossier$fit$meta
  column <- unname(band_columns(meta)[axis])
  if (is.na(column)) column <- axis else cells[[column]] <- axis_factor(cells, axis, meta)
  plot <- autoplot(reference_ratios(dossier$fit, dossier$reference, cells, column))
  if (identical(plot$labels$x, column)) plot$labels$x <- axis_title(axis, meta)
  plot
}

#' @inheritParams cells_in_reference
#' @return List of blocks: for a fit by age, its rates and expectancies beside the reference's.
#' @noRd
compare_report_rates <- function(fit, reference) {
  cells <- as.data.frame(fit)
  cells$other <- known_force(reference, cells, without_bands(fit$meta))
  c(
    text_block(paste(
      "The graduated rates are set beside those of the reference. Both expectancies are curtate,",
      "and stop after the term that is shown."
    )),
    stratum_blocks(take_rows(cells, !is.na(cells$other)), fit$meta$strata, function(cells) {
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
compare_report_reserves <- function(dossier, interest, draw) {
  alike <- vapply(list(dossier$fit$meta, frame_meta(dossier$reference)), function(meta) {
    identical(intersect(meta$by, running_axes), "duration") &&
      duration_step(meta) == duration_step(dossier$fit$meta)
  }, NA)
  if (!all(alike)) {
    return(NULL)
  }
  uneven <- FALSE
  reserves <- withCallingHandlers(
    disability_reserve(as_rate_table(dossier$fit), interest, reference = dossier$reference),
    lexigrad_warning_range = function(warning) {
      uneven <<- uneven || isTRUE(warning[["uneven_cover"]])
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
    if (length(dossier$pages) == 1L) draw(autoplot(reserves))
  )
}
