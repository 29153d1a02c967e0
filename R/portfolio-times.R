#' Read the columns of times and amounts
#'
#' @param coded Named list of coded columns, one per role.
#' @param others Named list of a file's other coded columns, which may show how it is written.
#' @inheritParams build_portfolio
#' @return Named list: `clock`; `columns`, a value per row; `faults`, a data frame of the `row` and
#'   `reason` of what cannot be read; `reading`, with what was settled; `notes` for the description;
#'   `unix`, the units of the numbers that were taken for Unix times; the rows whose birth was
#'   `moved` by a century; and the flags `serial_births` and `small_amounts`.
#' @noRd
read_measured_roles <- function(coded, roles, reading, in_force, others = NULL) {
  if (!is.null(in_force) && (!is.atomic(in_force) || anyNA(in_force))) {
    stop_argument(in_force, "a vector of exits without NA", "in_force")
  }
  values <- lapply(coded[intersect(c(time_roles, "amount"), names(coded))], `[[`, "values")
  timed <- names(values) != "amount"
  listed <- is_listed_exit(values$exit, in_force)
  if (any(listed)) values$exit[listed] <- NA
  clock <- reading$clock %||% find_clock(values[timed], roles, reading)
  dated <- timed & clock == "date"
  witnesses <- lapply(others, first_values)
  dates <- read_role_dates(values[dated], roles, reading, witnesses)
  numbers <- read_role_numbers(values[!dated], roles, reading, witnesses)
  read <- c(dates$days, numbers$numbers)
  unreadable <- c(dates$unreadable, numbers$unreadable)
  endless <- is_endless(read$exit, clock, in_force)
  if (any(endless)) read$exit[endless] <- NA

  faults <- lapply(names(read), function(role) {
    unreadable_rows(
      coded[[role]], unreadable[[role]], read[[role]], role, roles[[role]], clock, reading$lenient
    )
  })
  columns <- Map(function(role, values) {
    if (role == "amount" || clock != "date") {
      by_row(coded[[role]], values)
    } else {
      `class<-`(by_row(coded[[role]], values), "Date")
    }
  }, names(read), read)
  columns$origin <- columns$origin %||% columns$entry
  births <- settle_births(columns, coded$birth, dates, reading, function(reading) {
    read_role_dates(values[dated], roles, reading, witnesses)
  })
  columns$birth <- births$birth %||% columns$birth
  if (clock == "numeric") {
    columns$birth <- columns$birth %||% numeric(length(columns$entry))
    columns <- close_rounded_stays(order_rounded_starts(columns))
  }
  reading$date_order <- dates$date_order
  reading$shown_decimal <- numbers$decimal
  notes <- list(
    coded_exits = length(marked_rows(coded$exit, if (any(listed)) listed | endless else endless)),
    date_order = dates$date_order, decimal = numbers$decimal, serial = dates$serial,
    partial_births = births$rows, shapes = if (!is.null(reading$lenient)) dates$shapes
  )
  list(
    clock = clock, columns = columns, faults = stack_frames(faults), reading = reading,
    notes = notes, moved = births$moved, small_amounts = numbers$small_amounts,
    unix = if (is.null(reading$date_origin)) unique(dates$units),
    serial_births = has_serial_births(dates$serial, roles, reading)
  )
}

#' @param exits Vector, the values of the exit column as they came.
#' @inheritParams build_portfolio
#' @return Logical vector, or `FALSE` for all: the exit is spelt as one of `in_force`.
#' @noRd
is_listed_exit <- function(exits, in_force) {
  if (is.null(in_force) || is.object(exits)) {
    return(FALSE)
  }
  if (is.character(exits)) {
    return(fold_text(exits) %in% fold_text(as.character(in_force)))
  }
  exits %in% in_force
}

