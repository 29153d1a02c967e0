#' Make a portfolio from a data frame
#'
#' A portfolio holds the seriatim data of an experience study, a record per policy or claim: when it
#' came under observation, when it left and by which decrement, such as death or lapse. Name the
#' column that plays each role; all other columns are kept, to be used as strata.
#'
#' @section Times:
#' Times are dates, or numbers in years on one clock. With numbers `birth` defaults to 0, so that
#' they are ages. Dates may be of class `Date`, date-times (which fall on the day that they print
#' as), or be written as 2020-01-31, 2020/01/31, 31/01/2020, 01/31/2020, 31.01.2020, 20200131,
#' 31JAN2020 or with English or French month names, with or without a time of day. They may be
#' serial numbers: from a spreadsheet's origin in a file or as text, otherwise from `date_origin`.
#' That is also needed if entries would all fall before 1970, as days counted by SAS or R would.
#'
#' What a number stands for is settled from its whole column: 1012015 is 01012015 without its zero,
#' 20150101.0 and 42 005 are a date and a serial number, and six digits such as 130461 need
#' `last_year`. Counts of seconds, or of their thousandths, millionths or billionths, are Unix times
#' in UTC or `tz`, with a message. Those of SAS, Stata and SPSS need their `date_origin`: without it
#' they are refused only where entries would then lie in the future.
#'
#' A birth may lack its day or its month: 1961-04, 196104, 04/1961, Apr 1961, 1961, 1961-04-00,
#' 19610000, 1961-04-XX, in the years 1850 to 2099. It is taken at the middle of its month or year,
#' which is right on average; if the record's origin or entry falls in that period, at the middle of
#' the days up to it. A message and [audit_portfolio()] count these births. Other times must be
#' whole dates. On numeric times a birth of 1961 is exactly 1961.0.
#'
#' Births that are serial numbers beside entries that are not get a message, or a warning if most
#' lives would then enter after 87. So do births that heap in 1905, which is a bare year taken for a
#' serial number. Among years of birth 9999 cannot be read.
#'
#' The order of day and month is settled from all the date columns together. Where they do not
#' settle it, or mix orders, or have two-digit years, an error names the argument that does.
#'
#' An exit means "still in force" when it is empty, `NA`, `NULL` or all zeros; one of `in_force`; or
#' a stand-in that databases use: 9999-12-31 or any date from 8888 on, the turn of a century from
#' 2099-01-01 on, 2079-06-06, 2262-04-11, 4712-12-31, 0001-01-01, 1753-01-01 or 1899-12-30.
#'
#' @section Codes and labels:
#' In a file, a column that plays no role becomes numbers, dates or logical values if all its values
#' are such, but stays text if they look like codes: with leading zeros, over 15 digits, a plus sign
#' (+33), a bare exponent (12E3) or several currencies; or, among up to 1,000 distinct values, with
#' two spellings of a number (1.1 and 1.10, but not 1 and 1.0) or a comma where the file has decimal
#' points. Empty fields are missing. So is `NA`, but in such a column among codes like EU or EMEA.
#'
#' Statuses that differ only in letter case or spaces become one. So do the labels of a stratum, in
#' each study and with a message. `as_is` keeps a column from all of this. The statuses 01 and 1
#' stay two, and a study that counts only one of them warns.
#'
#' Ids keep their spelling unless all are plain whole numbers. Those that lost digits before they
#' came here, as 1.23457E+17 or as numbers beyond 2^53, get a warning.
#'
#' The labelled columns of a SAS, Stata or SPSS file become factors of their labels, unless they are
#' times, ids or amounts, or over 20 of their values have no label. Values declared or tagged as
#' missing are `NA`. In a data frame from the haven package they keep their codes: use its
#' `as_factor()` for the labels. Either way an `event` may be given by its label or by its code.
#'
#' @section Amounts:
#' Amounts may have a currency's sign or code before or after them. Several currencies in the column
#' get a warning, for nothing is converted. So does [exposure()], if it adds amounts across a column
#' that is named as a currency (`currency`, `ccy`, `devise`) and is in every file, unless the name
#' of the amounts states theirs, as `sum_eur` does.
#'
#' Where every mark has three digits after it, as in 131.000 EUR, it parts thousands, except in a
#' currency that has thousandths. Without a currency, a point taken as decimal gets a message.
#'
#' @section Rows set aside:
#' A row is set aside if it cannot be read or is impossible: it has no entry, or no birth or origin
#' where those are named; its exit is before its entry, its entry before its birth or origin, or its
#' origin before its birth; or it is a numeric record of no length. Numeric times within 1e-10 of a
#' year, such as 60.3 and `60.1 + 0.2`, count as equal.
#'
#' One message counts these rows by reason and by status, and [set_aside_rows()] gives them back.
#' A study says how many of its events they hold: see [exposure()]. Rows read always equal rows kept
#' plus rows set aside. A row that is only suspect is kept, and reported by [audit_portfolio()].
#'
#' @section Limits:
#' Dates lie in the years 1 to 9999; others cannot be read. A column of which more than half cannot
#' be read is an error, and so is a portfolio with no row left.
#'
#' @param data Data frame, tibble or data.table, a row per record. Columns of 64-bit integers become
#'   ordinary numbers, or text if those cannot hold them.
#' @param entry,exit Strings, the columns of the first and last time observed. Here and below, a
#'   name that matches no column exactly may differ from one in letter case and spaces.
#' @param status String, the column that says why the record ended: text, numbers or logical values.
#'   Spellings that differ only in letter case or spaces become one, the commonest.
#' @param birth String, the column of births, or `NULL`.
#' @param origin String, the column of the time at which duration starts, such as the issue date or
#'   the start of a claim. `NULL` takes `entry`.
#' @param id String, the column that identifies a life or a policy, or `NULL`.
#' @param amount String, the column of sums insured or benefits, or `NULL`.
#' @param ... Must be empty.
#' @param invalid String: `"set_aside"` the rows that are unreadable or impossible, or stop on them
#'   with an `"error"`.
#' @param in_force Vector of further exits that mean "still in force", such as `"active"`,
#'   `"2050-12-31"` or `-1`; or `NULL`.
#' @param date_order String, `"dmy"`, `"mdy"` or `"ymd"`, for dates whose spelling does not show
#'   it; or `NULL` to settle it from the data.
#' @param last_year Whole number, the latest year that two digits can mean: with 2025, `25` is 2025
#'   and `26` is 1926. A birth that would be over a year after its entry is a century sooner, with a
#'   message. `NULL` refuses two-digit years.
#' @param date_origin Date or string, day 0 of dates held as counts of days or seconds:
#'   `"1899-12-30"` for spreadsheets, `"1960-01-01"` for SAS and Stata, `"1582-10-14"` for SPSS,
#'   `"1970-01-01"` for R and Unix. Or `NULL`.
#' @param tz String, the time zone in which date-times are turned into days, or `NULL` for their
#'   own. Dates written as text are always taken as written.
#' @param decimal String, the decimal mark of numbers written as text, `"."` or `","`; or `NULL` to
#'   settle it from the data.
#' @param as_is Character vector of other columns whose codes are kept as they are written: they
#'   are not turned into numbers or dates, `NA` in a file is a code, and letter case tells them
#'   apart. Or `NULL`.
#' @return A `lexi_portfolio`: a data frame of `entry`, `exit` (`NA` while in force), the factor
#'   `status`, `birth`, `origin`, `id` and `amount` as far as they exist; then the other columns;
#'   then `.row`, each record's row in `data`. Another column that has one of these names gets the
#'   prefix `data_`. It stays a portfolio through `[`, [subset()] and dplyr's row verbs, and refuses
#'   an edit that would make a record impossible.
#' @seealso [read_portfolio()], [audit_portfolio()], [summary.lexi_portfolio()]
#' @examples
#' policies <- data.frame(
#'   born = c("13/04/1961", "29/02/1960", "20/05/1970"),
#'   start = c("01/01/2015", "01/01/2016", "01/07/2014"),
#'   end = c("15/07/2017", "31/12/9999", "30/06/2014"),
#'   reason = c("death", "active", "lapse")
#' )
#' portfolio <- as_portfolio(policies, "start", "end", "reason", birth = "born")
#' portfolio
#' set_aside_rows(portfolio)
#' @concept experience study
#' @concept seriatim data
#' @concept decrement
#' @export
as_portfolio <- function(data, entry, exit, status, birth = NULL, origin = NULL, id = NULL,
                         amount = NULL, ..., invalid = c("set_aside", "error"), in_force = NULL,
                         date_order = NULL, last_year = NULL, date_origin = NULL, tz = NULL,
                         decimal = NULL, as_is = NULL) {
  check_dots_empty(...)
  if (!is.data.frame(data)) {
    stop_argument(data, "a data frame", "data", "To read a file, use read_portfolio().")
  }
  roles <- check_roles(entry, exit, status, birth, origin, id, amount)
  invalid <- check_choice(invalid, c("set_aside", "error"))
  reading <- reading_options(date_order, last_year, date_origin, tz, decimal, as_is)
  if (inherits(data, "lexi_portfolio")) data <- plain_frame(data)[names(data) != ".row"]
  # Sorted in place later, it would reorder the columns that it shares with us and not the others.
  if (inherits(data, "data.table")) data <- data.table::copy(data)
  input <- c(frame_input(data), list(keeps_codes = TRUE))
  announce_set_aside(build_portfolio(input, roles, reading, in_force), invalid)
}

