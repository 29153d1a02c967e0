# What drivers do to values on the way, and how each is undone or told.

#' @param connection A `DBIConnection`.
#' @return A copy of it that gives 64-bit integers whole, whatever the user's own is set to do.
#' @noRd
with_whole_integers <- function(connection) {
  if (inherits(connection, c("SQLiteConnection", "PqConnection", "MariaDBConnection"))) {
    if (methods::.hasSlot(connection, "bigint")) connection@bigint <- "integer64"
  }
  connection
}

#' RMariaDB turns 1961-00-00 into a true date of the year before, which leaves no trace
#'
#' @param frame Data frame from `fetch_batch()`, perhaps of no rows.
#' @inheritParams with_whole_integers
#' @return Character vector, the columns of a table that are to be read as text from the start.
#' @noRd
misread_types <- function(frame, connection) {
  names(frame)[inherits(connection, "MariaDBConnection") & vapply(frame, inherits, NA, "Date")]
}

#' @param fetch Function that gives the next data frame from `fetch_batch()`.
#' @inheritParams with_whole_integers
#' @param columns Character vector, those to keep.
#' @param recast Character vector, those that `select_columns()` has recast; `NULL` if it cannot.
#' @param tell Flag: warn of values that may have changed on the way.
#' @return Function that gives the next data frame of `columns`, or signals `lexigrad_misread` with
#'   the `columns` that should be recast too.
#' @noRd
column_reader <- function(fetch, connection, columns, recast, tell) {
  system <- database_system(connection)
  spelt <- system != "sqlite" & columns %in% recast
  told <- recast
  function() {
    frame <- fetch()
    if (!nrow(frame)) {
      return(new_frame(list()))
    }
    places <- fetched_places(frame, columns)
    values <- rlang::set_names(.subset(frame, places), columns)
    types <- as.character(attr(frame, "types"))[places]
    faults <- unlist(Map(misreading, values, types, list(connection), !is.null(recast)))
    faults <- faults[!names(faults) %in% told]
    # After a part without values, RSQLite holds a column to its declared type: DATE to numbers.
    mixed <- intersect(attr(frame, "mixed"), columns)
    misread <- setdiff(if (system == "sqlite") mixed else names(faults), recast)
    if (length(misread) && !is.null(recast)) {
      rlang::signal("", "lexigrad_misread", columns = misread)
    }
    check_unmixed(mixed)
    if (tell) warn_misread(faults, connection)
    told <<- c(told, names(faults))
    values <- lapply(values, portable_column, system)
    new_frame(replace(values, spelt, lapply(values[spelt], retyped)))
  }
}

#' @param frame Data frame from `fetch_batch()`.
#' @inheritParams column_reader
#' @return Integer vector, the place of each of `columns`, which may repeat a name.
#' @noRd
fetched_places <- function(frame, columns) {
  places <- match(make.unique(columns), make.unique(names(frame)))
  if (anyNA(places)) {
    stop_lexi(c(
      "The query no longer gives {.val {columns[is.na(places)]}}.",
      i = "Call {.fn open_portfolio} again."
    ), "database")
  }
  places
}

#' @param mixed Character vector, columns whose odd values SQLite's driver has changed.
#' @return `NULL`, invisibly, if there is none.
#' @noRd
check_unmixed <- function(mixed) {
  if (length(mixed)) {
    stop_lexi(c(
      "Column {.val {mixed[1L]}} is of mixed type, and SQLite's driver would change its values.",
      i = "Select it in a {.arg query} as {.code CAST({mixed[1L]} AS TEXT) AS {mixed[1L]}}."
    ), "database")
  }
}

