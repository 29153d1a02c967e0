# The most that is read at once, after decompression: R's strings and iconv() stop at 2 GiB.
max_file_bytes <- 2e9

file_signatures <- list(
  gzip = c(0x1f, 0x8b), bzip2 = c(0x42, 0x5a, 0x68), xz = c(0xfd, 0x37, 0x7a, 0x58, 0x5a),
  xlsx = c(0x50, 0x4b, 0x03, 0x04), xls = c(0xd0, 0xcf, 0x11, 0xe0),
  parquet = c(0x50, 0x41, 0x52, 0x31)
)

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
  Find(function(name) {
    signature <- as.raw(signatures[[name]])
    length(bytes) >= length(signature) && identical(bytes[seq_along(signature)], signature)
  }, names(signatures))
}

#' @param file String from `check_file()`.
#' @return String, from the first bytes and not the name: one of `file_signatures`, or `"text"`.
#' @noRd
file_format <- function(file) {
  find_signature(read_stored_bytes(file, 8L), file_signatures) %||% "text"
}

#' @inheritParams file_format
#' @param n,from Numbers: how many bytes to read, and how many to pass over first.
#' @return Raw vector, the bytes as they are on disk.
#' @noRd
read_stored_bytes <- function(file, n, from = 0) {
  connection <- file(file, "rb", raw = TRUE)
  on.exit(close(connection))
  if (from > 0) seek(connection, from)
  readBin(connection, "raw", n)
}

#' @inheritParams file_format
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

#' @inheritParams check_file_size
#' @return Raw vector, all the file holds, decompressed if need be.
#' @noRd
read_bytes <- function(file, limit = max_file_bytes) {
  check_file_size(file, file.size(file), limit)
  if (file_format(file) == "text") {
    return(read_stored_bytes(file, file.size(file)))
  }
  bytes <- decompress(file, limit)
  check_archive_end(file, length(bytes))
  bytes
}

#' Pass the content of a file, compressed or not, to a function piece by piece
#'
#' @inheritParams file_format
#' @param use Function of a raw vector.
#' @param size,first Numbers of bytes in a piece, and in the first.
#' @return `NULL`, invisibly.
#' @noRd
for_each_piece <- function(file, use, size = 2^22, first = size) {
  connection <- gzfile(file, "rb")
  on.exit(close(connection))
  repeat {
    piece <- read_piece(connection, file, first)
    if (!length(piece)) break
    use(piece)
    first <- size
  }
}

#' @param connection A binary connection to `file`.
#' @inheritParams for_each_piece
#' @return Raw vector, empty at the end.
#' @noRd
read_piece <- function(connection, file, size) {
  piece <- tryCatch(readBin(connection, "raw", size), error = identity, warning = identity)
  if (!is.raw(piece)) stop_damaged(file, piece)
  piece
}

#' @inheritParams file_format
#' @param parent Condition that revealed the damage, or `NULL`.
#' @return Does not return.
#' @noRd
stop_damaged <- function(file, parent = NULL) {
  stop_file(file, "is truncated or damaged", "Copy or export it again.", parent = parent)
}

#' @inheritParams check_file_size
#' @param keep Number of bytes that may be held before the whole is known to be within `limit`.
#' @return Raw vector.
#' @noRd
decompress <- function(file, limit, keep = 2^28) {
  pieces <- list()
  size <- 0
  # One piece of the right size spares a copy. A damaged file may claim any.
  first <- min(max(claimed_size(file), 1), keep, limit, 50 * file.size(file))
  for_each_piece(file, first = first, function(piece) {
    size <<- size + length(piece)
    check_file_size(file, size, limit)
    pieces <<- if (size <= keep) c(pieces, list(piece))
  })
  if (size <= keep) {
    return(if (length(pieces) == 1L) pieces[[1L]] else as.raw(unlist(pieces)))
  }
  connection <- gzfile(file, "rb")
  on.exit(close(connection))
  readBin(connection, "raw", size)
}

#' @inheritParams file_format
#' @return Number in the last four bytes, where a gzip file has the size of its content.
#' @noRd
claimed_size <- function(file) {
  trailer <- as.integer(read_stored_bytes(file, 4L, file.size(file) - 4))
  sum(trailer * 256^(seq_along(trailer) - 1))
}

#' Refuse a compressed file that was cut short, which R's connections read without complaint
#'
#' A gzip file ends with the size of its content. Failing that, as when it has several members, a
#' member is added to a copy: it can be reached only if all before it is whole.
#'
#' @inheritParams file_format
#' @param size Number of bytes that the file gave.
#' @return `NULL`, invisibly.
#' @noRd
check_archive_end <- function(file, size) {
  format <- file_format(file)
  if (format == "gzip" && size > 0 && claimed_size(file) == size %% 2^32) {
    return(invisible())
  }
  copy <- tempfile()
  on.exit(unlink(copy))
  file.copy(file, copy, copy.mode = FALSE)
  marker <- charToRaw("the end of the archive")
  connection <- switch(format, gzip = gzfile, bzip2 = bzfile, xz = xzfile)(copy, "ab")
  writeBin(marker, connection)
  close(connection)
  last <- raw()
  tryCatch(
    for_each_piece(copy, function(piece) last <<- utils::tail(c(last, piece), length(marker))),
    lexigrad_error_file = function(error) stop_damaged(file)
  )
  if (!identical(last, marker)) stop_damaged(file)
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
