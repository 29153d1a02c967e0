#' @param code Expression that calls a driver.
#' @return The value of `code`. Its error becomes one of ours, without any password. So does a
#'   warning of lost rows, which is all that RMySQL gives when its server goes away.
#' @noRd
in_database <- function(code) {
  judge <- function(warning) {
    said <- conditionMessage(warning)
    if (grepl("error while fetching", said, fixed = TRUE)) stop(said)
    # Notes on types, whose values are checked when they are read.
    harmless <- "imported as (numeric|character)|unrecognized PostgreSQL field|infinity in date"
    if (grepl(harmless, said)) invokeRestart("muffleWarning")
  }
  # Drivers built on Rcpp start the random numbers, which future takes for a use of them.
  tryCatch(withCallingHandlers(keeping_seed(code), warning = judge), error = function(error) {
    said <- iconv(conditionMessage(error), "", "UTF-8", sub = "byte")
    said <- gsub("(://[^:/@ ]*:)[^ ]*@", "\\1...@", said)
    said <- gsub("(?im)\\b(password|passwd|pwd)( *[=:']).*$", "\\1 ...", said, perl = TRUE)
    stop_lexi(c(
      "The database could not be read: {trimws(said)}",
      i = "Check the table or the query, and that the connection is open."
    ), "database")
  })
}

#' @param code Expression that releases something, and may fail if the server has gone.
#' @return `NULL`. Neither an interrupt nor its own error stops what follows, or hides the cause.
#' @noRd
tidy_up <- function(code) {
  suspendInterrupts(try(suppressWarnings(suppressMessages(keeping_seed(code))), silent = TRUE))
  NULL
}