#' @param x Vector, a column from a driver.
#' @param type String, its type as RPostgres or odbc names it; or `NA`.
#' @inheritParams with_whole_integers
#' @param wary Flag: a doubt costs only a second reading, so a faint one counts.
#' @return String, why `x` may not be what the database holds; or `NULL`.
#' @noRd
misreading <- function(x, type, connection, wary) {
  if (type %in% "money") {
    "is of type money, which RPostgres does not read"
  } else if (type %in% "-5" && is.integer(x)) {
    "is cut to 32 bits by the connection's `bigint`, so that any larger value is wrong"
  } else if (inherits(x, "Date")) {
    if (may_be_infinite(x, connection)) "has dates that may be the driver's misreading of infinity"
  } else if (is.double(x) && !is.object(x)) {
    if (any(abs(x) >= 2^53 & is.finite(x))) {
      "has more digits than the driver keeps, so different values may have become one"
    }
  } else if (wary && inherits(connection, "MariaDBConnection") && is.numeric(x)) {
    if (any(x < 0, na.rm = TRUE)) "may be unsigned, and too large for the driver"
  }
}

#' @param dates `Date` vector.
#' @inheritParams with_whole_integers
#' @return Flag: one is what a driver makes of PostgreSQL's infinities. For psqlODBC that is today;
#'   RPostgres takes their letters for digits.
#' @noRd
may_be_infinite <- function(dates, connection) {
  days <- unclass(dates)
  if (inherits(connection, "PqConnection")) {
    return(any(days > day_limits[2L] | (days > 5e5 & days < 6e5), na.rm = TRUE))
  }
  inherits(connection, "OdbcConnection") && any(days %in% (unclass(Sys.Date()) - 0:1)) &&
    database_system(connection) == "postgresql"
}

#' @param faults Character vector from `misreading()`, named by column.
#' @inheritParams with_whole_integers
#' @return `NULL`, invisibly.
#' @noRd
warn_misread <- function(faults, connection) {
  for (name in names(faults)) {
    warn_lexi(c(
      "Column {.val {name}} {faults[[name]]}.",
      i = "Select it in a {.arg query} as
           {.code CAST({name} AS {text_type(connection)}) AS {name}}."
    ), "database")
  }
}

#' @param text Character vector, numbers or dates that the server has spelt out.
#' @return Them in their own type if it holds them all exactly; otherwise `text`.
#' @noRd
retyped <- function(text) {
  values <- unique(text)
  codes <- match(text, values)
  values[values %in% "0000-00-00"] <- NA
  given <- values[!is.na(values)]
  if (all(grepl("^-?[0-9]{1,15}([.][0-9]+)?$", given))) {
    return(utils::type.convert(values, as.is = TRUE)[codes])
  }
  days <- as.Date(replace(values, nchar(values) != 10L, NA), "%Y-%m-%d")
  days[values %in% "infinity"] <- .Date(Inf)
  if (identical(is.na(days), is.na(values))) {
    return(days[codes])
  }
  replace(values, values %in% "infinity", "9999-12-31")[codes]
}

#' @inheritParams misreading
#' @param system String from `database_system()`.
#' @return `x` in a form that means the same on a worker without the driver or bit64, or in another
#'   time zone; text without the padding of a `CHAR` column.
#' @noRd
portable_column <- function(x, system = "other") {
  if (is.character(x) && system != "sqlite") {
    x <- database_text(unclass(x))
    padded <- which(endsWith(x, " "))
    if (length(padded)) x[padded] <- sub(" +$", "", x[padded], perl = TRUE)
    return(x)
  }
  if (system == "mysql" && inherits(x, c("Date", "POSIXct"))) {
    # The date 0000-00-00 stands for none, and comes as a day before the year 1.
    x[which(as.double(x) / (if (inherits(x, "Date")) 1 else 86400) < day_limits[1L] - 300)] <- NA
  }
  if (system == "postgresql" && inherits(x, "POSIXct")) {
    # RPostgres takes the letters of "infinity" for digits.
    x[which(as.double(x) > (day_limits[2L] + 2) * 86400)] <- .POSIXct(day_limits[2L] * 86400)
  }
  if (inherits(x, "POSIXct") && !nzchar(attr(x, "tzone")[1L] %||% "")) {
    if (any(unclass(x) %% 86400 != 0, na.rm = TRUE)) {
      attr(x, "tzone") <- stats::na.omit(c(suppressWarnings(Sys.timezone()), ""))[1L]
    }
  }
  narrow_integers(x)
}
