# Records that a set of files would count twice, and headers that joining files left among them.

# Fewer records than this may have the same totals by chance.
least_telling_rows <- 10

total_roles <- c("entry", "exit", "birth", "origin", "amount")

#' Find files that are copies of each other
#'
#' Under kindred names that is surely a slip, and an error. The same bytes elsewhere get a warning.
#'
#' @param found List from `find_files()`.
#' @param first_records Function of one of them: a `lexi_portfolio` of its first records, or `NULL`.
#' @return Flag: there was a warning.
#' @noRd
check_no_copies <- function(found, first_records) {
  files <- vapply(found, `[[`, "", "file")
  tell <- function(signal, kinship) {
    groups <- split(seq_along(files), kinship)
    for (group in groups[lengths(groups) > 1L]) {
      pair <- files[group][find_alike(found[group], first_records)]
      if (length(pair)) {
        signal(c(
          "{.file {pair[2L]}} repeats the records of {.file {pair[1L]}}.",
          i = "They would count twice. Move one of them away, or name only the files to read."
        ), "file")
        return(TRUE)
      }
    }
    FALSE
  }
  tell(stop_lexi, paste(dirname(files), file_stems(files)))
  tell(warn_lexi, paste(partition_names(found), content_marks(files)))
}

#' @inheritParams check_no_copies
#' @return Integer vector, the places of the first two files that start alike; or of none.
#' @noRd
find_alike <- function(found, first_records) {
  starts <- list()
  for (k in seq_along(found)) {
    records <- first_records(found[[k]])
    if (!NROW(records)) next
    rows <- seq_len(min(nrow(records), 1000L))
    columns <- lapply(c(time_roles, "id"), function(role) exact_text(records[[role]][rows]))
    start <- do.call(paste, columns)
    same <- Position(function(other) {
      both <- seq_len(min(length(other), length(start)))
      length(both) > 0L && other[1L] == start[1L] && all(other[both] == start[both])
    }, starts)
    if (!is.na(same)) {
      return(c(same, k))
    }
    starts[[k]] <- start
  }
  integer()
}

#' @param found List from `find_files()`, or of sources.
#' @return Character vector that is equal for files of the same partition.
#' @noRd
partition_names <- function(found) {
  vapply(found, function(x) toString(vapply(x$keys, `[[`, "", "text")), "")
}

#' @param files Character vector of paths.
#' @return Character vector that is equal where their bytes are. Each is read only as far as needed.
#' @noRd
content_marks <- function(files) {
  marks <- as.character(file.size(files))
  start <- function(file) rlang::hash(read_stored_bytes(file, 2^16))
  for (mark in list(start, tools::md5sum)) {
    tied <- marks %in% marks[duplicated(marks)]
    marks[tied] <- paste(marks[tied], vapply(files[tied], mark, ""))
  }
  marks
}

#' @inheritParams content_marks
#' @return Character vector: their names without extensions, or what systems add to a copy's.
#' @noRd
file_stems <- function(files) {
  stems <- sub("[.](gz|bz2|xz|zip)$", "", fold_text(basename(files)))
  stems <- sub("([.](snappy|zstd|gz|gzip))?[.][a-z][a-z0-9]{1,7}$", "", stems)
  gsub("^cop(y of|ie de) |[ _-]+(copy|copie|kopie|copia)( [0-9]+)?| ?[(][0-9]+[)]", "", stems)
}

#' @param portfolio A `lexi_portfolio`, or a named list of its columns; or `NULL`.
#' @return Named list of numbers, which add up over pieces whatever the order of the records.
#' @noRd
record_totals <- function(portfolio) {
  roles <- rlang::set_names(total_roles)
  totals <- lapply(roles, function(role) sum(unclass(portfolio[[role]]), 0, na.rm = TRUE))
  prefix_names(c(list(rows = as.double(length(portfolio$entry))), totals), "total_")
}

#' Tell of files that hold the same records under unrelated names, or in another order
#'
#' @param totals Data frame with the columns of `record_totals()`, a row for each piece.
#' @param source Integer vector, the file of each piece.
#' @param sources List of sources, or from `find_files()`.
#' @return `NULL`, invisibly.
#' @noRd
warn_same_totals <- function(totals, source, sources) {
  sums <- rowsum(do.call(cbind, .subset(totals, names(record_totals(NULL)))), source)
  sources <- sources[as.integer(rownames(sums))]
  marks <- paste(partition_names(sources), apply(signif(sums, 13L), 1L, toString))
  twice <- which(duplicated(marks) & sums[, "total_rows"] >= least_telling_rows)[1L]
  if (!is.na(twice)) {
    files <- vapply(sources[c(match(marks[twice], marks), twice)], `[[`, "", "file")
    warn_lexi(c(
      "{.file {files}} seem to hold the same records, which then count twice.",
      i = "Their numbers of rows, and the totals of their times, are the same. Leave one out."
    ), "file")
  }
}

#' Give the header lines among the rows set aside their true reason
#'
#' @param portfolio A `lexi_portfolio` from `build_portfolio()`.
#' @param input The input that it was built from, with all its columns.
#' @return `portfolio`. A header whose columns are in another order is an error.
#' @noRd
mark_headers <- function(portfolio, input) {
  aside <- frame_meta(portfolio)$set_aside
  suspect <- which(startsWith(aside$reason, "unreadable"))
  if (!length(suspect) || !is.null(input$frame)) {
    return(portfolio)
  }
  names <- fold_text(names(input$columns))
  named <- function(column) {
    text <- sub("^\ufeff\"?([^\"]*)\"?$", "\\1", column_text(column, aside$row[suspect]))
    match(fold_text(text), names, incomparables = "")
  }
  times <- role_places(frame_meta(portfolio)$roles[c("entry", "exit")], names(input$columns))
  suspect <- suspect[Reduce(`&`, lapply(input$columns[times], function(x) !is.na(named(x))))]
  moved <- Reduce(`|`, Map(function(x, name) names[named(x)] != name, input$columns, names))
  if (any(moved, na.rm = TRUE)) {
    stop_lexi(c(
      "Line {aside$line[suspect][which(moved)[1L]]} is a header with its columns in another order.",
      i = "The rows below it would be misread. Give the files that were joined, each on its own."
    ), "file")
  }
  aside$reason[suspect] <- "repeated header"
  attr(portfolio, "meta")$set_aside <- aside
  portfolio
}
