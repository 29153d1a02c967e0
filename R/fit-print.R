#' @rdname lexi_fit
#' @export
print.lexi_fit <- function(x, ...) {
  print_lines(fit_heading(x), "")
  print_rows(glance(x)[c(x$meta$strata, "cells", "events", "edf", "deviance", "dispersion")], 20L)
  print_jumps(jump_table(x), x$level)
  print_notes(fit_sentences(x, "cautions"))
  invisible(x)
}

#' @rdname lexi_fit
#' @export
summary.lexi_fit <- function(object, ...) {
  structure(list(
    heading = fit_heading(object), statistics = glance(object), parameters = tidy(object),
    notes = c(fit_sentences(object, "notes"), fit_sentences(object, "cautions")),
    jumps = jump_table(object), level = object$level, format_version = format_version
  ), class = "lexi_fit_summary")
}

#' @export
print.lexi_fit_summary <- function(x, ...) {
  print_lines(x$heading, "")
  print_rows(x$statistics[names(x$statistics) != "method"], 50L)
  print_jumps(x[["jumps"]], x[["level"]], 50L)
  parameters <- take_rows(x$parameters, !startsWith(x$parameters$term, "jump at "))
  if (nrow(parameters)) {
    parameters$estimate <- format_number(parameters$estimate)
    known <- !is.na(parameters$std.error)
    parameters$std.error <- if (any(known)) ifelse(known, format_number(parameters$std.error), "")
    print_lines("")
    print_rows(parameters, 50L)
  }
  print_notes(x$notes)
  invisible(x)
}

#' @param jumps Data frame from `jump_table()`, or `NULL`.
#' @param level Number, the level of its intervals.
#' @param n Integer, the most rows to print.
#' @return `NULL`, invisibly.
#' @noRd
print_jumps <- function(jumps, level, n = 20L) {
  if (NROW(jumps)) {
    title <- "Jumps: ratios of the force, which multiply where they overlap, with %g%% intervals"
    print_lines("", sprintf(title, 100 * level))
    print_rows(jumps, n)
  }
}

family_titles <- c(
  poisson = "Poisson", quasipoisson = "quasi-Poisson", gaussian = "least squares",
  negative_binomial = "negative binomial", binomial = "binomial"
)

#' @param fit A `lexi_fit`.
#' @return Character vector of lines that say what was fitted to what.
#' @noRd
fit_heading <- function(fit) {
  reference <- check_fit(fit)$reference
  c(
    sprintf("<lexi_fit> %s (%s)", fit$title, fit[["loss"]] %||% family_titles[[fit$family]]),
    sprintf("Rates per %s, %s", rate_unit(fit$meta), axes_phrase(fit$meta)),
    if (!is.null(reference)) paste("Relative to", frame_meta(reference)$name %||% "a reference"),
    doubt_lines(fit$experience)
  )
}

#' @param fit A `lexi_fit`.
#' @param field String: `"notes"` or `"cautions"`.
#' @return Character vector; what holds for every stratum is said once, without a label.
#' @noRd
fit_sentences <- function(fit, field) {
  sentences <- lapply(fit$parts, function(stratum_fit) as.character(stratum_fit[[field]]))
  common <- Reduce(intersect, sentences)
  own <- Map(label_sentences, fit$parts, lapply(sentences, setdiff, common))
  c(common, unlist(own))
}

#' @param notes Character vector.
#' @return `NULL`, invisibly.
#' @noRd
print_notes <- function(notes) {
  if (length(notes)) print_lines("", strwrap(paste("-", notes), exdent = 2L))
}