#' @param exits Numeric vector, exits in days or years.
#' @param clock String, `"date"` or `"numeric"`.
#' @inheritParams build_portfolio
#' @return Logical vector, or `FALSE` for all: the exit is a stand-in for "still in force".
#' @noRd
is_endless <- function(exits, clock, in_force) {
  listed <- as.character(in_force)
  if (clock == "numeric") {
    codes <- c(Inf, stats::na.omit(parse_numbers_cpp(listed, ".")))
    return(if (length(listed) || max(exits, 0, na.rm = TRUE) == Inf) exits %in% codes else FALSE)
  }
  stand_ins <- c(
    "0001-01-01", "1753-01-01", "1899-12-30", "2079-06-06", "2262-04-11", "4712-12-31", listed,
    outer(20:88, c("99-01-01", "99-12-31"), paste0), outer(21:88, c("00-01-01", "00-12-31"), paste0)
  )
  days <- parse_dates_cpp(stand_ins, 2099L)$ymd
  !is.na(exits) & (exits >= check_day("8888-01-01") | exits %in% days)
}

#' @param values Named list of vectors, by role.
#' @param witnesses Named list of character vectors, values of the other columns.
#' @inheritParams build_portfolio
#' @return Named list from `parse_dates()`, by role.
#' @noRd
read_role_dates <- function(values, roles, reading, witnesses) {
  if (!length(values)) {
    return(list(date_order = reading$date_order))
  }
  labels <- make.unique(roles[names(values)])
  birth <- if ("birth" %in% names(values)) labels[[match("birth", names(values))]]
  parse <- function(dated) parse_dates(rlang::set_names(values, labels), reading, birth, dated)
  dates <- tryCatch(parse(NULL), lexigrad_error_ambiguous = function(error) {
    parse(Filter(function(text) {
      read <- parse_dates_cpp(text, 2099L)
      !any(is_unreadable(text, pmin(read$dmy, read$mdy, na.rm = TRUE)) | read$short_year)
    }, witnesses))
  })
  if (labels[1L] %in% names(dates$units)) {
    check_unix_times(dates$days[[1L]], labels[1L], dates$units[[labels[1L]]], reading)
  }
  check_serial_origin(dates, labels[!vapply(values, is.character, NA)], reading)
  names(dates$days) <- names(dates$unreadable) <- names(values)
  dates
}

