# The little SQL that is written or looked at here. A user's query is sent as it is, but for its
# marks and its last semicolon.

#' @param connection A `DBIConnection`.
#' @return String: `"sqlite"`, `"postgresql"`, `"mysql"` (also for MariaDB) or `"other"`.
#' @noRd
database_system <- function(connection) {
  name <- if (inherits(connection, "OdbcConnection")) {
    tryCatch(DBI::dbGetInfo(connection)$dbms.name, error = function(error) NULL)
  }
  is_system <- function(classes, names) inherits(connection, classes) || any(name %in% names)
  if (inherits(connection, "SQLiteConnection")) {
    "sqlite"
  } else if (inherits(connection, "RedshiftConnection")) {
    # It descends from RPostgres's class, but has no savepoints.
    "other"
  } else if (is_system(c("PqConnection", "PostgreSQLConnection"), "PostgreSQL")) {
    "postgresql"
  } else if (is_system(c("MariaDBConnection", "MySQLConnection"), c("MySQL", "MariaDB"))) {
    "mysql"
  } else {
    "other"
  }
}

#' @param x Character vector or factor, to or from a driver.
#' @return Character vector in valid UTF-8, and otherwise unchanged: it may have to match exactly.
#' @noRd
database_text <- function(x) {
  x <- as.character(x)
  invalid <- which(!validUTF8(x))
  if (length(invalid)) x[invalid] <- iconv(x[invalid], "CP1252", "UTF-8", sub = "byte")
  if (!l10n_info()[["UTF-8"]] && length(x)) Encoding(x)[Encoding(x) == "unknown"] <- "UTF-8"
  enc2utf8(x)
}

#' @param sql String.
#' @param system String from `database_system()`.
#' @return String of the same length, with spaces for comments and `'` for all that is quoted.
#' @noRd
bare_sql <- function(sql, system) {
  escaped <- "'(?:[^'\\\\]++|\\\\.|'')*+'"
  comments <- c("--[^\n]*+", switch(system,
    postgresql = "(?<nest>/\\*(?:[^*/]++|(?&nest)|\\*(?!/)|/)*+\\*/)",
    mysql = c("/\\*.*?\\*/", "#[^\n]*+"),
    "/\\*.*?\\*/"
  ))
  quotes <- c(switch(system,
    postgresql = c(paste0("\\b[Ee]", escaped), "(?<!\\w)(?<tag>\\$(?!\\d)\\w*\\$).*?\\k<tag>"),
    mysql = c(escaped, chartr("'", "\"", escaped)),
    "(?<!ARRAY|array)\\[(?!\\?)[^\\]]*+\\]"
  ), "'[^']*+'", "\"[^\"]*+\"", "`[^`]*+`")
  found <- gregexpr(paste0("(?s)", paste(c(comments, quotes), collapse = "|")), sql, perl = TRUE)
  pieces <- regmatches(sql, found)[[1L]]
  regmatches(sql, found) <- list(strrep(ifelse(grepl("^[-/#]", pieces), " ", "'"), nchar(pieces)))
  sql
}

#' A query is run many times, so it must not be one that writes
#'
#' @param query Any value, as in `open_portfolio()`.
#' @inheritParams bare_sql
#' @return String, the statement without the semicolons and comments at its end.
#' @noRd
check_query <- function(query, system) {
  if (!is.character(query) || length(query) != 1L || is.na(query)) {
    stop_lexi("{.arg query} must be one string.", "argument")
  }
  query <- sub("^\ufeff", "", database_text(query))
  bare <- bare_sql(query, system)
  start <- max(attr(regexpr("^[;\\s]*;", bare, perl = TRUE), "match.length"), 0L) + 1L
  end <- regexpr("[^;\\s][;\\s]*+$", bare, perl = TRUE)
  has <- function(pattern) grepl(paste0("(?is)", pattern), substr(bare, start, end), perl = TRUE)
  fault <- if (has(";")) {
    "holds more than one statement"
  } else if (!has("^[\\s(]*(select|sel|with|values|table|from|lock|locking|transform)\\b")) {
    "does not start with SELECT or WITH"
  } else if (has("(?<![.?:@$])\\binto\\b|[()]\\s*(insert|update|delete|merge)\\s+[\\w']")) {
    "would change the database"
  }
  if (!is.null(fault)) {
    stop_lexi(c(
      "{.arg query} {fault}.",
      i = "Give one statement that only reads, or the name of a table or a view as {.arg table}."
    ), c("database", "argument"))
  }
  substr(query, start, end)
}

#' @inheritParams database_system
#' @param table Any value, as in `open_portfolio()`.
#' @return Character vector of SQL, what `table` may mean: first one name, dots and all.
#' @noRd
table_spellings <- function(connection, table) {
  quoted <- function(name) as.character(in_database(DBI::dbQuoteIdentifier(connection, name)))
  if (inherits(table, c("dbplyr_schema", "dbplyr_catalog"))) {
    return(paste(vapply(unclass(table), function(name) quoted(as.character(name)), ""),
                 collapse = "."))
  }
  if (!inherits(table, "Id")) check_string(table)
  if (inherits(table, c("Id", "SQL"))) {
    return(if (inherits(table, "Id")) quoted(table) else as.character(table))
  }
  table <- database_text(table)
  dots <- gregexpr(".", bare_sql(table, "other"), fixed = TRUE)
  parts <- regmatches(table, dots, invert = TRUE)[[1L]]
  parts <- sub("^\"(.*)\"$|^`(.*)`$|^\\[(.*)\\]$", "\\1\\2\\3", parts)
  meanings <- list(table, c(parts[1L], paste(parts[-1L], collapse = ".")), parts)
  meanings <- Filter(function(names) all(nzchar(names)), meanings)
  unique(vapply(meanings, function(names) paste(vapply(names, quoted, ""), collapse = "."), ""))
}

#' @inheritParams database_system
#' @param from String of SQL that can follow `FROM`.
#' @param columns Character vector, the columns to select.
#' @param recast Character vector, those that the driver misreads; or `NULL`.
#' @return String of SQL.
#' @noRd
select_columns <- function(connection, from, columns, recast) {
  quoted <- as.character(in_database(DBI::dbQuoteIdentifier(connection, columns)))
  # SQLite's plus changes no value, but hides the column's declared type from the driver.
  sqlite <- database_system(connection) == "sqlite"
  form <- if (sqlite) "+%s" else paste0("CAST(%s AS ", text_type(connection), ")")
  selected <- ifelse(columns %in% recast, paste(sprintf(form, quoted), "AS", quoted), quoted)
  paste("SELECT", toString(selected), "FROM", from)
}

#' @inheritParams database_system
#' @return String, the type to which a number is cast to keep all its digits.
#' @noRd
text_type <- function(connection) {
  switch(database_system(connection), mysql = "CHAR", other = "VARCHAR(40)", "TEXT")
}
