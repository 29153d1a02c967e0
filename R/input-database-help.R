#' Read records from a database
#'
#' [open_portfolio()] takes a connection from [DBI::dbConnect()] or a pool of them, with a `table`
#' or a `query`; or a lazy table from dbplyr. Each study fetches the rows from one result, a part at
#' a time, by the calls that DBI guarantees for every driver. If a fetch fails, so does the study.
#'
#' @section Tables and queries:
#' `"schema.lives"` is the table of that very name if there is one, and otherwise `lives` in
#' `schema`. [DBI::Id()] leaves no doubt, and [DBI::SQL()] is used as it is. Only the columns that a
#' study needs are fetched from a table.
#'
#' A query is one statement that only reads. It is sent as it is written, and may be sorted, start
#' with `WITH`, or end in a comment or a semicolon. All its columns are fetched, so select few. It
#' runs on opening and for each study; rows are numbered as they come.
#'
#' @section Parameters:
#' Write `?name` or `?` in the query, whatever the driver's own placeholder. A mark within quotes or
#' a comment is none, and a name may be used twice. The driver binds the values. They are quoted by
#' [DBI::dbQuoteLiteral()] instead for RPostgreSQL, RMySQL, ROracle and RJDBC, and where the
#' database takes no placeholder, as in `DATE ?day`. `NA` is `NULL`, and a value made by
#' [DBI::SQL()] becomes part of the query.
#'
#' SQLite has no dates: R writes them as numbers since 1970, and other programs as text. On opening,
#' the query is tried a dozen times or more for each date or date-time in `params`, which is then
#' bound in the form that its rows respond to, with a warning if that is neither. As text, a
#' date-time is in UTC. Text is spelt as the rows spell it, such as `2020/01/31` or `2020-01-31
#' 00:00:00`; text that does not start with the year cannot be compared, and gets a warning. A
#' number counts from `date_origin` where it is compared directly with the column of a role.
#' Elsewhere it counts from 1970, with a warning if the rows suggest otherwise. Giving the number or
#' the text yourself spares these trials.
#'
#' @section Values:
#' Text loses the spaces at its end, except in SQLite. `0000-00-00` is no date, and an exit of
#' `infinity` is in force. A timestamp falls on the day that the driver shows: give `tz` for those
#' that have a zone. A boolean is `TRUE` through RPostgres and RPostgreSQL, and otherwise `1`.
#'
#' Drivers change some values on the way: numbers of more than 15 digits, unsigned integers,
#' PostgreSQL's `money` and `infinity`, and SQLite's text in a `DATE` column that starts empty.
#' Where that shows, the reading starts again with the column cast, and only then is a query made a
#' subquery. This is done in SQLite and PostgreSQL, and for a table of MariaDB. Elsewhere rounded
#' numbers get a warning that gives the `CAST` to write.
#'
#' Two changes leave no trace in a query or a lazy table through RMariaDB: `1961-04-00` becomes the
#' day before 1 April, and the upper half of an unsigned type becomes negative, though distinct.
#' Select such a column as `CAST(born AS CHAR)`. An SQLite column that mixes numbers with text is
#' an error, if the study needs it.
#'
#' @section Drivers:
#' The package's tests run these, on Linux:
#'
#' | Database | Driver | Memory is kept to a part by |
#' | --- | --- | --- |
#' | SQLite 3.40 | RSQLite | the driver |
#' | PostgreSQL 15 | RPostgres | the driver |
#' | PostgreSQL 15 | RPostgreSQL; odbc with psqlODBC | a cursor on the server |
#' | MariaDB 10.11 | RMariaDB, RMySQL | the driver |
#'
#' PostgreSQL is read within a savepoint if you have a transaction open, so that neither an error
#' nor an interrupt spoils it. MariaDB's drivers cannot leave a result unread, so opening takes as
#' long as sending all the rows.
#'
#' Oracle, SQL Server, Access, Teradata, DB2, MySQL and JDBC have **not** been run. They are sent
#' nothing but your query, or a plain `SELECT` of a table's columns. The tests imitate ROracle,
#' RJDBC and odbc's connections to some of them, from the documentation and sources of those
#' packages. Whether another driver holds a whole result in memory is its own affair, which
#' `part_rows` cannot bound: look for a fetch size or a streaming option in its documentation.
#'
#' @section Sessions:
#' The portfolio holds neither the connection nor its password, and works while the connection is
#' open. Workers never connect. In another session or a forked process it works only with SQLite:
#' a portfolio of an SQLite file keeps the path, the query and its parameters. If it was opened
#' on a temporary table or within a transaction, another session refuses it unless the file gives
#' the same rows. Changes made after opening are seen there only once they are committed.
#'
#' @examplesIf rlang::is_installed(c("DBI", "RSQLite"))
#' connection <- DBI::dbConnect(RSQLite::SQLite(), ":memory:")
#' DBI::dbWriteTable(connection, "lives", as.data.frame(simulate_portfolio(1000, seed = 1)))
#' recent <- open_portfolio(
#'   connection, "entry", "exit", "status",
#'   birth = "birth", date_origin = "1970-01-01",
#'   query = "SELECT * FROM lives WHERE entry >= ?day", params = list(day = as.Date("2016-01-01"))
#' )
#' exposure(recent, "death")
#' DBI::dbDisconnect(connection)
#' @seealso `vignette("large-studies")`
#' @name lexi_databases
NULL
