# SQLite needs no password, so another session can open the file for itself. It sees neither the
# temporary tables nor the uncommitted changes of the first.

#' @param connection A `DBIConnection`.
#' @param records Named list from `locate_table()` or `prepare_query()`.
#' @return Named list of what `reopen_database()` needs; `NULL` unless it is to an SQLite file.
#' @noRd
describe_sqlite_file <- function(connection, records) {
  if (!inherits(connection, "SQLiteConnection") || !file.exists(connection@dbname)) {
    return(NULL)
  }
  sqlite <- c(
    list(file = normalizePath(connection@dbname), extended = connection@extended_types),
    records[intersect(c("from", "statement"), names(records))]
  )
  statement <- all_rows(sqlite)
  temporary <- tolower(ask_database(connection, "SELECT name FROM sqlite_temp_master")$name)
  named <- vapply(temporary, grepl, NA, tolower(statement$sql), fixed = TRUE)
  if (any(named) || in_sqlite_transaction(connection)) {
    sqlite$hash <- digest_rows(connection, statement, TRUE)$hash
  }
  sqlite
}

#' @param sqlite Named list from `describe_sqlite_file()`.
#' @return Named list from `new_statement()`.
#' @noRd
all_rows <- function(sqlite) {
  sqlite$statement %||% new_statement(paste("SELECT * FROM", sqlite$from))
}

#' @inheritParams describe_sqlite_file
#' @return Flag: it has a transaction open, within which SQLite refuses to begin another.
#' @noRd
in_sqlite_transaction <- function(connection) {
  suspendInterrupts(tryCatch({
    execute_sql(connection, "BEGIN")
    execute_sql(connection, "COMMIT")
    FALSE
  }, lexigrad_error_database = function(error) TRUE))
}

#' @inheritParams read_database
#' @return Environment, as in `open_databases`, with a new `connection`.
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
  list2env(c(sqlite, list(connection = in_database(DBI::dbConnect(
    RSQLite::SQLite(), sqlite$file,
    flags = RSQLite::SQLITE_RO, synchronous = NULL, extended_types = sqlite$extended
  )))))
}

#' @inheritParams describe_sqlite_file
#' @inheritParams read_database
#' @return `NULL`, invisibly, if the file gives the rows that the first connection saw.
#' @noRd
check_same_rows <- function(connection, source) {
  hash <- source$sqlite[["hash"]]
  same <- is.null(hash) || tryCatch(
    hash == digest_rows(with_whole_integers(connection), all_rows(source$sqlite), TRUE)$hash,
    lexigrad_error_database = function(error) FALSE
  )
  if (!same) {
    stop_lexi(c(
      "This session cannot see the temporary tables or uncommitted changes of {source$label}.",
      i = "Study it in the session that connected. Or commit the records to a table that is not
           temporary, and call {.fn open_portfolio} again."
    ), "database")
  }
}
