# SQLite has no dates. R writes them as numbers and most other programs as text, and every number
# sorts before any text: a date bound in the wrong form passes all rows or none, without an error.
# What a date is compared with can be any expression, so the query itself is asked.

#' @param connection A `DBIConnection`.
#' @param statement Named list from `new_statement()`.
#' @inheritParams describe_database
#' @return `statement`; for SQLite, with each date in the form to which its rows respond.
#' @noRd
settle_sqlite_dates <- function(connection, statement, dating) {
  values <- statement$values
  dated <- which(vapply(values, function(x) inherits(x, c("Date", "POSIXct")) && !is.na(x), NA))
  if (!length(dated) || database_system(connection) != "sqlite") {
    return(statement)
  }
  roles <- beside_columns(statement$sql, values, dating$columns)[dated]
  origins <- roles * (dating$origin %||% 0)
  written <- function(forms) {
    replace(values, dated, Map(date_in_form, values[dated], forms, origins))
  }
  digest <- function(values, whole) {
    digest_rows(connection, new_statement(statement$sql, values), whole)
  }
  # A query that draws rows at random seems to respond to anything.
  steady <- all(vapply(c("number", "text"), function(form) {
    digest(written(form), FALSE)$hash == digest(written(form), FALSE)$hash
  }, NA))
  forms <- rep(NA_character_, length(dated))
  # One date in the wrong form can hide the effect of another, so each is tried beside both.
  rounds <- expand.grid(others = c("number", "text"), whole = c(FALSE, FALSE, TRUE))
  for (round in seq_len(nrow(rounds) * steady)) {
    for (k in which(is.na(forms))) {
      beside <- written(replace(forms, is.na(forms), as.character(rounds$others[round])))
      forms[k] <- responsive_form(values[[dated[k]]], origins[k], function(value) {
        digest(replace(beside, dated[k], list(value)), rounds$whole[round])
      })
    }
  }
  # In `COALESCE(exit, ?day) >= ?day`, the first responded to a number only as the second was one.
  for (k in which(forms %in% "number" & "text" %in% forms)) {
    beside <- written(replace(forms, is.na(forms), "text"))
    between <- rows_between(connection, new_statement(statement$sql, beside), dated[k])
    if (between("!", ":") > 0) forms[k] <- "text"
  }
  # As in `?day IS NULL OR entry >= ?day`, a value need not matter wherever it stands.
  known <- !is.na(forms)
  forms[!known] <- forms[known][match(values[dated][!known], values[dated][known])]
  if (anyNA(forms)) warn_date_form(values[dated][is.na(forms)][[1L]], steady)
  statement$values <- written(replace(forms, is.na(forms), if (steady) "number" else "text"))
  if (anyNA(forms)) {
    return(statement)
  }
  match_sqlite_rows(connection, statement, values, dated, roles, dating$origin)
}

#' @inheritParams settle_sqlite_dates
#' @param given List, the values of `statement` as the user gave them.
#' @param dated Integer vector, the places of the dates among them.
#' @param roles Logical vector: the date is compared with the column of a role.
#' @inheritParams counted_otherwise
#' @return `statement`, with its dates spelt as the rows spell them; or a warning.
#' @noRd
match_sqlite_rows <- function(connection, statement, given, dated, roles, origin) {
  # One bound of a range can hide the rows from the other, until it is spelt rightly itself.
  for (k in rep(seq_along(dated), min(length(dated), 2L))) {
    place <- dated[k]
    x <- given[[place]]
    between <- rows_between(connection, statement, place)
    if (is.character(statement$values[[place]])) {
      if (is_year_not_first(between)) {
        warn_date_order(x)
        break
      }
      statement$values[[place]] <- spelt_like_rows(x, between)
    } else if (!roles[k] || is.null(origin) || !inherits(x, "Date")) {
      other <- counted_otherwise(x, between, origin)
      if (!is.null(other)) {
        warn_date_count(x, other)
        break
      }
    }
  }
  statement
}

#' @inheritParams date_in_form
#' @param digest Function of a value to bind in the place of `x`, which gives `digest_rows()`.
#' @return String, the form that the query needs; `NA` if neither changes its rows.
#' @noRd
responsive_form <- function(x, origin, digest) {
  text <- date_in_form(x, "text")
  number <- date_in_form(x, "number", origin)
  as_text <- digest(text)
  as_number <- digest(number)
  # As in `COALESCE(exit, ?day)`, the wrong form may mix the types of a column.
  if (as_text$mixed != as_number$mixed) {
    return(if (as_text$mixed < as_number$mixed) "text" else "number")
  }
  differ <- function(first, second) digest(first)$hash != digest(second)$hash
  # Each pair is one number in arithmetic. The first lies on both sides of all dates as text; the
  # others are a date and what is none.
  if (differ("!", ":")) {
    return("text")
  }
  for (date in c(text, "0001-01-01", "9999-12-31")) {
    if (differ(date, sub("-.*", "-x", date))) {
      return("text")
    }
  }
  far <- 1e5 * units_in_day(x)
  if (differ(number, far) || differ(number, -far)) "number" else NA_character_
}

#' @inheritParams settle_sqlite_dates
#' @param whole Flag: read all the rows, and not just the first.
#' @return Named list: a `hash` of the rows, and the number of `mixed` columns among them.
#' @noRd
digest_rows <- function(connection, statement, whole) {
  suppressWarnings(read_statement(connection, statement, if (whole) 1e5L else 1e3L, function(get) {
    digest <- list(hash = "", mixed = 0L)
    while (nrow(frame <- get())) {
      digest$hash <- rlang::hash(list(digest$hash, frame))
      digest$mixed <- max(digest$mixed, length(attr(frame, "mixed")))
      if (!whole) break
    }
    digest
  }))
}

#' @inheritParams date_in_form
#' @param steady Flag: the query gives the same rows each time.
#' @return `NULL`, invisibly.
#' @noRd
warn_date_form <- function(x, steady) {
  warn_lexi(c(
    if (steady) {
      "The date {format(x)} in {.arg params} changes no row, whether as a number or as text."
    } else {
      "The query's rows vary, so it cannot show whether {format(x)} should be text, as was assumed."
    },
    i = "SQLite has no dates. Give the value as its column holds it, such as
         {.val {date_in_form(x, 'text')}}, or {date_in_form(x, 'number')} if R wrote it."
  ), "database")
}

#' @inheritParams date_in_form
#' @return `NULL`, invisibly.
#' @noRd
warn_date_order <- function(x) {
  warn_lexi(c(
    "The date {format(x)} in {.arg params} is compared with text that does not start with the year,
     so the query selects the wrong rows.",
    i = "SQLite compares text letter by letter. For a column {.code d} like 31/12/2020, compare
         {.code substr(d, 7, 4) || '-' || substr(d, 4, 2) || '-' || substr(d, 1, 2)}."
  ), "database")
}

#' @inheritParams date_in_form
#' @param other Number from `counted_otherwise()`.
#' @return `NULL`, invisibly.
#' @noRd
warn_date_count <- function(x, other) {
  warn_lexi(c(
    "The date {format(x)} in {.arg params} is sent as {as.double(x)}, but is compared with numbers
     that may count otherwise, so the query may select the wrong rows.",
    i = "Give the number yourself: {other} if they are days from their own origin, or
         {as.double(x)} if they count as R does."
  ), "database")
}
