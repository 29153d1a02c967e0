# Connections stay in this session, under a key that is all a portfolio holds of them. So does the
# text of a query, which may have secrets of its own. An entry is an environment: the `connection`
# or pool, the `pid` of its process, and the fields of `locate_table()` or `prepare_query()`.
open_databases <- new.env(parent = emptyenv())

#' @param source Any value, as in `open_portfolio()`.
#' @return Flag: it is a connection, a pool of them, or a lazy table from dbplyr.
#' @noRd
is_database <- function(source) {
  inherits(source, c("DBIConnection", "Pool", "tbl_lazy"))
}

#' @param source A value for which `is_database()` holds.
#' @param table,query,params Any values, as in `open_portfolio()`.
#' @param dating Named list: the `columns` of the roles, and the `origin` of their numbers if any.
#' @return A source (see `describe_file()`), with the `key` of its connection.
#' @noRd
describe_database <- function(source, table, query, params, dating = list()) {
  need_package("DBI", "read a database")
  if (inherits(source, "tbl_lazy")) {
    if (length(c(list(), table, query, params))) {
      stop_lexi(c(
        "A lazy table takes no {.arg table}, {.arg query} or {.arg params}.",
        i = "Filter it with dplyr, or give its connection as {.arg source}."
      ), "argument")
    }
    need_package("dbplyr", "read a lazy table")
    query <- in_database(as.character(dbplyr::remote_query(source)))
    source <- dbplyr::remote_con(source)
  }
  if (is.null(table) == is.null(query)) {
    stop_lexi("With a connection, give either {.arg table} or {.arg query}.", "argument")
  }
  if (is.null(query) && !is.null(params)) {
    stop_lexi("{.arg params} needs a {.arg query}.", "argument")
  }
  with_connection(source, function(connection) {
    records <- if (is.null(query)) {
      locate_table(connection, table)
    } else {
      prepare_query(connection, query, params, dating)
    }
    described <- list(
      format = "database", key = paste(Sys.getpid(), basename(tempfile("")), as.double(Sys.time())),
      label = if (is.null(query)) paste("table", records$from) else "the query",
      driver = class(connection)[1L], names = names(records$first)
    )
    entry <- list2env(c(records, list(connection = source, pid = Sys.getpid())))
    assign(described$key, entry, open_databases)
    described$sqlite <- describe_sqlite_file(connection, records)
    described
  })
}

#' @param source A `DBIConnection`, or a pool of them.
#' @param use Function of a `DBIConnection`.
#' @return The value of `use`.
#' @noRd
with_connection <- function(source, use) {
  connection <- source
  if (inherits(source, "Pool")) {
    need_package("pool", "read from a pool")
    connection <- in_database(pool::poolCheckout(source))
    on.exit(tidy_up(pool::poolReturn(connection)))
  }
  use(with_whole_integers(connection))
}

#' @param connection A `DBIConnection`.
#' @inheritParams describe_database
#' @return Named list: `from`, the table's quoted name; `first`, a data frame of its columns without
#'   rows; and `recast`, the columns that the driver would misread as they are.
#' @noRd
locate_table <- function(connection, table) {
  first_that_runs(table_spellings(connection, table), function(from) {
    first <- fetch_first(connection, new_statement(paste("SELECT * FROM", from, "WHERE 0 = 1")), 1L)
    list(from = from, first = first, recast = misread_types(first, connection))
  })
}

#' A query is run once, for both its columns and a sample
#'
#' @inheritParams locate_table
#' @inheritParams describe_database
#' @return Named list: the `statement` that the driver accepts, and its `first` rows.
#' @noRd
prepare_query <- function(connection, query, params, dating) {
  query <- check_query(query, database_system(connection))
  first_that_runs(query_statements(connection, query, params), function(statement) {
    statement <- settle_sqlite_dates(connection, statement, dating)
    first <- fetch_first(connection, statement, 5000L)
    if (length(params) && isTRUE(statement$unused)) {
      warn_lexi(c(
        "{.arg params} is not used, as {.arg query} has no mark for it.",
        i = "Write {.code ?name} or {.code ?} where each value belongs, outside any quotes."
      ), "database")
    }
    list(statement = statement, first = first)
  })
}

#' @param choices List or vector.
#' @param run Function of one of them.
#' @return Its first value that the database does not refuse; failing that, the last one's error.
#' @noRd
first_that_runs <- function(choices, run) {
  for (choice in utils::head(choices, -1L)) {
    value <- tryCatch(run(choice), lexigrad_error_database = function(error) NULL)
    if (!is.null(value)) {
      return(value)
    }
  }
  run(choices[[length(choices)]])
}

#' Read a table or a query a part at a time
#'
#' @param source Named list from `describe_database()`.
#' @param columns Character vector of those to read.
#' @param rows Number of rows in a part.
#' @param use Function of a function, which gives the next data frame: one of no rows at the end.
#'   It is called afresh if the driver proves to misread a column, which is then recast.
#' @param once Flag: only the first is wanted, as a sample.
#' @return The value of `use`.
#' @noRd
read_database <- function(source, columns, rows, use, once = FALSE) {
  database <- open_databases[[source$key]]
  # Processes that share a socket would take each other's rows.
  forked <- !identical(database$pid, Sys.getpid())
  if (is.null(database) || (forked && source$driver != "SQLiteConnection")) {
    database <- reopen_database(source)
    on.exit(tidy_up(DBI::dbDisconnect(database$connection)))
    check_same_rows(database$connection, source)
  }
  with_connection(database$connection, function(connection) {
    repeat {
      misread <- NULL
      value <- tryCatch(
        fetch_columns(connection, database, source$names, columns, rows, use, once),
        lexigrad_misread = function(condition) misread <<- condition$columns
      )
      if (is.null(misread)) {
        return(value)
      }
      database$recast <- c(database$recast, misread)
    }
  })
}

#' @inheritParams locate_table
#' @param database Environment, an entry of `open_databases`.
#' @param names Character vector, all its columns.
#' @inherit read_database
#' @noRd
fetch_columns <- function(connection, database, names, columns, rows, use, once) {
  system <- database_system(connection)
  statement <- database$statement %||% new_statement("")
  # Only these two run any query as a subquery, and keep its order.
  can_recast <- system %in% c("sqlite", "postgresql", if (!is.null(database$from)) "mysql") &&
    !any(columns %in% names[duplicated(names)])
  recast <- if (can_recast) as.character(intersect(columns, database$recast))
  read <- function(fetch) use(column_reader(fetch, connection, columns, recast, !once))
  first <- database$first
  database$first <- NULL
  if (once && NROW(first)) {
    return(read(function() first))
  }
  if (!is.null(database$from) || length(recast)) {
    from <- database$from %||% paste0("(", statement$sql, ") lexigrad_records")
    statement$sql <- select_columns(connection, from, columns, recast)
    names <- columns
  }
  rows <- as.integer(ceiling(min(rows, max_part_cells / length(names))))
  read_statement(connection, statement, rows, read)
}
