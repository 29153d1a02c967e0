#' Objects in R Markdown
#'
#' In a chunk of R Markdown or Quarto, every object of the package prints as paragraphs and tables
#' instead of console text. Text from the data stays text, whatever markup it holds. To get the
#' console's form, call `print()`; for all the rows of a long table, use
#' `knitr::kable(as.data.frame(x))`. A chunk shows `plot(x)` or `autoplot(x)` once; within a loop,
#' use `plot(x)`.
#'
#' @examplesIf requireNamespace("knitr", quietly = TRUE)
#' cells <- exposure(simulate_portfolio(2000, seed = 1), event = "death")
#' cat(knitr::knit_print(cells))
#' @seealso [report_sections()]
#' @name lexigrad_knitr
NULL

#' @param x An object whose `print()` method uses `print_lines()` and `print_rows()`.
#' @param ... Not used.
#' @return Markdown, of class `knit_asis`.
#' @noRd
knit_printed <- function(x, ...) {
  blocks <- NULL
  collect <- function(content) {
    blocks <<- c(blocks, if (is.data.frame(content)) table_block(content) else line_blocks(content))
  }
  # At this width no sentence is wrapped.
  rlang::with_options(print(x), width = 10000L, lexigrad.printer = collect)
  knit_blocks(blocks)
}

#' @param lines Character vector, as for the console.
#' @return List of blocks: a class's heading in bold, items, and paragraphs.
#' @noRd
line_blocks <- function(lines) {
  lines <- lines[nzchar(lines)]
  # An indented line goes on from the one before it.
  lines <- vapply(split(lines, cumsum(!startsWith(lines, " "))), paste, "", collapse = "")
  heads <- startsWith(lines, "<lexi_")
  kinds <- ifelse(grepl("^[-*] ", lines), "items", ifelse(heads, "strong", "text"))
  lines <- sub("^[-*] ", "", lines)
  nouns <- chartr("_", " ", sub("^<lexi_(\\w+)>.*", "\\1", lines[heads]))
  nouns <- sub("Kaplan meier", "Kaplan-Meier", sub("^(.)", "\\U\\1", nouns, perl = TRUE))
  nouns <- sub("Actual expected", "Actual against expected", nouns)
  lines[heads] <- paste0(nouns, sub("^ ", ": ", sub("^<\\w+>", "", lines[heads])))
  runs <- unname(split(seq_along(lines), data.table::rleid(kinds)))
  do.call(c, lapply(runs, function(run) text_block(lines[run], kind = kinds[run[1L]])))
}

#' @param blocks List of blocks.
#' @return Markdown, of class `knit_asis`. Figures go where those of the chunk do.
#' @noRd
knit_blocks <- function(blocks) {
  place_figure <- function(png) {
    path <- knitr::fig_path(".png", number = substr(md5_bytes(png), 1L, 12L))
    dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
    replace_file(path, png)
    path
  }
  knitr::asis_output(paste(c("", markdown_lines(blocks, place_figure), ""), collapse = "\n"))
}

#' @exportS3Method knitr::knit_print
knit_print.lexi_report <- function(x, ...) { # nolint: object_name_linter.
  knit_blocks(report_blocks(x))
}

#' @rawNamespace S3method(knitr::knit_print,lexi_audit,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_crude_rates,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_experience,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_fit,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_fit_summary,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_kaplan_meier,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_open_portfolio,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_portfolio,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_portfolio_summary,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_reserve,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_actual_expected,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_benefits,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_comparison,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_credibility,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_estimation_risk,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_portfolio_reserve,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_validation,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,lexi_table,knit_printed)
#' @rawNamespace S3method(knitr::knit_print,summary.lexi_table,knit_printed)
NULL
