# What haven does not check of a file: it reads a cut or a second data set without a word, and where
# a header does not count the rows it makes room for 100,000 in each column.

max_uncounted_columns <- 1000L

#' @inheritParams read_haven
#' @return Number of columns, if the file does not count its rows; otherwise `NULL`.
#' @noRd
checked_statistical_width <- function(file, format) {
  top <- read_stored_bytes(file, min(file.size(file), header_bytes))
  width <- switch(format,
    xpt = xpt_width(file, top), por = por_width(file, top), sav = sav_width(top),
    dta = check_dta_end(file, top)
  )
  if (isTRUE(width > max_uncounted_columns)) {
    stop_file(
      file, sprintf("has more than the limit of %s columns", format_count(max_uncounted_columns)),
      "Export fewer of them, or export it as CSV.", "limit"
    )
  }
  width
}

#' @inheritParams read_haven
#' @param top Raw vector, its first megabyte.
#' @return `NULL`, invisibly, unless a file of Stata 13 or later lacks its last tag.
#' @noRd
check_dta_end <- function(file, top) {
  end <- read_stored_bytes(file, 64L, max(file.size(file) - 64, 0))
  if (top[1L] == charToRaw("<") && !length(grepRaw("</stata_dta>", end, fixed = TRUE))) {
    stop_damaged(file)
  }
}

#' @inheritParams check_dta_end
#' @return Number of variables of an SPSS file that does not count its rows, or a few more; or
#'   `NULL`.
#' @noRd
sav_width <- function(top) {
  endian <- if (top[65L] > 0) "little" else "big"
  words <- readBin(top, "integer", length(top) %/% 4L, endian = endian)
  # A variable's record starts with a 2, the length of its text, and whether it has a label.
  starts <- which(words %in% 2L)
  starts <- starts[starts < match(999L, words[-(1:44)], length(words)) + 44L]
  if (!isTRUE(words[21L] >= 0L)) sum(words[starts + 1L] %in% 0:255 & words[starts + 2L] %in% 0:1)
}

#' @inheritParams check_dta_end
#' @return Number of variables of an SPSS portable file.
#' @noRd
por_width <- function(file, top) {
  top <- utils::head(top, 4096L)
  text <- rawToChar(top[top >= 32 & top < 127])
  # The count, in base 30, comes before the precision, any weight, and the first variable.
  pattern <- "SPSSPORT.*?4([0-9A-T]+)/(5[0-9A-T]+/|[67])"
  count <- regmatches(text, regexec(pattern, text, perl = TRUE))
  count <- strtoi(sub(".*4(.{1,3})$", "\\1", count[[1L]][2L]), 30L)
  if (is.na(count)) stop_damaged(file)
  count
}

#' A transport file is in records of 80 bytes, and its last is filled with blanks (SAS's TS-140)
#'
#' @inheritParams check_dta_end
#' @return Number of variables.
#' @noRd
xpt_width <- function(file, top) {
  size <- file.size(file)
  number <- function(places) strtoi(rawToChar(top[places][top[places] > 0]), 10L)
  width <- number(609:618)
  step <- number(315:318)
  if (size %% 80 != 0 || !isTRUE(width > 0 && step %in% c(136, 140))) stop_damaged(file)
  if (width > max_uncounted_columns) {
    return(width)
  }
  start <- grepRaw("HEADER RECORD*******OBS", top, fixed = TRUE) + 79
  places <- 640 + step * (seq_len(width) - 1)
  row <- sum(256 * as.integer(top[places + 5]), as.integer(top[places + 6]))
  if (!length(start) || !row) stop_damaged(file)
  content <- open_content(file)
  on.exit(content$close())
  members <- 0
  for_each_piece(content$read, size = 80 * 2^16, function(piece) {
    found <- grepRaw("HEADER RECORD*******MEMB", piece, fixed = TRUE, all = TRUE)
    members <<- members + length(found)
  })
  if (members > 1) {
    stop_file(file, sprintf("holds %d data sets", members), "Export the one that is meant alone.")
  }
  rest <- (size - start) %% row
  if (rest >= 80 || !all(read_stored_bytes(file, rest, size - rest) %in% as.raw(c(0, 32)))) {
    stop_damaged(file)
  }
  width
}
