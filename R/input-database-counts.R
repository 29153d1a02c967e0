# A date in SQLite may be of the right type and yet be written unlike its column. How many rows a
# query gives for chosen values shows where the compared values lie, whatever expression makes them.

#' @inheritParams date_in_form
#' @return Number: what R counts `x` in, to a day.
#' @noRd
units_in_day <- function(x) {
  if (inherits(x, "Date")) 1 else 86400
}

#' @param x `Date` or `POSIXct`, one value.
#' @param form String, `"number"` or `"text"`.
#' @param origin Number, the day from which a number counts.
#' @return Number, as RSQLite writes `x`; or string, as SQLite's own functions do.
#' @noRd
date_in_form <- function(x, form, origin = 0) {
  if (form == "number") {
    return(as.double(x) - origin * units_in_day(x))
  }
  if (inherits(x, "Date")) format(x) else format(x, "%Y-%m-%d %H:%M:%S", tz = "UTC")
}

#' @inheritParams read_statement
#' @param place Integer, that of one of the statement's values.
#' @return Function of two values for that place: how many rows come or go between them.
#' @noRd
rows_between <- function(connection, statement, place) {
  sql <- paste0("SELECT count(*) FROM (", statement$sql, "\n)")
  counts <- list()
  count <- function(value) {
    key <- rlang::hash(value)
    counts[[key]] <<- counts[[key]] %||% as.double(fetch_first(
      connection, new_statement(sql, replace(statement$values, place, list(value))), 1L
    )[[1L]])
    counts[[key]]
  }
  function(from, to) abs(count(to) - count(from))
}

#' Each probe ends in a mark, so that SQLite takes it neither for a number nor for a date
#'
#' @inheritParams date_in_form
#' @param between Function from `rows_between()`.
#' @return String, `x` as the compared text would spell it.
#' @noRd
spelt_like_rows <- function(x, between) {
  plain <- date_in_form(x, "text")
  starting <- function(first, last = first) between(paste0(first, "!"), paste0(last, "~"))
  year <- substr(plain, 1L, 4L)
  day <- substr(plain, 1L, 10L)
  if (starting(paste0(year, "."), paste0(year, "1")) > 0) {
    marks <- c("-", "/", ".", "")
    rows <- mapply(starting, paste0(year, c(marks[-4L], "0")), paste0(year, c(marks[-4L], "1")))
    # Rows of that very day may have it from another parameter.
    rows[1L] <- rows[1L] - between(just_before(day), paste0(day, "~"))
    day <- gsub("-", marks[which.max(rows)], day, fixed = TRUE)
  }
  clock <- if (inherits(x, "Date")) "00:00:00" else substring(plain, 12L)
  gap <- Find(function(gap) starting(paste0(day, gap)) > 0, c(" ", "T"))
  # Only the very same text is both at least and at most that of a row.
  held <- if (!is.null(gap)) {
    held_text(paste0(day, gap, clock), between) %||%
      if (endsWith(clock, ":00")) held_text(paste0(day, gap, substr(clock, 1L, 5L)), between, NULL)
  }
  alone <- inherits(x, "Date") || (clock == "00:00:00" && between(day, paste0(day, "\t")) > 0)
  held %||% if (alone) day else paste0(day, gap %||% " ", clock)
}

#' @param text String.
#' @return String that sorts before it, and after any other date that does.
#' @noRd
just_before <- function(text) {
  codes <- utf8ToInt(text)
  paste0(intToUtf8(codes - (seq_along(codes) == length(codes))), "~")
}

#' @param start String.
#' @inheritParams spelt_like_rows
#' @param letters Character vector, what may follow it: a fraction of a second, and a zone.
#' @return String, one of the compared texts that has this `start`; or `NULL`.
#' @noRd
held_text <- function(start, between, letters = strsplit("0.Z+-: UTC123456789", "")[[1L]]) {
  reaches <- function(text, end) between(just_before(text), paste0(text, end)) > 0
  while (nchar(start) < 40L && reaches(start, "~")) {
    if (reaches(start, "\t")) {
      return(start)
    }
    start <- Find(function(text) reaches(text, "~"), sprintf("%s%s", start, letters))
    if (is.null(start)) break
  }
  NULL
}

#' @inheritParams spelt_like_rows
#' @return Flag: more than a stray few of the compared texts start as no year does.
#' @noRd
is_year_not_first <- function(between) {
  odd <- between("01!", "09~") + between("11!", "174~") + between("301!", "46~")
  odd > 0 && odd > 0.05 * between("!", "~")
}

#' @inheritParams spelt_like_rows
#' @param origin Integer, the day from which the portfolio's numbers count; or `NULL`.
#' @return Number, `x` as the compared numbers seem to count it; `NULL` if that is as R does.
#' @noRd
counted_otherwise <- function(x, between, origin) {
  own <- as.double(x)
  serials <- -25569
  stated <- !is.null(origin) && origin != 0L
  other <- own / units_in_day(x) - if (stated) origin else serials
  if (!inherits(x, "Date")) {
    days <- between(-1e5, 1e5) > 0.5 * between(-1e12, 1e12)
    return(if (days) own / 86400 - (origin %||% 0))
  }
  splits <- function(value) between(-1e5, value) > 0 && between(value, 1e5) > 0
  doubtful <- if (stated) {
    between(own, other) > 0 && (splits(other) || !splits(own))
  } else {
    # As R counts, all would lie after 2040.
    own < -serials && between(-1e5, -serials) == 0 && splits(other)
  }
  if (doubtful) other
}

#' @param sql String, a query with SQLite's placeholders.
#' @param values List, one for each.
#' @param columns Character vector of names.
#' @return Logical vector: the value is compared with one of `columns` as the table stores it.
#' @noRd
beside_columns <- function(sql, values, columns) {
  found <- gregexpr("[?:$@]\\w*", bare_sql(sql, "sqlite"), perl = TRUE)[[1L]]
  ends <- found + attr(found, "match.length")
  places <- seq_along(values)
  if (rlang::is_named(values)) places <- match(names(values), substring(sql, found + 1L, ends - 1L))
  named <- sprintf("[\"`[]?(?<!\\w)\\Q%s\\E(?!\\w)[]\"`]?", columns)
  has <- function(pattern, text) grepl(paste0("(?is)", pattern), text, perl = TRUE)
  # A column that the query makes under the same name may count from anywhere.
  named <- named[!vapply(paste0("(\\bAS\\s|\\))\\s*", named), has, NA, sql)]
  column <- sprintf("([\\w\"`]+\\.)?(%s)", paste(c(named, "(?!)"), collapse = "|"))
  sign <- "\\s*[<>=!]{1,2}\\s*"
  mark <- "[?:$@]\\w*"
  words <- sprintf(
    "\\s+(NOT\\s+)?(BETWEEN\\s+(%1$s\\s+AND\\s+)?|IN\\s*\\((\\s*%1$s\\s*,)*\\s*)", mark
  )
  opens <- "(\\b(WHERE|AND|OR|NOT|ON|WHEN|HAVING)\\b|\\()\\s*"
  closes <- "\\s*+(?![-+*/%|(])"
  before <- substring(sql, 1L, found[places] - 1L)
  after <- substring(sql, ends[places])
  has(paste0(opens, column, "(", sign, "|", words, ")$"), before) |
    has(paste0("^(", sign, "|\\s+BETWEEN\\s+)", column, closes), after)
}
