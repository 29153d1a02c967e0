byte_order_marks <- list(
  "UTF-32LE" = c(0xff, 0xfe, 0, 0), "UTF-32BE" = c(0, 0, 0xfe, 0xff),
  "UTF-16LE" = c(0xff, 0xfe), "UTF-16BE" = c(0xfe, 0xff), "UTF-8" = c(0xef, 0xbb, 0xbf)
)

#' Read a text file, compressed or not, as UTF-8
#'
#' @param file String from `check_file()`.
#' @param encoding String known to [iconv()], or `NULL` to detect it.
#' @inheritParams open_content
#' @return Raw vector of valid UTF-8 without a zero. A byte-order mark stays: see `text_start()`.
#' @noRd
read_utf8 <- function(file, encoding = NULL, limit = max_file_bytes, sheet = NULL) {
  decode_bytes(read_bytes(file, limit, sheet), file, encoding)
}

#' @param bytes Raw vector of UTF-8.
#' @return Number of bytes taken by its byte-order mark.
#' @noRd
text_start <- function(bytes) {
  if (is.null(find_signature(bytes, byte_order_marks["UTF-8"]))) 0 else 3
}

#' @param bytes Raw vector.
#' @return String, the encoding that a byte-order mark or the zeros of UTF-16 show, or `NULL`.
#' @noRd
marked_encoding <- function(bytes) {
  zero <- bytes[seq_len(min(length(bytes) %/% 2L, 200L) * 2L)] == 0
  share <- if (length(zero)) rowMeans(matrix(zero, 2L)) else c(0, 0)
  find_signature(bytes, byte_order_marks) %||%
    if (max(share) > 0.5 && min(share) < 0.1) c("UTF-16BE", "UTF-16LE")[which.max(share)]
}

#' @inheritParams read_utf8
#' @param top Raw vector, the first bytes of `file`, which is not compressed.
#' @return Flag: `read_utf8()` would give the file as it is.
#' @noRd
is_utf8_file <- function(file, top, encoding) {
  if (toupper(marked_encoding(top) %||% encoding %||% "UTF-8") != "UTF-8") {
    return(FALSE)
  }
  census <- byte_census_cpp(system_path(file))
  !census$invalid && census$first_zero == file.size(file)
}

#' @inheritParams read_utf8
#' @param bytes Raw vector, the file's content.
#' @param line Number of the file's lines before `bytes`.
#' @return As `read_utf8()`. What is not UTF-8 and bears no mark is taken as Windows-1252.
#' @noRd
decode_bytes <- function(bytes, file, encoding = NULL, line = 0) {
  encoding <- marked_encoding(bytes) %||% encoding
  if (toupper(encoding %||% "UTF-8") != "UTF-8") bytes <- to_utf8(bytes, encoding, file, line)
  census <- byte_census_cpp(bytes)
  if (census$first_zero < length(bytes)) {
    zero <- line_at(bytes, census$first_zero, line)
    stop_file(
      file, sprintf("is not text: line %s has a zero byte", zero),
      "It is damaged, or of another format. Export it again as CSV."
    )
  }
  if (!census$invalid) {
    return(bytes)
  }
  if (!is.null(encoding) || census$wide >= census$invalid) {
    stop_file(
      file, sprintf("stops being UTF-8 on line %s", line_at(bytes, census$first_invalid, line)),
      "It is truncated or mixes encodings. Export it again, or give its `encoding`."
    )
  }
  to_utf8(bytes, "CP1252", file, line)
}

#' @inheritParams decode_bytes
#' @return Raw vector.
#' @noRd
to_utf8 <- function(bytes, encoding, file, line = 0) {
  # On raw input R 4.2 returns what it cannot convert as it came, so failures are marked instead.
  failure <- "\001?\001"
  converted <- tryCatch(
    iconv(list(bytes), encoding, "UTF-8", sub = failure, toRaw = TRUE)[[1L]],
    error = function(error) stop_argument(encoding, "an encoding in iconvlist()", "encoding")
  )
  failed <- grepRaw(failure, converted, fixed = TRUE)
  # Windows takes the five bytes that this encoding lacks for control characters.
  if (!length(failed) && grepl("^(CP|WINDOWS-)1252$", toupper(encoding))) {
    lacking <- lapply(c(0x81, 0x8d, 0x8f, 0x90, 0x9d), function(byte) as.raw(c(0xc2, byte)))
    failed <- utils::head(sort(unlist(lapply(lacking, grepRaw, converted, fixed = TRUE))), 1L)
  }
  if (length(failed)) {
    stop_file(
      file, sprintf("cannot be read as %s on line %s", encoding, line_at(converted, failed, line)),
      "It is truncated, or in another encoding. Export it again, or give its `encoding`."
    )
  }
  converted
}

#' @param bytes Raw vector.
#' @param offset Number of bytes before a place in it.
#' @param line Number of lines before `bytes`.
#' @return String, the number of the line there.
#' @noRd
line_at <- function(bytes, offset, line = 0) {
  format_count(line + 1 + count_lines(bytes, offset))
}

#' @inheritParams line_at
#' @return Number of line ends before that place.
#' @noRd
count_lines <- function(bytes, offset = length(bytes)) {
  count_lines_cpp(bytes, min(offset, length(bytes)))
}
