#' The lives of a portfolio that are to be valued, placed on a table's axes
#'
#' @inheritParams portfolio_reserve
#' @param tables List of `lexi_table`s with one step and age basis.
#' @return Named list: `records`, a data frame of each one's `row`, any `id`, and the columns that
#'   place it; `amount`, a numeric vector; `at` as a date, a number or `NULL`; and `weighted`, a
#'   flag that is `FALSE` where no amount was found.
#' @noRd
valued_lives <- function(portfolio, tables, at, amount) {
  if (!is.data.frame(portfolio) || !nrow(portfolio)) {
    stop_argument(portfolio, "a portfolio or a data frame, with rows", "portfolio")
  }
  metas <- lapply(tables, frame_meta)
  axes <- placing_axes(tables)
  strata <- intersect(unlist(lapply(metas, `[[`, "strata")), names(portfolio))
  rows <- seq_len(nrow(portfolio))
  if (inherits(portfolio, "lexi_portfolio")) {
    at <- check_valuation_date(at, frame_meta(portfolio)$clock)
    for (table in tables) portfolio <- respell_like(portfolio, table, frame_meta(table)$strata)
    rows <- which(portfolio$entry <= at & (is.na(portfolio$exit) | portfolio$exit >= at))
    if (!length(rows)) {
      stop_lexi(c(
        "No record is in force at {format(at)}.", i = "Choose {.arg at} within the records' span."
      ), "range")
    }
    placed <- record_positions(take_rows(portfolio, rows), at, axes)
  } else {
    if (!is.null(at)) stop_argument(at, "NULL for a data frame, which gives ages as they are", "at")
    placed <- given_positions(portfolio, names(axes))
  }
  labels <- take_rows(.subset(portfolio, union(intersect("id", names(portfolio)), strata)), rows)
  list(
    records = new_frame(c(list(row = rows), labels, placed)),
    amount = valued_amounts(portfolio, amount, rows), at = at,
    weighted = !is.null(amount %||% portfolio[["amount"]])
  )
}

#' @param at Any value.
#' @param clock String: `"date"` or `"numeric"`.
#' @return A date or a number, to suit the clock.
#' @noRd
check_valuation_date <- function(at, clock) {
  if (clock == "date") new_date(check_day(at)) else check_number(at)
}

#' @param records Data frame, rows of a portfolio.
#' @param at A date or a number.
#' @param axes Named list of records from `new_axis()`.
#' @return Named list, each record's place on each axis; ages and durations are fractional.
#' @noRd
record_positions <- function(records, at, axes) {
  if (is.null(records[["birth"]]) && any(c("age", "entry_age", "birth_year") %in% names(axes))) {
    stop_lexi(c(
      "The table varies with age, and {.arg portfolio} has no dates of birth.",
      i = "Name their column as {.arg birth} when you make the portfolio."
    ), "column")
  }
  now <- rep(as.numeric(at), nrow(records))
  earliest <- min(as.numeric(records[["birth"]]), as.numeric(records$origin))
  months <- if (inherits(at, "Date")) month_starts(earliest - 366, now[1L] + 2 * 366)
  lapply(axes, function(axis) {
    period <- record_period(axis, records, now, months)
    lived <- axis$runs && axis$origin != "calendar"
    if (lived) period$index + pmax(1 - (period$end - now) / period$days, 0) else period$index
  })
}

#' @param tables List of `lexi_table`s.
#' @return Named list, the records of the axes on which a life must be placed in them.
#' @noRd
placing_axes <- function(tables) {
  axes <- do.call(c, lapply(unname(tables), function(table) {
    meta <- frame_meta(table)
    axis_records(meta)[intersect(meta$by, c(moving_axes(table), fixed_table_axes))]
  }))
  axes[!duplicated(names(axes))]
}

