# What is settled of a set of sources from their headers and first records.

#' @inheritParams check_no_copies
#' @param meta Named list of the `roles`, the `reading` and `in_force`.
#' @inheritParams describe_file
#' @return List of sources, without the blank files.
#' @noRd
describe_files <- function(found, meta, options) {
  check_distinct_files(found, meta, options)
  sources <- lapply(found, describe_file, meta$roles, options)
  warn_blank(found, !lengths(sources))
  tell_nested(unlist(lapply(sources, `[[`, "nested")))
  sources <- sources[lengths(sources) > 0L]
  books <- set_codebooks(lapply(sources, `[[`, "codebook"), source_labels(sources), meta$roles)
  Map(function(source, book) c(source, list(shared_codebook = book)), sources, books)
}

#' @inheritParams share_codebooks
#' @param roles Named character vector from `check_roles()`.
#' @return List of codebooks from `share_codebooks()`. Times, ids and amounts take no labels.
#' @noRd
set_codebooks <- function(books, files, roles) {
  share_codebooks(books, files, roles[names(roles) != "status"])
}

#' @inheritParams describe_files
#' @return As `check_no_copies()`.
#' @noRd
check_distinct_files <- function(found, meta, options) {
  check_no_copies(found, function(one) {
    source <- suppressMessages(describe_file(one, meta$roles, options))
    if (!is.null(source)) sample_portfolio(source, meta)
  })
}

#' @inheritParams describe_files
#' @param blank Logical vector, an element for each file.
#' @return `NULL`, invisibly.
#' @noRd
warn_blank <- function(found, blank) {
  if (any(blank) && !all(blank)) {
    files <- vapply(found[blank], `[[`, "", "file")
    warn_lexi(c(
      "{cli::qty(length(files))}Blank file{?s}, without even a header: {first_few(files)}.",
      i = "If there should be records there, export them again."
    ), "file")
  }
}

#' @param source Named list from `describe_file()` or `describe_database()`.
#' @inheritParams describe_files
#' @return A `lexi_portfolio` of its first records, read leniently; or `NULL` if it has none.
#' @noRd
sample_portfolio <- function(source, meta) {
  reading <- meta$reading
  reading[c("date_order", "decimal", "lenient")] <- list("dmy", reading$decimal %||% ".", TRUE)
  in_part(source$label, suppressMessages({
    input <- sample_source(source, source$names[unique(role_places(meta$roles, source$names))])
    if (input$rows) build_portfolio(input, meta$roles, reading, meta$in_force)
  }))
}

#' Tell dates from numbers by the first records, and refuse what no later part could put right
#'
#' @param sources List of sources.
#' @inheritParams describe_files
#' @return Named list: the `clock`, `"date"` or `"numeric"`, and any `status_codes`.
#' @noRd
sample_notes <- function(sources, meta) {
  clock <- NULL
  for (source in sources) {
    found <- sample_portfolio(source, meta)
    if (is.null(found)) next
    notes <- frame_meta(found)
    if (nrow(found)) {
      codes <- pooled_labels(lapply(sources, `[[`, "codebook"), meta$roles[["status"]])
      return(list(clock = notes$clock, status_codes = codes %||% notes$status_codes))
    }
    # Without an entry to go by, times that are not numbers are dates.
    clock <- if (any(startsWith(notes$set_aside$reason, "unreadable"))) "date" else notes$clock
  }
  list(clock = clock %||% stop_lexi(c("The data have no rows.", i = "Check the extract."), "data"))
}
