# The content of a file: its bytes, or what they inflate to, checked and within limits.

compression_signatures <- list(
  gzip = c(0x1f, 0x8b), bzip2 = c(0x42, 0x5a, 0x68), xz = c(0xfd, 0x37, 0x7a, 0x58, 0x5a),
  zip = c(0x50, 0x4b, 0x03, 0x04), zip = c(0x50, 0x4b, 0x05, 0x06), zip = c(0x50, 0x4b, 0x07, 0x08)
)

# Records inflate 3 to 30 times. What is both large and far beyond that is not made of data.
max_inflation <- c(times = 100, bytes = 1e8)

#' @param file String from `check_file()`.
#' @return String, one of `compression_signatures`; or `NULL`.
#' @noRd
file_compression <- function(file) {
  find_signature(read_stored_bytes(file, 8L), compression_signatures)
}

#' @inheritParams file_compression
#' @return Number, the most bytes that it may inflate to.
#' @noRd
inflation_limit <- function(file) {
  max(max_inflation[["bytes"]], max_inflation[["times"]] * file.size(file))
}

#' @inheritParams file_compression
#' @return Does not return.
#' @noRd
stop_inflated <- function(file) {
  stop_file(
    file, "inflates beyond the limit for an archive of its size",
    "Check that it is the right file. If so, unpack it, and read what it held. See ?lexi_files.",
    "limit"
  )
}

#' Open the content of a file, compressed or not
#'
#' @inheritParams file_compression
#' @param sheet Any value, the choice of a file in a zip archive.
#' @param limit Number, the most bytes allowed.
#' @param needed Number of bytes that will be read at most.
#' @return Named list: `read()`, which gives a number of bytes, or fewer once the end is reached and
#'   found sound; `close()`; and the `size` that the file claims, which may be false.
#' @noRd
open_content <- function(file, sheet = NULL, limit = Inf, needed = Inf) {
  compression <- file_compression(file)
  member <- if (identical(compression, "zip")) choose_member(file, sheet)
  copy <- if (!is.null(member)) tempfile()
  on.exit(unlink(copy))
  # A block of bzip2 is read whole.
  if (!is.null(member)) copy_member(file, member, copy, 2 * needed + 2^21)
  plain <- is.null(compression)
  connection <- if (plain) file(file, "rb", raw = TRUE) else gzfile(copy %||% file, "rb")
  on.exit()
  most <- inflation_limit(file)
  total <- 0
  ended <- FALSE
  read <- function(size) {
    piece <- if (ended) raw() else read_piece(connection, file, size)
    total <<- total + length(piece)
    check_file_size(file, total, limit)
    if (total > most) stop_inflated(file)
    if (!ended && length(piece) < size) {
      ended <<- TRUE
      if (!plain) check_archive_end(file, total, member)
    }
    piece
  }
  finish <- function() {
    close(connection)
    unlink(copy)
  }
  list(read = read, close = finish, size = member$size %||% claimed_size(file))
}

#' @inheritParams open_content
#' @param size Number of bytes.
#' @return Raw vector, as many of the first bytes of the content as there are.
#' @noRd
read_top <- function(file, size, sheet = NULL) {
  content <- open_content(file, sheet, needed = size)
  on.exit(content$close())
  content$read(size)
}

#' @inheritParams open_content
#' @param keep Number of bytes that may be held before the whole is known to be within `limit`.
#' @return Raw vector, all the content.
#' @noRd
read_bytes <- function(file, limit = max_file_bytes, sheet = NULL, keep = 2^28) {
  compression <- file_compression(file)
  if (!identical(compression, "zip")) check_file_size(file, file.size(file), limit)
  if (is.null(compression)) {
    return(read_stored_bytes(file, file.size(file)))
  }
  content <- open_content(file, sheet, limit)
  on.exit(content$close())
  pieces <- list()
  size <- 0
  # One piece of the right size spares a copy. A damaged file may claim any.
  first <- min(max(content$size, 1), keep, limit, 50 * file.size(file))
  for_each_piece(content$read, first = first, function(piece) {
    size <<- size + length(piece)
    pieces <<- if (size <= keep) c(pieces, list(piece))
  })
  if (size > keep) {
    return(read_top(file, size, sheet))
  }
  if (length(pieces) == 1L) pieces[[1L]] else as.raw(unlist(pieces))
}

#' @param read Function of a number, which gives up to that many bytes.
#' @param use Function of a raw vector.
#' @param size,first Numbers of bytes in a piece, and in the first.
#' @return `NULL`, invisibly, once all have been passed to `use`.
#' @noRd
for_each_piece <- function(read, use, size = 2^22, first = size) {
  repeat {
    piece <- read(first)
    if (!length(piece)) break
    use(piece)
    first <- size
  }
}

#' @inheritParams file_compression
#' @return Number in the last four bytes, where a gzip file has the size of its content.
#' @noRd
claimed_size <- function(file) {
  number_at(read_stored_bytes(file, 4L, file.size(file) - 4), 0, 4)
}

#' Refuse a compressed file that was cut short, which R's connections read without complaint
#'
#' A gzip file ends with the size of its content. Failing that, as when it has several members, a
#' member is added to a copy: it can be reached only if all before it is whole.
#'
#' @inheritParams file_compression
#' @param size Number of bytes that the file gave.
#' @param member Named list from `choose_member()`, if it is a zip archive; or `NULL`.
#' @return `NULL`, invisibly.
#' @noRd
check_archive_end <- function(file, size, member = NULL) {
  format <- file_compression(file)
  if (format == "zip") {
    return(if (size != member$size) stop_damaged(file))
  }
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
  connection <- gzfile(copy, "rb")
  on.exit(close(connection), add = TRUE, after = FALSE)
  last <- raw()
  for_each_piece(function(size) read_piece(connection, file, size), function(piece) {
    last <<- utils::tail(c(last, utils::tail(piece, length(marker))), length(marker))
  })
  if (!identical(last, marker)) stop_damaged(file)
}
