# Rows times columns. Parquet packs repeated values into nothing, so its size on disk is no guide.
max_parquet_cells <- 1e9

#' @param file String from `check_file()`.
#' @param tz String, the time zone of its date-times, or `NULL` to find it.
#' @param limit Number, the most bytes allowed.
#' @return An input, as `read_input()` describes it.
#' @noRd
read_parquet_input <- function(file, tz, limit) {
  need_package("nanoparquet", "read a Parquet file")
  check_file_size(file, file.size(file), limit)
  info <- reading_file(file, nanoparquet::read_parquet_info(file))
  check_parquet_cells(file, as.double(info$num_rows) * info$num_cols, limit)
  parquet_input(reading_file(file, nanoparquet::read_parquet(file)), file, tz)
}

#' @inheritParams read_parquet_input
#' @param count Number of values that would be read at once.
#' @return `NULL`, invisibly.
#' @noRd
check_parquet_cells <- function(file, count, limit = max_file_bytes) {
  cells <- max_parquet_cells * limit / max_file_bytes
  if (count > cells) {
    stop_file(
      file, sprintf("has more than the limit of %s values", format_count(cells)),
      "Split it, and read the parts with open_portfolio().", "limit"
    )
  }
}

#' @param data Data frame, read from `file`.
#' @inherit read_parquet_input
#' @noRd
parquet_input <- function(data, file, tz) {
  data <- unclass(plain_frame(data))
  timed <- vapply(data, inherits, NA, "POSIXct")
  if (any(timed)) {
    zone <- tz %||% recorded_zone(file) %||% midnight_zone(unlist(data[timed], use.names = FALSE))
    data[timed] <- lapply(data[timed], `attr<-`, "tzone", zone)
  }
  frame_input(new_frame(data))
}

#' The time zone that Arrow notes beside the instants that it stores in UTC
#'
#' @inheritParams read_parquet_input
#' @return String, or `NULL` unless exactly one zone other than UTC is named.
#' @noRd
recorded_zone <- function(file) {
  options <- nanoparquet::parquet_options(use_arrow_metadata = FALSE)
  notes <- nanoparquet::read_parquet_metadata(file, options)$file_meta_data$key_value_metadata[[1L]]
  schema <- notes$value[notes$key == "ARROW:schema"]
  digits <- match(unlist(strsplit(schema, "")), c(LETTERS, letters, 0:9, "+", "/")) - 1L
  bits <- matrix(intToBits(digits[!is.na(digits)]), 32L)[6:1, ]
  bytes <- packBits(c(matrix(bits[seq_len(length(bits) %/% 8L * 8L)], 8L)[8:1, ]))
  named <- grepRaw("[A-Za-z]+/[A-Za-z0-9_/+-]+", bytes, all = TRUE, value = TRUE)
  zones <- intersect(vapply(named, rawToChar, ""), OlsonNames())
  if (length(zones) == 1L) zones
}

#' The time zone of dates that were stored as local midnights, and have lost it
#'
#' @param seconds Numeric vector of instants.
#' @return String: `"UTC"`, unless all are midnight in a zone where that is another day.
#' @noRd
midnight_zone <- function(seconds) {
  seconds <- unique(seconds[is.finite(seconds)])
  times <- unique(seconds %% 86400)
  if (length(times) > 12L || all(times < 36000)) {
    return("UTC")
  }
  at_midnight <- function(zone, seconds) {
    local <- as.POSIXlt(.POSIXct(seconds, zone))
    mean(local$hour + local$min + local$sec == 0)
  }
  likely <- Filter(function(zone) at_midnight(zone, utils::head(seconds, 20L)) > 0.9, OlsonNames())
  shares <- vapply(likely, at_midnight, 0, seconds)
  # Where summer time starts at midnight, a day may begin at one o'clock. Noon UTC is as usual a
  # stand-in for a date as midnight is.
  if (max(shares, 0) < 0.99 || identical(times, 43200)) {
    return("UTC")
  }
  zone <- likely[which.max(shares)]
  inform_lexi(c(
    "The file's date-times are midnights in a time zone such as {.val {zone}}, and are read so.",
    i = "Give {.arg tz} to choose the zone yourself."
  ), "zone")
  zone
}
