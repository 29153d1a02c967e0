# Drivers without `dbBind()`.
quoting_drivers <- c("PostgreSQLConnection", "MySQLConnection", "OraConnection", "JDBCConnection")

#' The ways to send a query with its parameters, the best first
#'
#' Values are bound. They are quoted by the driver instead if it cannot bind, or if the database
#' takes no placeholder there, as in `DATE ?day` or `TOP ?n`.
#'
#' @param connection A `DBIConnection`.
#' @param query String from `check_query()`.
#' @param params Any value, as in `open_portfolio()`.
#' @return List of statements from `new_statement()`.
#' @noRd
query_statements <- function(connection, query, params) {
  if (is.null(params)) {
    return(list(new_statement(query)))
  }
  if (!is.vector(params) || !all(lengths(params) == 1L)) {
    stop_lexi("{.arg params} must be a list of single values.", "argument")
  }
  params <- lapply(params, plain_parameter)
  system <- database_system(connection)
  binds <- !inherits(connection, quoting_drivers)
  found <- gregexpr("\\?[A-Za-z0-9_]*", bare_sql(query, system), perl = TRUE)
  marks <- substring(regmatches(query, found)[[1L]], 2L)
  if (!length(marks)) {
    # The query may have the driver's own placeholders.
    own <- new_statement(query, lapply(params, bound_value, connection))
    return(c(if (binds) list(own), list(new_statement(query, unused = TRUE))))
  }
  values <- marked_values(marks, params)
  fill <- function(bound) {
    text <- character(length(values))
    text[bound] <- sql_placeholders(values[bound], connection)
    text[!bound] <- vapply(values[!bound], quoted_value, "", connection)
    regmatches(query, found) <- list(text)
    new_statement(query, lapply(values[bound], bound_value, connection))
  }
  # A missing value has no type to be bound as, and DBI::SQL() is part of the statement.
  bound <- binds & !vapply(values, function(x) inherits(x, "SQL") || anyNA(x), NA)
  unique(list(fill(bound), fill(logical(length(values)))))
}

#' @param marks Character vector, the name after each `?` of a query.
#' @param params List of single values.
#' @return Unnamed list, the value of each mark.
#' @noRd
marked_values <- function(marks, params) {
  given <- rlang::names2(params)
  absent <- setdiff(marks, given)
  spare <- setdiff(given, marks)
  fault <- if (all(marks == "")) {
    if (length(marks) != length(params) || any(given != "")) {
      "{.arg query} has {length(marks)} {.code ?} mark{?s}, so {.arg params} must have as many
       values, without names."
    }
  } else if (any(marks == "")) {
    "{.arg query} mixes {.code ?} and {.code ?name} marks."
  } else if (length(absent)) {
    "{.arg params} has no value named {.val {absent}}."
  } else if (length(spare)) {
    "{.arg query} has no mark for {.val {spare}} of {.arg params}."
  }
  if (!is.null(fault)) {
    stop_lexi(
      c(fault, i = "A mark within quotes or a comment does not count."), c("database", "argument")
    )
  }
  unname(if (all(marks == "")) params else params[marks])
}

#' @param x A single value.
#' @return `x` in the class that drivers expect of its kind.
#' @noRd
plain_parameter <- function(x) {
  if (inherits(x, "Date")) {
    .Date(floor(as.double(x)))
  } else if (inherits(x, "POSIXt")) {
    x <- as.POSIXct(x)
    .POSIXct(as.double(x), attr(x, "tzone")[1L])
  } else if (is.factor(x) || (is.character(x) && !inherits(x, "SQL"))) {
    database_text(x)
  } else {
    x
  }
}

#' @param values List of single values.
#' @inheritParams query_statements
#' @return Character vector of SQL.
#' @noRd
sql_placeholders <- function(values, connection) {
  if (!inherits(connection, "PqConnection")) {
    return(rep("?", length(values)))
  }
  # RPostgres sends text, which the server would read as whatever it stands beside.
  types <- c(
    integer = "::int4", integer64 = "::int8", numeric = "::numeric", Date = "::date",
    POSIXct = "::timestamptz", logical = "::bool"
  )[vapply(values, function(x) class(x)[1L], "")]
  sprintf("$%d%s", seq_along(values), replace(types, is.na(types), ""))
}

#' @inheritParams plain_parameter
#' @inheritParams query_statements
#' @return The value to bind, which means what `x` would mean if it were written in the query.
#' @noRd
bound_value <- function(x, connection) {
  wide <- inherits(connection, c("SQLiteConnection", "MariaDBConnection"))
  if (inherits(x, "integer64")) {
    return(if (wide) x else as.character(x))
  }
  # Beside a column of text, 7 is "7" but a bound double is "7.0".
  whole <- is.double(x) && !is.object(x) && grepl("^-?[0-9]+$", as.character(x))
  if (whole && abs(x) < 2^31) {
    as.integer(x)
  } else if (whole && wide && abs(x) < 2^53) {
    bit64::as.integer64(x)
  } else {
    x
  }
}

#' @inheritParams bound_value
#' @return String of SQL.
#' @noRd
quoted_value <- function(x, connection) {
  system <- database_system(connection)
  if (anyNA(x)) {
    return("NULL")
  }
  # PostgreSQL reads neither DBI's date-times nor, as a boolean, its 1.
  if (system == "postgresql" && !inherits(connection, "PqConnection")) {
    if (inherits(x, "POSIXct")) x <- format(x, "%Y-%m-%d %H:%M:%OS6%z")
    if (is.logical(x)) x <- as.character(as.integer(x))
  }
  # After a minus, a negative number would start a comment.
  sub("^-", " -", as.character(in_database(DBI::dbQuoteLiteral(connection, x))))
}
