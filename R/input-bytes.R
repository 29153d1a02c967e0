# The most that is read at once, after decompression: R's strings and iconv() stop at 2 GiB.
max_file_bytes <- 2e9

#' @param file String, a path.
#' @param problem String that follows the file's name.
#' @param remedy String.
#' @param kind String, the class of the error.
#' @param ... Fields of the condition.
#' @return Does not return.
#' @noRd
stop_file <- function(file, problem, remedy, kind = "file", ...) {
  stop_lexi(c("{.file {file}} {problem}.", i = "{remedy}"), kind, ...)
}

#' @param file Any value.
#' @return String, the full path of a local file that can be read and is not empty.
#' @noRd
check_file <- function(file) {
  check_string(file)
  if (!utils::file_test("-f", file)) {
    stop_file(
      file, "is not a file that can be read",
      sprintf("Give the path of a local file; the working directory is %s.", getwd())
    )
  }
  if (!file.size(file)) stop_file(file, "is empty", "Export it again.")
  path <- normalizePath(file, mustWork = FALSE)
  # Only trying tells: file.access() says no to readable files on Windows shares.
  tryCatch(
    suppressWarnings(read_stored_bytes(path, 1L)), error = function(error) stop_unopened(file)
  )
  path
}

#' @param bytes Raw vector.
#' @param signatures Named list of numeric vectors.
#' @return String, the name of the first signature that starts `bytes`, or `NULL`.
#' @noRd
find_signature <- function(bytes, signatures) {
  starts <- function(signature) identical(utils::head(bytes, length(signature)), as.raw(signature))
  place <- Position(starts, signatures)
  if (!is.na(place)) names(signatures)[place]
}

#' @param file String from `check_file()`.
#' @param n,from Numbers: how many bytes to read, and how many to pass over first.
#' @return Raw vector, the bytes as they are on disk.
#' @noRd
read_stored_bytes <- function(file, n, from = 0) {
  connection <- file(file, "rb", raw = TRUE)
  on.exit(close(connection))
  if (from > 0) seek(connection, from)
  readBin(connection, "raw", n)
}

#' @param bytes Raw vector.
#' @param at,size Numbers: the bytes before an unsigned integer, and in it, the lowest first.
#' @return Number.
#' @noRd
number_at <- function(bytes, at, size) {
  sum(as.integer(bytes[at + seq_len(size)]) * 256^(seq_len(size) - 1))
}

#' @inheritParams read_stored_bytes
#' @param size,limit Numbers of bytes: what the file holds, and the most allowed.
#' @return `NULL`, invisibly.
#' @noRd
check_file_size <- function(file, size, limit) {
  if (size > limit) {
    stop_file(
      file, sprintf("holds more than the limit of %s MB", format_number(limit / 1e6)),
      "Check that it is the right file. Records of that size can be read with open_portfolio().",
      "limit"
    )
  }
}

#' @param connection A binary connection to `file`.
#' @inheritParams read_stored_bytes
#' @param size Number, the most bytes to read.
#' @return Raw vector, empty at the end.
#' @noRd
read_piece <- function(connection, file, size) {
  piece <- tryCatch(readBin(connection, "raw", size), error = identity, warning = identity)
  if (!is.raw(piece)) stop_damaged(file, piece)
  piece
}

#' @inheritParams read_stored_bytes
#' @param parent Condition that revealed the damage, or `NULL`.
#' @return Does not return.
#' @noRd
stop_damaged <- function(file, parent = NULL) {
  stop_file(file, "is truncated or damaged", "Copy or export it again.", parent = parent)
}

#' Run a call into another package's reader, and report its failure by its cause
#'
#' Our own errors pass as they are. The file is called damaged unless the reader blames something
#' else: a lack of memory, of permission or of a feature.
#'
#' @param file String, the file's name.
#' @param code Expression.
#' @return The value of `code`.
#' @noRd
reading_file <- function(file, code) {
  tryCatch(code, error = function(error) {
    if (inherits(error, "lexigrad_error")) stop(error)
    cause <- clean_text(conditionMessage(error))
    blames <- function(pattern) grepl(pattern, cause, ignore.case = TRUE)
    if (blames("cannot allocate|bad_alloc|memory (exhausted|limit)|out of memory")) {
      stop_file(
        file, "needs more memory than there is",
        "Split it, and read the parts with open_portfolio().", "limit", parent = error
      )
    }
    if (blames("permission denied|sharing violation")) stop_unopened(file, error)
    if (blames("unsupported|not (yet )?(supported|implemented)")) {
      stop_file(
        file, paste("uses a feature that cannot be read:", sub("[.]?( @ |\n|$).*", "", cause)),
        "Export it again with the usual settings, or as CSV.", parent = error
      )
    }
    stop_damaged(file, error)
  })
}

#' @inheritParams stop_damaged
#' @return Does not return.
#' @noRd
stop_unopened <- function(file, parent = NULL) {
  stop_file(
    file, "cannot be opened", "Close it in other programs, and check that you may read it.",
    parent = parent
  )
}
