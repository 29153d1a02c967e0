#' Read columns as dates, however each holds them
#'
#' @param columns Named list of vectors, entries first: dates, date-times, text, or numbers of the
#'   shapes in `usual_forms`.
#' @param reading Named list from `reading_options()`; an empty one settles all from the data.
#' @param birth String, the column in which a date may lack its day or month; or `NULL`.
#' @param witnesses Named list of character vectors, further dates that show the order.
#' @return Named list: `days`, a list of integer vectors; `unreadable`, a list of logical vectors
#'   that tell failures from missing values; `date_order`, as the text shows it, or `NULL`;
#'   `serial`, the names of the columns with serial numbers; `units`, that of each column of
#'   instants; `last_birth`, the last day that each partial birth may be, its `days` being the
#'   first; and `shapes`, from `spell_dates()`.
#' @noRd
parse_dates <- function(columns, reading = list(), birth = NULL, witnesses = NULL) {
  typed <- vapply(columns, inherits, NA, c("Date", "POSIXt"))
  # Numbers come a row at a time, and text already as its distinct values.
  distinct <- lapply(columns[!typed], function(x) if (is.character(x)) x else unique(x))
  spelt <- spell_dates(distinct, reading, birth)
  written <- parse_written_dates(c(spelt$texts, witnesses), reading)
  reading$date_order <- written$date_order
  result <- list(days = list(), unreadable = list(), date_order = written$date_order)
  result$shapes <- spelt$shapes
  timed <- read_instants(spelt$instants, reading)
  for (name in names(columns)) {
    x <- columns[[name]]
    if (typed[[name]]) {
      read <- list(days = typed_days(x, reading$tz), unreadable = FALSE)
      if (anyNA(read$days)) read$unreadable <- is.na(read$days) & !is.na(x)
    } else {
      instants <- timed[[name]]
      read <- read_unwritten(
        spelt$texts[[name]], written$days[[name]], instants, name, identical(name, birth), reading
      )
      if (read$serial) result$serial <- c(result$serial, name)
      if (length(instants)) result$units[name] <- instants$unit
      if (!is.character(x)) read <- lapply(read, `[`, match(x, distinct[[name]]))
      if (!is.null(read$last)) result$last_birth <- read$last
    }
    result$days[[name]] <- read$days
    result$unreadable[[name]] <- read$unreadable
  }
  result
}

#' Spell the numbers among dates as what their columns show them to be
#'
#' @param columns Named list of vectors of text or numbers.
#' @inheritParams parse_dates
#' @return Named list: `texts`, a list of character vectors; `instants`, for some columns the
#'   `place` and `value` of those in it, and their `unit`; and `shapes`, a list of the `counts`,
#'   `births` and `forms` of `number_forms()`.
#' @noRd
spell_dates <- function(columns, reading, birth = NULL) {
  texts <- lapply(columns, function(x) if (is.character(x)) x else number_text(x))
  found <- Map(find_digits, texts, names(texts), list(reading))
  shapes <- list(counts = count_shapes(found, lengths(texts)), births = names(texts) %in% birth)
  whole <- identical(dim(reading$shapes), dim(shapes$counts))
  shapes$forms <- number_forms(if (whole) reading$shapes else shapes$counts, shapes$births, reading)
  instants <- list()
  for (k in seq_along(texts)) {
    numbers <- found[[k]]
    if (!length(numbers$place)) next
    form <- unname(shapes$forms[, k][numbers$shape])
    # Zero is 1 January 1970 for a birth, and no date for an exit.
    form[numbers$value == 0 & !shapes$births[k]] <- "serial"
    form[numbers$digits %in% strrep("9", 8:10)] <- "serial"
    texts[[k]][numbers$place] <- respell_digits(numbers, form)
    timed <- form %in% names(instant_units)
    if (!any(timed)) next
    instants[[names(texts)[k]]] <- list(
      place = numbers$place[timed], value = numbers$value[timed], unit = form[timed][1L]
    )
  }
  list(texts = texts, instants = instants, shapes = shapes)
}

