#' Stop on an argument, saying what was expected and what came
#'
#' @param x Any value.
#' @param expected String that completes "must be".
#' @param arg String, the argument's name.
#' @param remedy String or `NULL`.
#' @return Does not return.
#' @noRd
stop_argument <- function(x, expected, arg, remedy = NULL) {
  stop_lexi(c(
    "{.arg {arg}} must be {expected}, not {describe_value(x)}.",
    i = if (!is.null(remedy)) "{remedy}"
  ), "argument")
}

#' @param x Any value.
#' @return String: the value itself when it is short, otherwise its type.
#' @noRd
describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && !is.object(x) && length(x) %in% 1:4) {
    strtrim(deparse1(as.vector(x), control = NULL), 60)
  } else if (is.atomic(x) && !is.object(x)) {
    sprintf("a %s vector of length %d", mode(x), length(x))
  } else {
    sprintf("an object of class <%s>", class(x)[1])
  }
}

#' Check finite numbers
#'
#' @param x Any value.
#' @param min,max Numbers, the bounds.
#' @param whole,open,null Flags: whole numbers only; the bounds are excluded; `NULL` is allowed.
#' @param size Integer vector of allowed lengths, or `NULL` for any but zero.
#' @param arg String, the argument's name.
#' @return `x`, invisibly.
#' @noRd
check_number <- function(x, min = -Inf, max = Inf, whole = FALSE, open = FALSE, null = FALSE,
                         size = 1L, arg = deparse1(substitute(x))) {
  if (null && is.null(x)) {
    return(invisible(x))
  }
  sized <- if (is.null(size)) length(x) > 0L else any(length(x) == size)
  if (!sized || !is.numeric(x) || !all(is_within(x, min, max, whole, open))) {
    stop_argument(x, describe_numbers(min, max, whole, open, size), arg)
  }
  invisible(x)
}

#' @inheritParams check_number
#' @return Logical vector without `NA`.
#' @noRd
is_within <- function(x, min, max, whole, open) {
  inside <- if (open) x > min & x < max else x >= min & x <= max
  is.finite(x) & inside & (!whole | x == trunc(x))
}

#' @inheritParams check_number
#' @return String such as "a whole number of at least 1".
#' @noRd
describe_numbers <- function(min, max, whole, open, size) {
  noun <- if (whole) "whole number" else "finite number"
  count <- if (identical(as.integer(unique(size)), 1L)) {
    paste("a", noun)
  } else {
    trimws(paste0(paste(unique(size), collapse = " or "), " ", noun, "s"))
  }
  bounds <- c(
    if (min > -Inf) paste(if (open) "above" else "no less than", format(min)),
    if (max < Inf) paste(if (open) "below" else "no more than", format(max))
  )
  trimws(paste(count, paste(bounds, collapse = " and ")))
}

#' @inheritParams check_number
#' @return `x`, invisibly, if it is `TRUE` or `FALSE`.
#' @noRd
check_flag <- function(x, arg = deparse1(substitute(x))) {
  if (!isTRUE(x) && !isFALSE(x)) stop_argument(x, "TRUE or FALSE", arg)
  invisible(x)
}

#' @inheritParams check_number
#' @return `x`, invisibly, if it is one string.
#' @noRd
check_string <- function(x, null = FALSE, arg = deparse1(substitute(x))) {
  if (!(null && is.null(x)) && !rlang::is_string(x)) stop_argument(x, "one string", arg)
  invisible(x)
}

#' @param level Any value.
#' @param null Flag: `NULL` is allowed.
#' @return `level`, invisibly, if it is a confidence level.
#' @noRd
check_level <- function(level, null = FALSE) {
  check_number(level, 0, 1, open = TRUE, null = null, arg = "level")
}

#' Pick one of a set of strings
#'
#' @inheritParams check_number
#' @param choices Character vector. Passing all of it, as a default does, picks the first.
#' @return String.
#' @noRd
check_choice <- function(x, choices, arg = deparse1(substitute(x))) {
  if (is.character(x) && length(x) == 1L && x %in% choices) {
    return(x)
  }
  if (identical(x, choices)) {
    return(x[1L])
  }
  stop_argument(x, paste("one of", toString(dQuote(choices, FALSE))), arg)
}

#' @inheritParams check_number
#' @param class String, the S3 class that `x` must have.
#' @param maker String, the functions that make one.
#' @return `x`, invisibly.
#' @noRd
check_class <- function(x, class, maker, arg = deparse1(substitute(x))) {
  if (!inherits(x, class)) {
    stop_argument(x, sprintf("a <%s>", class), arg, sprintf("Make one with %s.", maker))
  }
  invisible(x)
}

#' Check that an argument names columns of a data frame
#'
#' @param columns Any value; `NULL` passes.
#' @param data Data frame.
#' @param arg String, the argument's name.
#' @return `columns`, invisibly.
#' @noRd
check_columns <- function(columns, data, arg = deparse1(substitute(columns))) {
  if (!is.null(columns) && (!is.character(columns) || anyNA(columns) || anyDuplicated(columns))) {
    stop_argument(columns, "distinct column names, as strings", arg)
  }
  absent <- columns[!columns %in% names(data)]
  if (length(absent)) {
    stop_lexi(c(
      "{.arg {arg}} needs the column{?s} {.val {absent}}, which the data lack.",
      i = "The columns are {.val {names(data)}}."
    ), "column")
  }
  invisible(columns)
}

#' Refuse arguments that nothing uses, so that a misspelt one is never ignored
#'
#' @param ... The caller's dots.
#' @return `NULL`, invisibly.
#' @noRd
check_dots_empty <- function(...) {
  if (...length()) {
    given <- ...names() %||% character(...length())
    given[is.na(given) | !nzchar(given)] <- "(unnamed)"
    stop_lexi(c(
      "Unknown argument{?s} {.arg {given}}.",
      i = "Check the spelling against the help page."
    ), "argument")
  }
}

#' Stop if any row is at fault, naming the first few
#'
#' @param faulty Logical vector, one per row.
#' @param problem,remedy Strings.
#' @return `NULL`, invisibly.
#' @noRd
check_rows <- function(faulty, problem, remedy) {
  if (any(faulty, na.rm = TRUE)) {
    rows <- which(faulty)
    stop_lexi(c(
      "{problem}: {cli::qty(length(rows))}row{?s} {first_few(rows)}.",
      i = "{remedy}"
    ), "data", rows = rows)
  }
}
