# Rows come by the four calls that DBI guarantees: send, fetch, ask if that was all, and clear.

#' @param sql String.
#' @param values List of single values for the driver to bind.
#' @param unused Flag: the user's parameters have no place in it.
#' @return Named list of the arguments.
#' @noRd
new_statement <- function(sql, values = list(), unused = FALSE) {
  list(sql = sql, values = values, unused = unused)
}

#' @param connection A `DBIConnection`.
#' @param statement Named list from `new_statement()`.
#' @param rows Integer, the most rows to fetch at once.
#' @param use Function of a function, which gives the next data frame as the driver made it: one of
#'   no rows at the end.
#' @return The value of `use`.
#' @noRd
read_statement <- function(connection, statement, rows, use) {
  if (database_system(connection) != "postgresql") {
    return(read_result(connection, statement, rows, use))
  }
  # RPostgres streams. RPostgreSQL and psqlODBC would hold the whole result in this process.
  streams <- inherits(connection, "PqConnection")
  read <- if (streams) read_result else read_cursor
  in_own_transaction(connection, !streams, read(connection, statement, rows, use))
}

#' @inheritParams read_statement
#' @return Data frame, the first that `statement` gives.
#' @noRd
fetch_first <- function(connection, statement, rows) {
  read_statement(connection, statement, rows, function(fetch) fetch())
}

#' @inheritParams read_statement
#' @param send Function, DBI's for a query or for a statement without rows.
#' @param use Function of a `DBIResult`.
#' @return The value of `use`. The result is cleared, whatever happens.
#' @noRd
with_result <- function(connection, statement, send, use) {
  result <- NULL
  on.exit(if (!is.null(result)) tidy_up(DBI::dbClearResult(result)))
  result <- in_database(send(connection, statement$sql))
  if (length(statement$values)) in_database(DBI::dbBind(result, statement$values))
  use(result)
}

#' @inherit read_statement
#' @noRd
read_result <- function(connection, statement, rows, use) {
  with_result(connection, statement, DBI::dbSendQuery, function(result) {
    completed <- function() isTRUE(as.logical(in_database(DBI::dbHasCompleted(result))))
    # Some drivers say so from the start, and then only an empty batch marks the end.
    trusted <- !completed()
    ended <- FALSE
    use(function() {
      if (ended) {
        return(new_frame(list()))
      }
      for (attempt in 1:100) {
        frame <- fetch_batch(result, rows)
        ended <<- (trusted || !nrow(frame)) && completed()
        if (ended || nrow(frame)) {
          return(frame)
        }
      }
      stop_lexi(c(
        "The database gives no more rows, but does not say that it has given them all.",
        i = "Connect again. If it recurs, export the records to a file."
      ), "database")
    })
  })
}

#' @param result A `DBIResult`.
#' @inheritParams read_statement
#' @return Data frame, with two attributes: `mixed`, the columns in which SQLite has changed
#'   values to the type of others; and `types`, their types on the server where they matter.
#' @noRd
fetch_batch <- function(result, rows) {
  mixed <- character()
  note <- function(warning) {
    said <- conditionMessage(warning)
    if (grepl("^Column `.*`: mixed type", said)) {
      mixed <<- c(mixed, sub("^Column `(.*)`: mixed type.*", "\\1", said))
      invokeRestart("muffleWarning")
    }
  }
  in_database({
    typed <- inherits(result, c("PqResult", "OdbcResult"))
    about <- if (typed) tryCatch(DBI::dbColumnInfo(result), error = function(error) NULL)
    frame <- withCallingHandlers(DBI::dbFetch(result, n = rows), warning = note)
    if (!is.data.frame(frame)) stop("the driver gave no table of rows.")
    # As SQLite itself names the columns of a join, so that a name means the first that has it.
    if (inherits(result, "SQLiteResult")) names(frame) <- make.unique(names(frame), ":")
    structure(frame, mixed = mixed, types = about[[".typname"]] %||% about[["type"]])
  })
}

#' @inherit read_statement
#' @noRd
read_cursor <- function(connection, statement, rows, use) {
  cursor <- basename(tempfile("lexigrad_"))
  execute_sql(connection, paste("DECLARE", cursor, "NO SCROLL CURSOR FOR", statement$sql),
          statement$values)
  use(function() ask_database(connection, sprintf("FETCH FORWARD %d FROM %s", rows, cursor)))
}

#' @inheritParams read_statement
#' @inheritParams new_statement
#' @return `NULL`.
#' @noRd
execute_sql <- function(connection, sql, values = list()) {
  # psqlODBC cannot prepare even a rollback in a transaction that has failed.
  direct <- inherits(connection, "OdbcConnection") && !length(values)
  send <- function(...) DBI::dbSendStatement(..., immediate = TRUE)
  with_result(connection, new_statement(sql, values), if (direct) send else DBI::dbSendStatement, c)
  NULL
}

#' @inheritParams execute
#' @return Data frame, all the rows.
#' @noRd
ask_database <- function(connection, sql) {
  read_result(connection, new_statement(sql), -1L, function(fetch) fetch())
}

#' Keep a read of PostgreSQL apart from the user's transaction
#'
#' There any error, and any query that is cleared before its end, would undo all the user's work.
#' Rolling back also closes a cursor and restores the settings.
#'
#' @inheritParams read_statement
#' @param needed Flag: `code` needs a transaction, even if the user has none.
#' @param code Expression.
#' @return The value of `code`.
#' @noRd
in_own_transaction <- function(connection, needed, code) {
  # A local setting outlives its statement only in a transaction.
  ask_database(connection, "SELECT set_config('lexigrad.within', 'yes', true)")
  within <- ask_database(connection, "SELECT current_setting('lexigrad.within')")[[1L]] %in% "yes"
  if (!within && !needed) {
    return(code)
  }
  savepoint <- function(verb) execute_sql(connection, paste(verb, "SAVEPOINT lexigrad"))
  suspendInterrupts(if (within) {
    savepoint("")
    on.exit(tidy_up(lapply(c("ROLLBACK TO", "RELEASE"), savepoint)))
  } else if (inherits(connection, "OdbcConnection")) {
    # Unless it is told, psqlODBC commits after each statement.
    in_database(DBI::dbBegin(connection))
    on.exit(tidy_up(DBI::dbRollback(connection)))
  } else {
    # RPostgreSQL's dbBegin() would only print its error.
    execute_sql(connection, "BEGIN")
    on.exit(tidy_up(execute_sql(connection, "ROLLBACK")))
  })
  if (inherits(connection, "PostgreSQLConnection")) {
    # RPostgreSQL takes dates to be year first, and text to be in R's encoding, without asking.
    execute_sql(connection, "SET LOCAL DateStyle = ISO")
    ask_database(connection, paste(
      "SELECT set_config('client_encoding', 'UTF8', true)",
      "WHERE current_setting('server_encoding') <> 'SQL_ASCII'"
    ))
  }
  code
}
