# Files of SAS, Stata and SPSS, through haven.

# Rows times columns: a header may claim any number of rows, and haven makes room for them at once.
max_statistical_values <- c(always = 2e7, per_byte = 20, ever = 1e9)

# The formats of times that some or all versions of haven leave as numbers or take for something
# else: a pattern, the seconds in their unit, and their day 0.
statistical_times <- list(
  format.sas = list(origin = "1960-01-01", units = c(
    "^(DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]|NLDATM|EURDFDT|(IS|E|B|ND)8601(DT|DZ|DN|DX|LX))" = 1,
    "^(DATE|DDMMYY|MMDDYY|YYMM|MMYY|MONYY|YYMON|YYQ|JULIAN|WEEKDAT|WORDDAT|YEAR)" = 86400,
    "^(NLDATE|EURDF(DD|DE|MY|WDX|WKX)|[A-Z]{3}DF(DD|DE|MY|WDX|WKX)|(IS|E|B|ND)8601DA)" = 86400
  )),
  format.stata = list(origin = "1960-01-01", units = c("^%-?T?D" = 86400, "^%-?TC" = 0.001)),
  format.spss = list(origin = "1582-10-14", units = c("^(YMDHMS|MOYR|QYR|WKYR)" = 1))
)

#' @inheritParams read_input
#' @return An input, as `read_input()` describes it.
#' @noRd
read_statistical <- function(file, encoding, limit) {
  format <- file_format(file)
  need_package("haven", sprintf("read a %s file", file_kind(file)))
  check_file_size(file, file.size(file), limit)
  if (!is.null(encoding)) to_utf8(raw(), encoding, file)
  read <- function(rows) read_haven(file, format, encoding, rows)
  width <- checked_statistical_width(file, format) %||% length(read(0))
  check_file_width(file, width)
  most <- max_statistical_values
  values <- min(max(most[["always"]], most[["per_byte"]] * file.size(file)), most[["ever"]], limit)
  rows <- floor(values / max(width, 8L))
  data <- read(rows + 1)
  if (nrow(data) > rows) {
    stop_file(
      file, sprintf("has more than the limit of %s rows for its size", format_count(rows)),
      "Split it, or save it without compression. See ?lexi_files.", "limit"
    )
  }
  columns <- lapply(data, function(x) statistical_days(recode_text(x, encoding)))
  input <- frame_input(new_frame(rlang::set_names(columns, recode_text(names(data), encoding))))
  # A date that has no format is still a count of days from 1960.
  if (format %in% c("sas7bdat", "xpt", "dta")) input$sheet_origin <- check_day("1960-01-01")
  input
}

#' @inheritParams read_input
#' @param format String from `file_format()`.
#' @param rows Number, the most rows to read.
#' @return Data frame.
#' @noRd
read_haven <- function(file, format, encoding, rows) {
  read <- function(encoding) {
    switch(format,
      sas7bdat = haven::read_sas(file, encoding = encoding, n_max = rows, .name_repair = "minimal"),
      dta = haven::read_dta(file, encoding = encoding, n_max = rows, .name_repair = "minimal"),
      sav = haven::read_sav(file, encoding = encoding, n_max = rows, .name_repair = "minimal"),
      xpt = haven::read_xpt(file, n_max = rows, .name_repair = "minimal"),
      por = haven::read_por(file, n_max = rows, .name_repair = "minimal")
    )
  }
  misencoded <- function(x) {
    inherits(x, "error") && grepl("encoding|character set", conditionMessage(x), useBytes = TRUE)
  }
  # Old files of Stata do not state their encoding, and haven takes even UTF-8 for Windows-1252.
  tries <- c(if (format == "dta" && is.null(encoding)) list("UTF-8"), list(encoding))
  for (each in tries) {
    # It prints what it has to say of damage.
    utils::capture.output(data <- tryCatch(read(each), error = identity))
    if (!misencoded(data)) {
      return(reading_file(file, if (inherits(data, "error")) stop(data) else data))
    }
  }
  stop_file(
    file, "has text in another encoding than was expected",
    'Give its `encoding`, such as "CP1252" or "UTF-8".', parent = data
  )
}

#' @param x A column from haven, or their names.
#' @inheritParams read_input
#' @return `x`, with what is not UTF-8 in it and in its labels read by `encoding` or Windows-1252.
#' @noRd
recode_text <- function(x, encoding) {
  labels <- attr(x, "labels", exact = TRUE)
  if (!is.null(labels)) {
    attr(x, "labels") <- stats::setNames(
      recode_text(labels, encoding), recode_text(names(labels), encoding)
    )
  }
  if (!is.character(x) || all(validUTF8(x))) {
    return(x)
  }
  text <- unclass(x)
  invalid <- which(!validUTF8(text))
  text[invalid] <- iconv(text[invalid], encoding %||% "CP1252", "UTF-8", sub = "byte")
  `oldClass<-`(text, oldClass(x))
}

#' Give a column of times as days
#'
#' These programs keep the time on a clock and no zone, so a date-time falls on the day that it
#' shows, whatever `tz` is.
#'
#' @param x A column from haven.
#' @return `x`; a `Date` if its format is that of a date or a date-time; text for Stata's periods.
#' @noRd
statistical_days <- function(x) {
  attribute <- c(intersect(names(statistical_times), names(attributes(x))), "format.sas")[1L]
  if (!is.double(x)) {
    return(x)
  }
  values <- as.vector(unclass(x))
  shown <- toupper(clean_text(c(attr(x, attribute), "")[1L]))
  times <- statistical_times[[attribute]]
  unit <- times$units[vapply(names(times$units), grepl, NA, shown, useBytes = TRUE)][1L]
  if (inherits(x, "POSIXct")) {
    return(new_date(floor(round(values, 3L) / 86400)))
  }
  if (grepl("^%-?T[WMQH]", shown, useBytes = TRUE)) {
    return(stata_periods(values, sub("^%-?T(.).*", "\\1", shown, useBytes = TRUE)))
  }
  if (!isTRUE(unit > 0)) {
    return(if (inherits(x, "Date")) new_date(floor(values)) else x)
  }
  origin <- as.double(as.Date(times$origin))
  # What haven took for a date has lost its origin, and may yet be a count of seconds.
  if (inherits(x, "Date")) values <- values - origin
  new_date(floor(round(values * unname(unit), 3L) / 86400) + origin)
}

#' @param values Numeric vector, periods since the start of 1960.
#' @param period String: `"W"`, `"M"`, `"Q"` or `"H"`.
#' @return Character vector such as "1961-04" or "1961q2", which is never taken for a number.
#' @noRd
stata_periods <- function(values, period) {
  count <- c(W = 52, M = 12, Q = 4, H = 2)[[period]]
  form <- if (period == "M") "%.0f-%02.0f" else paste0("%.0f", tolower(period), "%.0f")
  replace(sprintf(form, 1960 + values %/% count, floor(values %% count) + 1), is.na(values), NA)
}