#' Read what is left of a column once its written dates are read
#'
#' @param text Character vector.
#' @param days Integer vector, the written dates; `NA` for the rest.
#' @param instants Named list, an element from `read_instants()`; or `NULL`.
#' @param name String, the column's name.
#' @param partial Flag: a date may lack its day or month.
#' @inheritParams parse_dates
#' @return Named list: `days`, `unreadable`, the flag `serial`, and the `last` day of partial dates.
#' @noRd
read_unwritten <- function(text, days, instants, name, partial, reading) {
  left <- which(is_unreadable(text, days))
  # Zeros and blanks in the shape of a date stand for none, and nines for the end of time.
  left <- left[!grepl("^[0 ./:-]+$", text[left], perl = TRUE)]
  serial <- serial_days(text[left], days[!is.na(days)], reading)
  if (is.null(reading$date_origin)) check_swapped_serials(serial, text[!is.na(days)], name)
  days[left] <- serial
  days[left[grepl("^9[9./-]{7,9}$", text[left], perl = TRUE)]] <- day_limits[2L]
  last <- NULL
  open <- left[is.na(days[left]) & !grepl("^-?[0-9.]{1,7}$", text[left], perl = TRUE)]
  if (partial && length(open)) {
    read <- partial_dates(text[open], reading$last_year, reading$date_order)
    if (is.null(reading$last_year) && sum(read$short_year) > 0.01 * length(text)) {
      stop_short_year(describe_date(text[open][read$short_year][1L], name))
    }
    days[open] <- read$first
    if (!all(is.na(read$last))) last <- replace(rep(NA_integer_, length(days)), open, read$last)
  }
  if (length(instants)) {
    days[instants$place] <- instants$days
    left <- c(left, instants$place)
  }
  c(
    list(days = days, unreadable = replace(logical(length(days)), left, is.na(days[left]))),
    list(serial = !all(is.na(serial))), if (!is.null(last)) list(last = last)
  )
}

#' Read serial numbers, where they cannot be something else
#'
#' A year or an age is not taken for a day in the early 1900s: without a `date_origin`, the column
#' must reach the years 1908 to 2200, and a number among written dates must lie within ten years of
#' their range and after 1926.
#'
#' @param text Character vector, the values of a column that are not written dates.
#' @param written Integer vector, the days of those that are.
#' @inheritParams parse_dates
#' @return Integer vector of days.
#' @noRd
serial_days <- function(text, written, reading) {
  origin <- reading$date_origin %||% reading$sheet_origin %||% spreadsheet_origin
  digits <- grepl("^-?[0-9]{1,7}([.,][0-9]+)?$", text, perl = TRUE)
  serial <- floor(parse_numbers_cpp(replace(chartr(",", ".", text), !digits, NA), "."))
  if (is.null(reading$date_origin)) {
    # The year 9999 stands for "still in force".
    ordinary <- serial + origin < day_limits[2L] - 364L
    written <- written[written < 110000 + origin]
    if (length(written) >= max(sum(digits & ordinary), 1L)) {
      span <- range(written) + c(-3653, 3653) - origin
      serial[ordinary & (serial < max(span[1L], 10000) | serial > span[2L])] <- NA
    } else if (!any(serial >= 3000 & serial < 110000, na.rm = TRUE)) {
      serial[ordinary] <- NA
    }
  }
  # Spreadsheets count a 29 February 1900.
  typed_days(serial + origin + (origin == spreadsheet_origin & serial > 0 & serial < 60))
}

#' Refuse the dates that a spreadsheet turned into numbers with day and month swapped
#'
#' Set to the other order, it converts just those whose day could be a month.
#'
#' @param serial Integer vector, the days read from serial numbers, or `NA`.
#' @param written Character vector, the column's written dates.
#' @param name String, the column's name.
#' @return `NULL`, invisibly.
#' @noRd
check_swapped_serials <- function(serial, written, name) {
  days <- data.table::mday(new_date(serial[which(serial < day_limits[2L])]))
  if (sum(days > 1L) < 8L || any(days > 12L) || length(written) < 5L) {
    return(invisible())
  }
  read <- parse_dates_cpp(written, 2099L)
  if (all(is.na(read$dmy) != is.na(read$mdy))) {
    stop_lexi(c(
      "A spreadsheet seems to have swapped day and month in the numbers of column {.val {name}}.",
      i = "Dates such as {.val {written[1L]}} stayed text, and all that could be misread did not.",
      i = "Read the file as it was before. If the numbers are right, give
           {.code date_origin = \"1899-12-30\"}."
    ), "ambiguous")
  }
}