#' Refuse serial numbers that need not be a spreadsheet's
#'
#' Days since 1960 or 1970, taken as days since 1900, would all fall before 1970. A spreadsheet's,
#' taken as days since 1960 in a file of SAS or Stata, would fall in the future.
#'
#' @param dates Named list from `parse_dates()`.
#' @param numeric Character vector, those of its columns that came as numbers and not as text.
#' @inheritParams build_portfolio
#' @return `NULL`, invisibly.
#' @noRd
check_serial_origin <- function(dates, numeric, reading) {
  if (!is.null(reading$date_origin) || !length(dates$serial)) {
    return(invisible())
  }
  entry <- names(dates$days)[1L]
  share <- function(found) mean(found, na.rm = TRUE)
  days <- dates$days[[entry]]
  unlikely <- entry %in% dates$serial && (share(days < 0L) > 0.99 ||
    (isTRUE(reading$sheet_origin > -4000L) && share(days > Sys.Date()) > 0.5))
  doubtful <- c(intersect(dates$serial, numeric), if (unlikely) entry)
  if (length(doubtful)) {
    stop_lexi(c(
      "Column {.val {doubtful[1L]}} holds numbers that may count days, but from an unknown origin.",
      i = "If they count days, give day 0: {.code date_origin = \"1899-12-30\"} for a spreadsheet's,
           {.code \"1960-01-01\"} for SAS's, {.code \"1970-01-01\"} for R's.",
      i = "They are too large to be years: if they are not days, convert them."
    ), "ambiguous")
  }
}

#' @inheritParams read_role_dates
#' @return Named list: `numbers` and `unreadable`, by role; the `decimal` mark shown; and the flag
#'   `small_amounts`: all are written as 131.000 is, and were read with a decimal point.
#' @noRd
read_role_numbers <- function(values, roles, reading, witnesses) {
  written <- vapply(values, is.character, NA)
  for (role in names(values)[!written]) {
    x <- values[[role]]
    if (!is.numeric(x) && !all(is.na(x))) stop_argument(x, "a column of numbers", role)
  }
  # Nobody groups the thousands of an age: in a time, a lone mark is the decimal one.
  times <- unlist(values[written & names(values) != "amount"], use.names = FALSE)
  lone <- Filter(function(mark) any(grepl(mark, times, fixed = TRUE)), c(".", ","))
  numeric <- Filter(function(text) {
    !any(is_unreadable(text, under_either_mark(text)))
  }, lapply(witnesses, utils::head, 200L))
  shown <- lapply(numeric, function(text) shown_decimal(under_both_marks(text)))
  reading$shown_decimal <- if (length(lone) == 1L) lone else unlist(shown, use.names = FALSE)
  amounts <- if (is.character(values$amount)) values$amount
  reading$amounts <- match("amount", names(values)[written])
  parsed <- parse_numbers(rlang::set_names(values[written], roles[names(values)[written]]), reading)
  numbers <- lapply(replace(values, written, parsed$numbers), as.double)
  unreadable <- Map(function(x, read) {
    if (is.character(x)) is_unreadable(x, read) else FALSE
  }, values, numbers)
  small <- is.null(reading$decimal) && has_three_digit_ends(amounts, "[.]") &&
    max(abs(numbers$amount), 0, na.rm = TRUE) < 1000
  list(numbers = numbers, unreadable = unreadable, decimal = parsed$decimal, small_amounts = small)
}

#' @param column Coded column.
#' @param unreadable Logical vector, an element for each of its values, or `FALSE` for all.
#' @param read Vector, what its values were read as.
#' @param role,name,clock Strings: its role, its name and the portfolio's clock.
#' @param lenient Flag or `NULL`: do not refuse the column.
#' @return Data frame of `row` and `reason`, unless most of the column cannot be read.
#' @noRd
unreadable_rows <- function(column, unreadable, read, role, name, clock, lenient = NULL) {
  rows <- marked_rows(column, unreadable)
  # Exits may all be empty but for one slip.
  unread <- if (length(rows) > 1L) is.na(read) else unreadable
  readable <- if (length(rows)) sum(!by_row(column, unread))
  if (!isTRUE(lenient) && length(rows) > max(readable, 0L)) {
    values <- unique(column$values[unreadable])
    stop_unreadable(values, role, name, clock == "date" && role != "amount", rows)
  }
  new_frame(list(row = rows, reason = rep(paste("unreadable", role), length(rows))))
}

#' @param values Vector, the distinct values of a column that could not be read.
#' @param dated Flag: they should have been dates.
#' @param rows Integer vector, their rows.
#' @inheritParams unreadable_rows
#' @return Does not return.
#' @noRd
stop_unreadable <- function(values, role, name, dated, rows) {
  text <- if (is.numeric(values)) code_text(values) else as.character(values)
  shown <- first_few(dQuote(strtrim(text, 30L), FALSE), 3L)
  first <- sub("^([0-9]{4})([0-9]{2})$", "\\1-\\2", utils::head(text, 50L))
  if (dated && role != "birth" && mean(!is.na(partial_dates(first, 2099L)$first)) > 0.5) {
    stop_lexi(c(
      "{.arg {role}} needs whole dates, but column {.val {name}} has no day in {shown}.",
      i = "Only a birth may lack its day or month. Fill them in as the contracts ran, or give all
           times as numbers in years, such as 2015.5."
    ), "data", rows = rows)
  }
  kind <- if (dated) "dates" else "numbers"
  stop_lexi(c(
    "{.arg {role}} needs {kind}, but column {.val {name}} mostly holds values such as {shown}.",
    i = if (role == "amount") "Check the column.",
    i = if (role != "amount") "Check the column. Times must be all dates or all numbers in years.",
    i = if (role == "exit") "List exits that mean \"still in force\" in {.arg in_force}."
  ), "data", rows = rows)
}
