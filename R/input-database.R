# Connections stay in this session, under a key that is all a portfolio holds of them. So does the
# text of a query, which may have secrets of its own.
open_databases <- new.env(parent = emptyenv())

#' @param source Any value, as in `open_portfolio()`.
#' @return Flag: it is a connection, a pool of them, or a lazy table from dbplyr.
#' @noRd
is_database <- function(source) {
  inherits(source, c("DBIConnection", "Pool", "tbl_lazy"))
}

#' @param connection A `DBIConnection`.
#' @param table,query,params Any values, as in `open_portfolio()`.
#' @return A source (see `describe_file()`), with the `key` of its connection.
#' @noRd
describe_database <- function(connection, table, query, params) {
  need_package("DBI", "read a database")
  if (is.null(table) == is.null(query)) {
    stop_lexi("With a connection, give either {.arg table} or {.arg query}.", "argument")
  }
  from <- if (is.null(query)) {
    quote_table(connection, table, params)
  } else {
    quote_query(connection, query, params)
  }
  source <- list(
    format = "database", key = paste(Sys.getpid(), basename(tempfile("")), as.double(Sys.time())),
    label = if (is.null(query)) paste("table", from) else "the query",
    driver = class(connection)[1L]
  )
  source$names <- names(ask_database(connection, paste("SELECT * FROM", from, "WHERE 0 = 1")))
  assign(source$key, list(connection = connection, from = from), open_databases)
  # SQLite needs no password, so another session can open the file for itself.
  if (inherits(connection, "SQLiteConnection") && file.exists(connection@dbname)) {
    source$sqlite <- list(
      file = normalizePath(connection@dbname), from = from, extended = connection@extended_types
    )
  }
  source
}

#' @inheritParams describe_database
#' @return String of SQL that can follow `FROM`.
#' @noRd
quote_table <- function(connection, table, params) {
  if (!inherits(table, "Id")) check_string(table)
  if (!is.null(params)) stop_lexi("{.arg params} needs a {.arg query}.", "argument")
  as.character(in_database(DBI::dbQuoteIdentifier(connection, table)))
}

#' @inherit quote_table
#' @noRd
quote_query <- function(connection, query, params) {
  if (!is.character(query) || length(query) != 1L || is.na(query)) {
    stop_lexi("{.arg query} must be one string.", "argument")
  }
  if (!is.null(params)) {
    if (!is.vector(params) || !all(lengths(params) == 1L)) {
      stop_lexi("{.arg params} must be a list of single values.", "argument")
    }
    query <- in_database(DBI::sqlInterpolate(connection, query, .dots = as.list(params)))
  }
  # The line end closes a comment on the query's last line.
  paste0("(", sub("[;[:space:]]+$", "", as.character(query)), "\n) lexigrad_records")
}

#' @param code Expression that calls a driver.
#' @return The value of `code`. Its error becomes one of ours, without any password. So does
#'   SQLite's warning that it has turned the odd values of a column into zeros.
#' @noRd
in_database <- function(code) {
  mixed <- function(warning) {
    if (grepl("mixed type", conditionMessage(warning), fixed = TRUE)) {
      stop(sub(", coercing.*", ". CAST it to one type in a query.", conditionMessage(warning)))
    }
  }
  tryCatch(withCallingHandlers(code, warning = mixed), error = function(error) {
    said <- gsub("(://[^:/@ ]*:)[^ ]*@", "\\1...@", conditionMessage(error))
    said <- gsub("(?im)\\b(password|passwd|pwd)( *[=:']).*$", "\\1 ...", said, perl = TRUE)
    stop_lexi(c(
      "The database could not be read.",
      x = "{trimws(said)}", i = "Check the table or the query, and that the connection is open."
    ), "database")
  })
}

#' Some drivers' `dbGetQuery()` prints an error and returns `NULL`
#'
#' @inheritParams describe_database
#' @param sql String.
#' @param fetch Flag: the statement gives rows.
#' @return Data frame, or `NULL`.
#' @noRd
ask_database <- function(connection, sql, fetch = TRUE) {
  result <- in_database((if (fetch) DBI::dbSendQuery else DBI::dbSendStatement)(connection, sql))
  on.exit(DBI::dbClearResult(result))
  if (fetch) in_database(DBI::dbFetch(result, n = -1L))
}

#' @inheritParams describe_database
#' @return String, how to keep the driver from holding a whole result: a `"cursor"` on the server,
#'   a `"fetch"` where it is known to stream, or else `"pages"`.
#' @noRd
fetch_method <- function(connection) {
  system <- if (inherits(connection, "OdbcConnection")) DBI::dbGetInfo(connection)$dbms.name
  known <- paste(c(methods::is(connection), system), collapse = " ")
  if (grepl("PqConnection|PostgreSQL", known)) {
    "cursor"
  } else if (grepl("SQLite|SQL Server|Oracle|DB2", known)) {
    "fetch"
  } else {
    "pages"
  }
}

