# An error in an open portfolio says where it arose, and keeps no secret of the connection.

#' @param where String, evaluated only on an error.
#' @param code Expression.
#' @return The value of `code`; its errors name the part.
#' @noRd
in_part <- function(where, code) {
  tryCatch(code, error = function(error) {
    if (!inherits(error, "lexigrad_error")) {
      stop_lexi("Could not read {where}.", "part", parent = error)
    }
    error$body <- c(error$body, i = sprintf("In %s.", where))
    stop(error)
  })
}

#' @param code Expression whose errors end on a list of rows of a piece's portfolio.
#' @param kept Integer vector, the row of `input` that each of those is.
#' @inheritParams piece_account
#' @return The value of `code`; its errors list lines of the file, or rows of the source.
#' @noRd
at_true_rows <- function(code, kept, input, before) {
  tryCatch(code, lexigrad_error = function(error) {
    if (length(error$rows)) {
      lines <- input_lines(input, kept[error$rows])
      error$rows <- whole_numbers(kept[error$rows] + before)
      shown <- if (anyNA(lines)) error$rows else whole_numbers(lines)
      places <- paste0(
        if (anyNA(lines)) "row" else "line", if (length(shown) > 1L) "s", " ", first_few(shown)
      )
      error$message <- sub("rows? [0-9].*$", paste0(places, "."), error$message)
    }
    stop(error)
  })
}

#' @param code Expression.
#' @return The value of `code`. Its errors keep no call's arguments, which may spell a password.
#' @noRd
without_arguments <- function(code) {
  withCallingHandlers(code, lexigrad_error = function(error) {
    error$call <- error$call[1L]
    error$trace <- NULL
    stop(error)
  })
}
