#' Read columns of text as numbers
#'
#' Where `1,234` or `1.234` could be either, the decimal mark is the one that the rest of the column
#' shows, then the one that the other columns agree on, then the one that `assumed_decimal()` finds
#' safe. Failing all it is an error.
#'
#' @param columns Named list of character vectors.
#' @param reading Named list from `reading_options()`, perhaps with the place of the `amounts`.
#' @return Named list: `numbers`, a list of numeric vectors with `NA` for what is not a number; and
#'   `decimal`, the mark that the columns show, or `NULL`.
#' @noRd
parse_numbers <- function(columns, reading = reading_options()) {
  if (!is.null(reading$decimal)) {
    numbers <- lapply(columns, parse_numbers_cpp, reading$decimal)
    return(list(numbers = numbers, decimal = reading$decimal))
  }
  both <- lapply(columns, under_both_marks)
  shown <- lapply(both, shown_decimal)
  for (i in stats::na.omit(reading$amounts)) {
    shown[i] <- list(shown[[i]] %||% money_decimal(columns[[i]]))
  }
  agreed <- unique(c(unlist(shown, use.names = FALSE), reading$shown_decimal))
  if (length(agreed) != 1L) agreed <- NULL
  numbers <- lapply(seq_along(columns), function(i) {
    mark <- shown[[i]] %||% agreed %||%
      assumed_decimal(columns[[i]], both[[i]], names(columns)[i], reading)
    both[[i]][[mark]]
  })
  list(numbers = rlang::set_names(numbers, names(columns)), decimal = agreed)
}

#' @param text Character vector.
#' @return Named list of two numeric vectors: `text` read with each decimal mark.
#' @noRd
under_both_marks <- function(text) {
  list("." = parse_numbers_cpp(text, "."), "," = parse_numbers_cpp(text, ","))
}

#' @param text Character vector.
#' @return Numeric vector, the smaller reading of each under either decimal mark, or `NA`.
#' @noRd
under_either_mark <- function(text) {
  do.call(pmin, c(unname(under_both_marks(text)), na.rm = TRUE))
}

#' @param both Named list of two numeric vectors, a column read with each decimal mark.
#' @return String, the mark under which more of it can be read; `NULL` if neither.
#' @noRd
shown_decimal <- function(both) {
  failures <- vapply(both, function(numbers) sum(is.na(numbers)), 0)
  if (failures[1L] != failures[2L]) names(which.min(failures))
}

#' @param text Character vector, a column that does not show its decimal mark.
#' @param name String, the column's name, or `NULL`.
#' @inheritParams shown_decimal
#' @inheritParams parse_numbers
#' @return String, a mark that it is safe to take.
#' @noRd
assumed_decimal <- function(text, both, name, reading) {
  open <- text[which(both[[1L]] != both[[2L]] | is.na(both[[1L]]) != is.na(both[[2L]]))]
  if (!length(open)) {
    return(".")
  }
  used <- Filter(function(mark) any(grepl(mark, open, fixed = TRUE)), names(both))
  if (length(used) == 1L) {
    # Whoever writes three decimals in 1.500 also writes them in 750.
    bare <- grepl("^[1-9][0-9]{0,2}$", text, perl = TRUE)
    if (any(bare) && any(grepl("[.,][0-9]{2}0", open, perl = TRUE))) {
      return(setdiff(names(both), used))
    }
    if (!is.null(reading$likely_decimal)) {
      return(reading$likely_decimal)
    }
  }
  stop_lexi(c(
    "In column {.val {name}}, {.val {open[1L]}} may have a decimal mark or a thousands separator.",
    i = "Settle it with {.code decimal = \".\"} or {.code decimal = \",\"}."
  ), "ambiguous")
}

#' @param text Character vector, or `NULL`.
#' @param mark String, a pattern for one decimal mark.
#' @return Flag: some of it has a mark, and always that one, as in 131.000.
#' @noRd
has_three_digit_ends <- function(text, mark) {
  pattern <- sprintf("^[^0-9.,]*[1-9][0-9]{0,2}%s[0-9]{3}[^0-9.,]*$", mark)
  fits <- function(text) {
    grepl(pattern, text[grepl("[.,][0-9]", text, perl = TRUE, useBytes = TRUE)], perl = TRUE)
  }
  all(fits(utils::head(text, 50L))) && identical(unique(fits(text)), TRUE)
}

#' Money has two decimals at most, so three digits after a mark are thousands
#'
#' @param text Character vector of amounts.
#' @return String, the decimal mark, if they are so written and with a currency; otherwise `NULL`.
#' @noRd
money_decimal <- function(text) {
  grouped <- c("," = has_three_digit_ends(text, "[.]"), "." = has_three_digit_ends(text, ","))
  currencies <- if (any(grouped)) setdiff(currencies_cpp(text), c("", NA))
  if (length(currencies) && !any(toupper(currencies) %in% thousandth_currencies)) {
    names(which(grouped))
  }
}