#' Read a table or a query a part at a time
#'
#' @param source Named list from `describe_database()`.
#' @param columns Character vector of those to read.
#' @param rows Number of rows in a part.
#' @param use Function of a function, which gives the next data frame: one of no rows at the end.
#' @param once Flag: only the first is wanted.
#' @return The value of `use`.
#' @noRd
read_database <- function(source, columns, rows, use, once = FALSE) {
  database <- open_databases[[source$key]]
  if (is.null(database)) {
    database <- reopen_database(source)
    on.exit(DBI::dbDisconnect(database$connection))
  }
  connection <- database$connection
  quoted <- in_database(DBI::dbQuoteIdentifier(connection, columns))
  sql <- paste("SELECT", toString(as.character(quoted)), "FROM", database$from)
  rows <- ceiling(min(rows, max_part_cells / length(columns)))
  method <- fetch_method(connection)
  if (once && method != "fetch") {
    sql <- sprintf("%s LIMIT %.0f", sql, rows)
    method <- "fetch"
  }
  read <- switch(method, cursor = read_by_cursor, fetch = read_by_fetch, read_by_pages)
  read(connection, sql, length(columns), rows, function(fetch) {
    use(function() new_frame(lapply(fetch(), portable_column)))
  })
}

#' @inheritParams read_database
#' @return Named list: a new `connection`, and `from`, the SQL that names the records.
#' @noRd
reopen_database <- function(source) {
  sqlite <- source$sqlite
  if (is.null(sqlite)) {
    stop_lexi(c(
      "The connection to {source$label} belongs to another session.",
      i = "Connect, and call {.fn open_portfolio} again."
    ), "database")
  }
  need_package("RSQLite", "read an SQLite file")
  list(from = sqlite$from, connection = in_database(DBI::dbConnect(
    RSQLite::SQLite(), sqlite$file,
    flags = RSQLite::SQLITE_RO, synchronous = NULL, extended_types = sqlite$extended
  )))
}

#' @param x Vector, a column from a driver.
#' @return `x` in a form that means the same on a worker without bit64, or in another time zone.
#' @noRd
portable_column <- function(x) {
  if (inherits(x, "POSIXct") && !nzchar(attr(x, "tzone")[1L] %||% "")) {
    if (any(unclass(x) %% 86400 != 0, na.rm = TRUE)) {
      attr(x, "tzone") <- stats::na.omit(c(suppressWarnings(Sys.timezone()), ""))[1L]
    }
  }
  narrow_integers(x)
}

#' @inheritParams ask_database
#' @param width Integer, the number of columns selected.
#' @inheritParams read_database
#' @return The value of `use`.
#' @noRd
read_by_fetch <- function(connection, sql, width, rows, use) {
  result <- in_database(DBI::dbSendQuery(connection, sql))
  on.exit(DBI::dbClearResult(result))
  use(function() in_database(DBI::dbFetch(result, n = rows)))
}

#' A cursor `WITH HOLD` needs no transaction, and so leaves the user's own alone
#'
#' @inherit read_by_fetch
#' @noRd
read_by_cursor <- function(connection, sql, width, rows, use) {
  cursor <- basename(tempfile("lexigrad_"))
  ask_database(connection, paste("DECLARE", cursor, "NO SCROLL CURSOR WITH HOLD FOR", sql), FALSE)
  on.exit(try(ask_database(connection, paste("CLOSE", cursor), FALSE), silent = TRUE))
  use(function() ask_database(connection, sprintf("FETCH FORWARD %.0f FROM %s", rows, cursor)))
}

#' Sorted by every column, rows that tie are alike, so pages neither miss nor repeat a record
#'
#' @inherit read_by_fetch
#' @noRd
read_by_pages <- function(connection, sql, width, rows, use) {
  count <- function() {
    as.double(
      ask_database(connection, paste0("SELECT COUNT(*) FROM (", sql, ") lexigrad_count"))[[1L]]
    )
  }
  total <- count()
  order <- if (total > rows) paste("ORDER BY", toString(seq_len(width))) else ""
  done <- 0
  use(function() {
    page <- ask_database(
      connection, sprintf("%s %s LIMIT %.0f OFFSET %.0f", sql, order, rows, done)
    )
    done <<- done + nrow(page)
    if (!nrow(page) && done != total) {
      stop_lexi(c(
        "The database gave {format_count(done)} rows after it had counted {format_count(total)}.",
        i = "It changed while it was read. Use a copy, or a transaction that sees no changes."
      ), "database")
    }
    page
  })
}
