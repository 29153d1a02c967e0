#' Open a portfolio that is read in parts
#'
#' Opens a set or a folder of files, one large file, or a table or a query of a database, without
#' loading it. [audit_portfolio()], [exposure()] and [kaplan_meier()] then read it a part at a time,
#' and give what they would give on the whole in memory. Under a [future::plan()] the parts go to
#' its workers: see [lexi_workers] and `vignette("large-studies")`.
#'
#' Opening reads only the headers and a sample. Each study reads all the records, and counts the
#' rows that it sets aside in one message; [set_aside_rows()] reads them once more to give those
#' rows back. Rows are numbered through all the files in their order, and lines within each file.
#' An error names the part that caused it, and no result is ever given without a part.
#'
#' @section Files:
#' Files are read as [read_portfolio()] reads them, and may differ in format, encoding, separator,
#' order and types of columns, and spelling of dates. Each needs the columns of the roles and of
#' the study's strata. A file that has changed since it was opened is an error.
#'
#' The order of day and month is settled for each file from all of its parts. A file that cannot
#' settle it takes the order of the others, if they agree; the decimal mark likewise. Where a part
#' had to wait for this, the study reads everything twice: `date_order` and `decimal` spare it that.
#' The type of a stratum is settled from its values in all the parts.
#'
#' Plain text is cut between records, and Parquet between row groups. Compressed or UTF-16 text is
#' read in parts too, but by one worker: to use many, keep it in several files.
#'
#' @inheritSection read_portfolio Sets of files
#' @section Databases:
#' This session fetches the rows a part at a time, and the workers never connect. The portfolio
#' holds neither the connection nor a password. See [lexi_databases] for parameters, types and
#' drivers.
#'
#' @section Limits:
#' A part is about `part_rows` rows, but no more than about 64 MB of text or ten million values of
#' other sources. A workbook or a Parquet row group is read whole. A record of text may be 1 MB
#' long. The audit finds repeats, overlaps and conflicting births only within a part, and says so;
#' between parts it finds only the events that an `id` has twice.
#' A Kaplan-Meier curve of parts has at most 20 million distinct times over all its strata.
#'
#' @param source Character vector of paths of files or folders, or of patterns such as
#'   `"extracts/*.csv"`; or a connection from [DBI::dbConnect()], a pool of them, or a lazy table
#'   from dbplyr.
#' @inheritParams read_portfolio
#' @param table String such as `"lives"` or `"schema.lives"`, [DBI::Id()] or [DBI::SQL()], the table
#'   or view of a database; or `NULL`.
#' @param query String, one statement that gives rows, to read instead of a table; or `NULL`.
#' @param params List of single values for the `?name` or `?` marks in `query`; or `NULL`.
#' @param part_rows Whole number, about how many rows are read at once.
#' @return A `lexi_open_portfolio`, which describes the source and holds no record.
#' @examples
#' folder <- tempfile()
#' dir.create(folder)
#' for (part in 1:3) {
#'   lives <- as.data.frame(simulate_portfolio(1000, seed = part))
#'   write.csv(lives, file.path(folder, paste0("lives-", part, ".csv")), row.names = FALSE)
#' }
#' portfolio <- open_portfolio(folder, "entry", "exit", "status", birth = "birth")
#' portfolio
#' exposure(portfolio, "death", strata = "sex")
#' unlink(folder, recursive = TRUE)
#' @concept experience study
#' @concept seriatim data
#' @export
open_portfolio <- function(source, entry, exit, status, birth = NULL, origin = NULL, id = NULL,
                           amount = NULL, ..., table = NULL, query = NULL, params = NULL,
                           part_rows = 1e6, invalid = c("set_aside", "error"), in_force = NULL,
                           date_order = NULL, last_year = NULL, date_origin = NULL, tz = NULL,
                           decimal = NULL, sheet = NULL, sep = NULL, encoding = NULL, widths = NULL,
                           as_is = NULL) {
  without_arguments({
    check_dots_empty(...)
    meta <- list(
      roles = check_roles(entry, exit, status, birth, origin, id, amount),
      invalid = check_choice(invalid, c("set_aside", "error")), in_force = in_force,
      reading = reading_options(date_order, last_year, date_origin, tz, decimal, as_is),
      part_rows = check_number(part_rows, 1, whole = TRUE), format_version = format_version
    )
    options <- list(sheet = sheet, sep = sep, encoding = encoding, widths = widths)
    if (is_database(source)) {
      check_unused(options, "files")
      dating <- list(columns = meta$roles, origin = meta$reading$date_origin)
      sources <- list(describe_database(source, table, query, params, dating))
    } else {
      check_unused(list(table = table, query = query, params = params), "a database connection")
      sources <- describe_files(find_files(source), meta, c(options, list(tz = tz)))
    }
    for (each in sources) {
      in_part(each$label, role_places(meta$roles, each$names))
      in_part(each$label, check_as_is(meta$reading$as_is, each$names, meta$roles))
    }
    meta <- c(meta, sample_notes(sources, meta))
    structure(list(sources = sources), meta = meta, class = "lexi_open_portfolio")
  })
}

#' @param arguments Named list.
#' @param use String, the kind of source that they are for.
#' @return `NULL`, invisibly, if all are `NULL`.
#' @noRd
check_unused <- function(arguments, use) {
  given <- names(Filter(Negate(is.null), arguments))
  if (length(given)) {
    stop_lexi(c("{.arg {given}} {?is/are} only for {use}.", i = "Check {.arg source}."), "argument")
  }
}

#' @export
print.lexi_open_portfolio <- function(x, ...) {
  meta <- frame_meta(x)
  sources <- x$sources
  first <- sources[[1L]]
  names <- lapply(sources, function(source) source$names[-role_places(meta$roles, source$names)])
  shared <- Reduce(function(a, b) a[lengths(find_names(a, b)) > 0L], names)
  sizes <- unlist(lapply(sources, `[[`, "size"))
  where <- if (first$format == "database") {
    sprintf("%s (%s)", first$label, first$driver)
  } else {
    files <- if (length(sizes) > 1L) "files of" else "file of"
    paste(format_count(length(sizes)), files, format_bytes(sum(sizes)))
  }
  clock <- if (meta$clock == "date") "on dates" else "on times in years"
  print_lines(
    paste0("<lexi_open_portfolio> ", where, ", ", clock),
    strwrap(exdent = 2L, c(
      paste0("Roles: ", toString(paste(names(meta$roles), "=", meta$roles)), "."),
      if (length(shared)) paste0("Other columns: ", first_few(shared, 20L), "."),
      sprintf("Each study reads it in parts of up to about %s rows.", format_count(meta$part_rows))
    ))
  )
  if (length(sizes)) {
    print_rows(new_frame(list(
      file = source_labels(sources), format = vapply(sources, `[[`, "", "format"),
      size = format_bytes(sizes)
    )), 6L)
  }
  invisible(x)
}
