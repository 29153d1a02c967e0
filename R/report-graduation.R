# The sections on the graduation: what was done, and how it stands up.

#' @inheritParams exposure_section
#' @inheritParams report_sections
#' @return List of blocks.
#' @noRd
method_section <- function(dossier, comparison, rationale, draw) {
  fit <- dossier$fit
  method <- graduation_method(fit$method)
  strata <- fit$meta$strata
  statistics <- glance(fit)
  terms <- tidy(fit)
  c(
    text_block(fit$title, kind = "strong"),
    text_block(
      method$account,
      if (!is.null(fit$reference)) {
        c("The graduation draws on a reference table.", reference_sentence(fit$reference))
      },
      sprintf("Model of the errors: %s.", fit[["loss"]] %||% family_titles[[fit$family]])
    ),
    text_block(rationale, verbatim = TRUE),
    items_block(fit_sentences(fit, "notes"), fit_sentences(fit, "cautions")),
    table_block(list(
      `Degrees of freedom` = format_count(statistics$edf, 1L),
      Deviance = format_count(statistics$deviance, 1L), AIC = format_count(statistics$aic, 1L),
      `Dispersion allowed for` = format_count(statistics$dispersion, 2L)
    ), statistics[strata]),
    if (method$tabulated) {
      table_block(c(
        list(Estimate = format_number(terms$estimate)),
        if (!all(is.na(terms$std.error))) list(`Standard error` = format_number(terms$std.error))
      ), c(terms[strata], list(Parameter = terms$term)), "Parameter")
    },
    describe_jumps(fit),
    text_block(sprintf("The call, with its settings: %s", describe_call(fit$recipe))),
    draw_graduated_rates(dossier, draw),
    if (!is.null(comparison)) describe_comparison(comparison, draw)
  )
}

#' @param fit A `lexi_fit`.
#' @return List of blocks, or `NULL` if it has no jump.
#' @noRd
describe_jumps <- function(fit) {
  jumps <- jump_table(fit)
  if (!nrow(jumps)) {
    return(NULL)
  }
  kinds <- c(cell = "One cell", line = "Whole line", step = "Step in level")
  c(
    text_block("Jumps", kind = "subheading"),
    text_block(sprintf(paste(
      "These jumps are kept in the table. Each is the ratio of the force to what it would be",
      "without that jump, with its %g%% interval."
    ), 100 * fit$level)),
    table_block(list(
      Kind = unname(kinds[jumps$kind]), Ratio = format_count(jumps$ratio, 3L),
      Lower = format_count(jumps$lower, 3L), Upper = format_count(jumps$upper, 3L)
    ), c(jumps[fit$meta$strata], list(Jump = jumps$jump)), "Jump")
  )
}

#' @param recipe Named list from `fit_recipe()`.
#' @return String, the call with the arguments that are not `NULL`; long ones only by their class.
#' @noRd
describe_call <- function(recipe) {
  given <- Filter(Negate(is.null), recipe$arguments)
  values <- vapply(given, function(value) {
    plain <- !is.object(value) && !is.function(value) && length(unlist(value)) <= 12L
    if (plain) deparse1(value, control = "niceNames") else sprintf("<%s>", class(value)[1L])
  }, "")
  sprintf("%s(%s)", recipe$fun, toString(c("x", sprintf("%s = %s", names(given), values))))
}

#' @param comparison A `lexi_comparison`.
#' @inheritParams exposure_section
#' @return List of blocks.
#' @noRd
describe_comparison <- function(comparison, draw) {
  c(
    text_block("Other methods tried", kind = "subheading"),
    text_block(paste(
      "The fits are ranked by how well they predict events that were held out. A lower deviance is",
      "better."
    )),
    table_block(list(
      Rank = comparison$rank, `Degrees of freedom` = format_count(comparison$edf, 1L),
      `Held-out deviance` = format_count(comparison$cv_deviance, 1L),
      `Above the best` = format_count(comparison$difference, 1L),
      `Standard error` = format_count(comparison$se, 1L)
    ), c(comparison[result_meta(comparison)$strata], list(Fit = comparison$fit)), "Fit"),
    items_block(comparison_sentences(comparison)),
    draw(autoplot(comparison), 5)
  )
}

#' @inheritParams exposure_section
#' @return List of blocks.
#' @noRd
validation_section <- function(dossier, draw) {
  strata <- dossier$fit$meta$strata
  verdicts <- glance(dossier$validation)
  sentences <- verdict_sentences(dossier$validation)
  checks <- summary(dossier$validation)
  owner <- rep_len(match_rows(checks, verdicts, strata), nrow(checks))
  c(
    text_block(paste(
      "The rates are tested against the data that they were fitted to. The tests allow for the",
      "degrees of freedom spent and for thin cells, and a rejection for the number of tests."
    ), paste(
      "Checks without a p-value are plain measures. R squared and the percentage error weigh all",
      "cells alike, so a few thin cells can dominate them."
    )),
    do.call(c, lapply(seq_along(sentences), function(k) {
      own <- take_rows(checks, owner == k)
      c(
        stratum_heading(take_rows(verdicts[strata], k)),
        text_block(sentences[[k]][1L], kind = "strong"), items_block(sentences[[k]][-1L]),
        table_block(list(
          Check = own$check, Statistic = own$statistic, `Degrees of freedom` = own$df,
          `p-value` = own$p_value, Outcome = own$outcome
        ))
      )
    })),
    draw_pages(dossier, function(fit) {
      draw(autoplot(if (length(dossier$pages) == 1L) dossier$validation else validate_fit(fit)), 4)
    })
  )
}