#' @param lives Data frame.
#' @param axes Character vector.
#' @return Named list, its columns that give these axes or from which they follow.
#' @noRd
given_positions <- function(lives, axes) {
  given <- intersect(table_axes, names(lives))
  # One life may be taken to have just entered, but never a whole portfolio.
  if ("duration" %in% axes &&
    sum(c("age", "entry_age") %in% given) < 2L && !all(axes %in% given)) {
    check_columns("duration", lives, "portfolio")
  }
  if (!length(given)) check_columns(axes, lives, "portfolio")
  columns <- .subset(lives, if (all(axes %in% given)) axes else given)
  for (axis in names(columns)) {
    check_rows(is.na(columns[[axis]]), sprintf("`%s` is missing", axis), "Fill or drop these rows.")
  }
  columns
}

#' @inheritParams portfolio_reserve
#' @param rows Integer vector, the rows that are valued.
#' @return Numeric vector, the benefit of each.
#' @noRd
valued_amounts <- function(portfolio, amount, rows) {
  amount <- amount %||% if ("amount" %in% names(portfolio)) "amount" else 1
  if (!is.character(amount)) {
    return(rep(as.numeric(check_number(amount, 0)), length(rows)))
  }
  values <- portfolio[[check_columns(check_string(amount), portfolio, "amount")]]
  if (!is.numeric(values)) stop_argument(values, "a numeric column", amount)
  check_rows(
    seq_along(values) %in% rows[!is_within(values[rows], 0, Inf, FALSE, FALSE)],
    sprintf("`%s` is missing or negative", amount), "Correct or drop these rows."
  )
  as.numeric(values[rows])
}

#' @param lives Named list from `valued_lives()`.
#' @param table A `lexi_table`.
#' @return Named list of the columns that place them in `table`, as `table_paths()` takes it.
#' @noRd
lives_for <- function(lives, table) {
  .subset(lives$records, intersect(names(lives$records), c(frame_meta(table)$strata, table_axes)))
}

#' @inheritParams lives_for
#' @param arg String, the name under which the user passed `table`.
#' @return Data frame of claims, as `claim_lines()` takes it.
#' @noRd
claims_for <- function(lives, table, arg) {
  claims <- place_lives(table, lives_for(lives, table), arg)
  whole <- floor(claims$duration + time_tolerance)
  claims$duration <- ifelse(claims$duration - whole < time_tolerance, whole, claims$duration)
  if (!is.null(claims[["entry_age"]])) claims$entry_age <- floor(claims$entry_age + time_tolerance)
  claims
}

#' @param claims Data frame from `claims_for()`.
#' @param end Numeric vector, the duration at which each one's cover ends; `NA` outside the table.
#' @inheritParams claims_for
#' @return `NULL`, invisibly, if the table has every claim; with a warning for those past its end.
#' @noRd
check_claims_covered <- function(claims, end, arg) {
  if (anyNA(end)) {
    claims$duration <- floor(claims$duration)
    stop_outside(take_rows(claims, is.na(end)), names(claims), arg)
  }
  past <- sum(claims$duration > end)
  if (past) {
    warn_lexi(c(
      "{past} open claim{?s} {?is/are} past the end of cover in {.arg {arg}}, and valued at 0.",
      i = "If benefits are still paid, use a table that runs longer."
    ), "range")
  }
}

#' @param meta Named list with `at` and `weighted`, as `valued_lives()` gives them.
#' @param count Number of records.
#' @param nouns Two strings, for one record and for several.
#' @return String such as "120 open claims at 2019-12-31".
#' @noRd
lives_phrase <- function(meta, count, nouns) {
  paste0(
    format_count(count), " ", nouns[1L + (count != 1L)],
    if (!is.null(meta[["at"]])) paste(" at", format(meta[["at"]])),
    if (!meta$weighted) ", with an amount of 1 each"
  )
}

#' @param x Numeric vector of amounts.
#' @return Character vector, in whole units unless they are all small.
#' @noRd
format_amount <- function(x) {
  format_count(x, if (max(abs(x), 0) < 1000) 2L else 0L)
}

#' @param at A date, a number of years or `NULL`.
#' @return Number, the share of its calendar year that has gone by; `NULL` for `NULL`.
#' @noRd
share_of_year <- function(at) {
  if (!is.null(at)) {
    now <- as.numeric(at)
    months <- if (inherits(at, "Date")) month_starts(now, now + 2 * 366)
    period <- record_period(new_axis("year"), NULL, now, months)
    max(1 - (period$end - now) / period$days, 0)
  }
}