#' Turn an input into a portfolio, in silence
#'
#' @param input An input, as `read_input()` describes it.
#' @param roles Named character vector from `check_roles()`.
#' @param reading Named list from `reading_options()`.
#' @param in_force Vector or `NULL`, as in `as_portfolio()`.
#' @return A `lexi_portfolio`, perhaps of no rows. Beside `clock` and `roles` its description has
#'   `rows_read`, `set_aside`, `lost` (see `lost_records()`), `coded_exits`, `open_end`,
#'   `date_order`, `decimal`, `serial`, `partial_births` (see `complete_births()`), `as_is`,
#'   `status_codes` (see `status_aliases()`) and `remarks`; a piece also has its `shapes`.
#' @noRd
build_portfolio <- function(input, roles, reading, in_force = NULL) {
  typed <- !is.null(input$frame)
  places <- role_places(roles, input_names(input))
  roles[] <- input_names(input)[places]
  # A piece has only the columns that its study needs.
  if (is.null(reading$lenient)) check_as_is(reading$as_is, input_names(input), roles)
  source <- if (typed) plain_columns(input, places) else input$columns
  reading[c("likely_decimal", "sheet_origin")] <- list(input$likely_decimal, input$sheet_origin)
  read_roles <- setdiff(names(roles), if (!typed) "id")
  coded <- rlang::set_names(source[places[read_roles]], read_roles)
  coded <- if (typed) {
    Map(code_role, coded, read_roles)
  } else {
    Map(unpack_role, coded, read_roles, input$rows, list(reading))
  }
  # A packed column that became numbers still shows the decimal mark.
  spent <- places[read_roles][vapply(coded, function(x) is.character(x$values), NA)]
  witnesses <- if (!typed) c(source[-spent], input$witnesses)
  read <- read_measured_roles(coded, roles, reading, in_force, witnesses)
  faults <- stack_frames(list(
    input$misfits[c("row", "reason")], read$faults, impossible_rows(read$columns)
  ))
  faults <- take_rows(faults, !duplicated(faults$row))
  faults <- take_rows(faults, order(faults$row))
  if (isTRUE(input$open_end) && input$rows %in% read$faults$row) stop_truncated(input$file, input)
  set_aside <- gather_set_aside(input, source, faults)

  kept <- rows_without(input$rows, faults$row)
  keep <- function(x) if (nrow(faults)) slice_column(x, kept) else x
  as_is <- is_as_is(names(source), reading$as_is)
  other <- function(x, as_is, is_id = FALSE) {
    if (typed) {
      keep(x)
    } else if (as_is) {
      without_empty(column_text(x, kept))
    } else {
      type_column(x, kept, input$rows, read$reading, is_id)
    }
  }
  shared <- !"origin" %in% names(roles)
  columns <- lapply(read$columns[!shared | names(read$columns) != "origin"], keep)
  if (shared) columns$origin <- columns$entry
  status <- coded$status
  status$codes <- status$codes %||% seq_len(input$rows)
  lost <- gather_lost(read$columns, status, faults$row, typed)
  status$codes <- keep(status$codes)
  columns$status <- status_factor(status, typed)
  others <- Map(other, source[-places], as_is[-places])
  if (!typed) others <- others[nzchar(names(others)) | !vapply(others, is_blank, NA)]
  # Last, since every collection of garbage after it has its strings to visit.
  if ("id" %in% names(roles)) {
    columns$id <- other(source[[places[["id"]]]], as_is[places[["id"]]], TRUE)
  }
  columns <- c(
    columns[intersect(portfolio_roles, names(columns))],
    rename_clashes(others, c(portfolio_roles, ".row")), list(.row = kept)
  )
  new_portfolio(columns, c(
    list(clock = read$clock, roles = roles, rows_read = input$rows), read$notes,
    list(set_aside = set_aside, lost = lost, open_end = isTRUE(input$open_end)),
    list(as_is = reading$as_is, status_codes = status_aliases(input, places)),
    list(remarks = gather_remarks(read, columns, count_currencies(coded$amount, keep)))
  ))
}

