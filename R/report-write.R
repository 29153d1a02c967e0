#' Write the report of an experience study, to sign
#'
#' One self-contained HTML or Word file, in the order in which a certifying actuary checks a table:
#' a summary; the data and their audit, with the rows set aside; conventions; exposure; crude rates;
#' the method and why; validation; actual against expected (A/E) on a reference; the table and its
#' values; versions, checksums and a place to sign.
#'
#' It needs the rmarkdown package and pandoc, which comes with RStudio. It uses no network, and
#' writes nothing but `file`. Text from the data stays text, whatever markup it holds. To add words
#' of your own between the sections, start from the template:
#' `rmarkdown::draft("study.Rmd", "graduation", "lexigrad")`.
#'
#' @inheritSection write_rate_table If writing fails
#' @inheritParams report_sections
#' @param file String, a path that ends in `.html` or `.docx`. An existing file is replaced.
#' @param ... Passed to [report_sections()]: `table`, `interest`, `comparison` and `rationale`.
#' @param title,author Strings, or `NULL`.
#' @return The string `file`, invisibly.
#' @concept experience study
#' @concept A/E
#' @examplesIf requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available("2.0")
#' lives <- simulate_portfolio(20000, seed = 1)
#' fit <- graduate(exposure(lives, event = "death"))
#' file <- write_report(fit, tempfile(fileext = ".html"), portfolio = lives)
#' unlink(file)
#' @export
write_report <- function(fit, file, portfolio = NULL, reference = NULL, ..., language = "en",
                         title = NULL, author = NULL) {
  check_fit(fit)
  format <- report_format(check_string(file))
  check_string(title, null = TRUE)
  check_string(author, null = TRUE)
  need_pandoc()
  replace_file(file, {
    report <- report_sections(fit, portfolio, reference, ..., language = language)
    language <- attr(report, "meta")$language
    translate <- translator(language)
    fields <- c(
      title = title %||% translate("Graduation report"), author = author,
      date = translate(format(Sys.Date())), `toc-title` = translate("Contents"), lang = language
    )
    convert_blocks(report_blocks(report), fields, format)
  })
  invisible(file)
}

#' @param file String, the user's path.
#' @return String, pandoc's name for its format.
#' @noRd
report_format <- function(file) {
  format <- c(html = "html", htm = "html", docx = "docx")[tolower(tools::file_ext(file))]
  if (is.na(format)) stop_argument(file, "a path that ends in .html or .docx", "file")
  if (!dir.exists(dirname(file))) {
    stop_lexi(c(
      "The folder {.file {dirname(file)}} does not exist.",
      i = "Create it with {.fn dir.create}, or correct {.arg file}."
    ), "file")
  }
  unname(format)
}

#' @return `NULL`, invisibly, if pandoc can be run.
#' @noRd
need_pandoc <- function() {
  need_package("rmarkdown", "write a report")
  if (!rmarkdown::pandoc_available("2.0")) {
    stop_lexi(c(
      "Writing a report needs pandoc 2.0 or later, and none was found.",
      i = "Install pandoc from {.url https://pandoc.org/installing.html}, with
           {.code apt install pandoc} or {.code brew install pandoc}; or work in RStudio, which
           has it."
    ), "package")
  }
}

#' @param blocks List of blocks.
#' @param fields Named character vector, the document's metadata.
#' @param format String, `"html"` or `"docx"`.
#' @return Raw vector, the whole document.
#' @noRd
convert_blocks <- function(blocks, fields, format) {
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  place <- function(bytes, name) {
    write_bytes(bytes, file.path(folder, name))
    name
  }
  place(name = "report.md", line_bytes(c(
    "---", sprintf('%s: "%s"', names(fields), escape_markdown(fields)), "---",
    markdown_lines(blocks, function(png) place(png, paste0(md5_bytes(png), ".png")))
  )))
  style <- c(html = "page.html", docx = "styles.docx")[[format]]
  stored <- system.file("report", style, package = "lexigrad")
  place(readBin(stored, "raw", file.size(stored)), style)
  options <- if (format == "html") {
    embed <- if (rmarkdown::pandoc_available("2.19")) "--embed-resources" else "--self-contained"
    c("--template=page.html", "--toc", "--toc-depth=1", "--number-sections", embed)
  } else {
    "--reference-doc=styles.docx"
  }
  convert <- function(path) {
    rmarkdown::pandoc_convert(
      "report.md", format, "markdown-raw_html-raw_tex-smart", path,
      options = c("--standalone", "--wrap=none", options), wd = folder
    )
  }
  is_whole_page <- function(bytes, path) ends_with_mark(bytes, "</html>")
  is_whole <- if (format == "html") is_whole_page else is_whole_office_file
  written_bytes(convert, is_whole, paste0(".", format))
}
