#' The sections of a report, for your own R Markdown
#'
#' Works out all that [write_report()] writes. In a chunk, the result prints as finished sections,
#' and `report["validation"]` as one of them, so that your own words can go between. The template
#' `rmarkdown::draft("study.Rmd", "graduation", "lexigrad")` does so.
#'
#' Given a `portfolio`, the report computes the exposure again and says whether it is the one that
#' was graduated, with a warning if not. It counts the records and the cells that you left out.
#'
#' @section Limits:
#' The first 25 rows set aside are listed, by their times and status and never their `id`. A
#' stratum's rates are listed in full up to 6,000 cells, and at regular steps beyond. A report has
#' at most 60 strata.
#'
#' @param fit A `lexi_fit`.
#' @param portfolio The `lexi_portfolio` behind it, or one from [open_portfolio()], which is read
#'   again; or `NULL` to leave out the audit.
#' @param reference A `lexi_table` to compare with; `NULL` takes the fit's own, if it has one.
#' @param ... Must be empty.
#' @param table A `lexi_table`, the one that is adopted if it is not the fit as it stands: closed by
#'   [close_table()], say. It is listed, and the values come from it. Or `NULL`.
#' @param interest Number, vector or data frame, as in [life_annuity()]: the rate at which the
#'   report shows values.
#' @param comparison A `lexi_comparison` from [compare_graduations()], or `NULL`.
#' @param rationale Character vector, paragraphs of your own on why this method; or `NULL`.
#' @param language String: `"en"` or `"fr"`.
#' @return A `lexi_report`: a list of the sections `summary`, `data`, `conventions`, `exposure`,
#'   `crude_rates`, `method`, `validation`, `reference`, `table` and `record`. Pick some with `[`;
#'   their inner form is not public.
#' @concept experience study
#' @examples
#' fit <- graduate(exposure(simulate_portfolio(20000, seed = 1), event = "death"))
#' report <- report_sections(fit)
#' report["summary"]
#' @export
report_sections <- function(fit, portfolio = NULL, reference = NULL, ..., table = NULL,
                            interest = 0.03, comparison = NULL, rationale = NULL, language = "en") {
  check_dots_empty(...)
  language <- report_languages[[check_choice(language, names(report_languages))]]
  dossier <- gather_dossier(fit, portfolio, reference)
  if (!is.null(table)) check_rate_table(table)
  if (!is.null(comparison)) check_class(comparison, "lexi_comparison", "compare_graduations()")
  if (!is.null(rationale) && (!is.character(rationale) || anyNA(rationale))) {
    stop_argument(rationale, "text", "rationale")
  }
  as_interest(interest)
  translate <- translator(language)
  draw <- function(plot, height = 4.6) figure_block(plot, height, translate)
  section <- function(title, blocks) {
    translate_blocks(c(text_block(title, kind = "heading"), blocks), translate)
  }
  structure(list(
    summary = section("Summary", summary_section(dossier)),
    data = section("Data and audit", data_section(dossier)),
    conventions = section("Conventions", conventions_section(fit)),
    exposure = section("Exposure", exposure_section(dossier, draw)),
    crude_rates = section("Crude rates", crude_section(dossier, draw)),
    method = section("Method", method_section(dossier, comparison, rationale, draw)),
    validation = section("Validation", validation_section(dossier, draw)),
    reference = section("Comparison with a reference", reference_section(dossier, interest, draw)),
    table = section("The table and its values", table_section(fit, table, interest)),
    record = section("Versions and checksums", record_section(dossier, table))
  ), class = "lexi_report", meta = list(language = language, format_version = format_version))
}

#' @param dossier Named list from `new_dossier()`.
#' @return List of blocks.
#' @noRd
summary_section <- function(dossier) {
  fit <- dossier$fit
  cells <- fit$experience
  severity <- dossier$audit$severity
  doubts <- doubt_sentences(cells)
  verdicts <- vapply(verdict_sentences(dossier$validation), `[`, "", 1L)
  strata <- glance(dossier$validation)[fit$meta$strata]
  ratios <- if (!is.null(dossier$ratios)) {
    ratio <- dossier$ratios$ratio[match_rows(strata, dossier$ratios, names(strata))]
    list(`A/E on the reference` = ifelse(is.na(ratio), "", format_ratio(ratio)))
  }
  c(
    text_block(
      sprintf(
        "This report graduates rates per %s, by %s. They rest on %s events and %s %ss of exposure.",
        rate_unit(fit$meta), paste(tolower(axis_titles(fit$meta)), collapse = " and "),
        format_number(sum(cells$events), 7L), format_count(sum(cells$central)), rate_unit(fit$meta)
      ),
      event_sentence(fit$meta), window_sentence(fit$meta, dossier$audit),
      sprintf("Method: %s.", fit$title), reference_sentence(dossier$reference),
      if (is.null(dossier$audit)) {
        "The records were not audited."
      } else {
        sprintf(
          "Findings of the audit: problems, %d; warnings, %d; notes, %d.",
          sum(severity == "problem"), sum(severity == "warning"), sum(severity == "note")
        )
      }
    ),
    table_block(c(list(Validation = verdicts), ratios), strata),
    text_block(
      if (isFALSE(dossier$matches)) "The records given do not match the graduated experience.",
      if (length(doubts)) "The counts are in doubt, which the validation cannot see.", doubts,
      fit_sentences(fit, "cautions"), kind = "strong"
    )
  )
}

#' @param meta Named list, the description of an experience.
#' @param audit A `lexi_audit`, whose records give the bounds that the study leaves open; or `NULL`.
#' @return String; `NULL` unless both bounds are known dates.
#' @noRd
window_sentence <- function(meta, audit) {
  window <- if (is.null(audit)) c(meta[["from"]], meta[["to"]]) else frame_meta(audit)$window
  if (inherits(window, "Date") && sum(is.finite(window)) == 2L) {
    sprintf("Observation runs from %s to %s.", format(window[1L]), format(window[2L]))
  }
}

#' @param report A `lexi_report`.
#' @return List of the blocks of all its sections.
#' @noRd
report_blocks <- function(report) {
  frame_meta(report)
  do.call(c, unname(unclass(report)))
}

#' @export
`[.lexi_report` <- function(x, i) {
  sections <- unclass(x)[i]
  if (anyNA(names(sections))) stop_argument(i, paste("sections among", toString(names(x))), "i")
  structure(sections, class = class(x), meta = frame_meta(x))
}

#' @export
print.lexi_report <- function(x, ...) {
  for (block in report_blocks(x)) {
    switch(block$kind,
      table = print_rows(new_frame(block$cells), 25L),
      figure = print_lines(sprintf("[%s]", block$text)),
      items = print_lines(strwrap(paste("-", block$text), exdent = 2L)),
      heading = print_lines(paste("#", block$text)),
      print_lines(strwrap(block$text))
    )
    print_lines("")
  }
  invisible(x)
}