#' @param input An input that has a `frame`, and the flag `keeps_codes` if that is the user's own.
#' @param places Named integer vector from `role_places()`.
#' @return Named list of its columns as ordinary vectors. Times, ids and amounts take no labels.
#' @noRd
plain_columns <- function(input, places) {
  columns <- lapply(plain_frame(input$frame), narrow_integers)
  coded <- if (isTRUE(input$keeps_codes)) places else places[names(places) != "status"]
  columns[coded] <- lapply(columns[coded], plain_column, labels = FALSE)
  if (isTRUE(input$keeps_codes)) columns else lapply(columns, plain_column)
}

#' @inheritParams plain_columns
#' @return Character vector of labelled statuses as the portfolio has them, each named by its code
#'   or its label, whichever it does not have; or `NULL`.
#' @noRd
status_aliases <- function(input, places) {
  labels <- value_labels(input$frame[[places[["status"]]]])
  swapped <- length(labels) && isTRUE(input$keeps_codes)
  if (swapped) rlang::set_names(names(labels), labels) else labels
}

#' @param rows Integer, a number of rows.
#' @param dropped Increasing integer vector.
#' @return Integer vector, `seq_len(rows)` less `dropped`, in a quarter of the memory that a
#'   negative index takes.
#' @noRd
rows_without <- function(rows, dropped) {
  if (!length(dropped)) {
    return(seq_len(rows))
  }
  sequence(diff(c(0L, dropped, rows + 1L)) - 1L, c(0L, dropped) + 1L)
}

#' @param x Vector.
#' @return Flag: it has no value.
#' @noRd
is_blank <- function(x) {
  is.logical(x) && all(is.na(x))
}
