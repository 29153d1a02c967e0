# Years lived, `Lx`, differ from survivors, `lx`, by a capital that typists add and drop.

#' Years lived, `Lx`, fall as survivors do, but do not start from a round number
#'
#' @inheritParams is_other_function
#' @inheritParams chosen_measure
#' @return `column`, where a capital `L` with no `lx` beside it is survivors only if it can be.
#' @noRd
with_lone_capital_l <- function(x, column, measure) {
  compact <- gsub("[^A-Za-z]", "", names(x))
  capitals <- which(column %in% c("lx", "Lx") & grepl("^L[xXyY]$", compact))
  if (any(column[-capitals] %in% "lx")) {
    return(replace(column, capitals, "Lx"))
  }
  needed <- chosen_measure(c(column, if (length(capitals)) "lx"), measure) %in% "lx"
  # Survivors that are given from birth start from their radix.
  ages <- as.character(unlist(lapply(.subset(x, which(column == "age")), utils::head, 1L)))
  shouted <- (grepl("^L[XY]$", compact) & !"0" %in% ages) | identical(measure, "lx")
  for (j in capitals) {
    radix <- !is.numeric(x[[j]]) || starts_from_radix(x[[j]])
    column[j] <- if (radix || (shouted[j] && needed)) "lx" else "Lx"
    if (needed && column[j] == "lx") tell_capital_l(names(x)[j], radix, shouted[j])
  }
  check_not_only_lived(names(x)[column %in% c("Lx", "Tx")], column, measure)
  column
}

#' @param values Numeric vector.
#' @return Flag: the largest is a power of ten.
#' @noRd
starts_from_radix <- function(values) {
  largest <- max(values, 0, na.rm = TRUE)
  largest > 0 && largest == 10^round(log10(largest))
}

#' @param header String, of a column that is read as survivors.
#' @param radix,shouted Flags: it starts from a round number; its case says nothing.
#' @return `NULL`, invisibly, after a warning if it may be years lived.
#' @noRd
tell_capital_l <- function(header, radix, shouted) {
  if (!radix) {
    warn_lexi(c(
      "{.val {header}} is read as survivors, but may be years lived: it has no round radix.",
      i = "If it is survivors, head it {.val lx}. If not, give {.field qx}, {.field lx} or
           {.field mx} instead."
    ), "data")
  } else if (!shouted) {
    inform_lexi(c(
      "{.val {header}} is read as survivors and not as years lived: it starts from a round number.",
      i = "Head it {.val lx} to confirm."
    ), "units")
  }
}

#' @param lived Character vector, the headers of years lived.
#' @inheritParams chosen_measure
#' @return `NULL`, invisibly, unless they are all that could be read.
#' @noRd
check_not_only_lived <- function(lived, column, measure) {
  found <- chosen_measure(column, measure) %in% stats::na.omit(column)
  # A column with no known name may hold the measure that the user gives.
  if (length(lived) && !found && (all(measure %in% "lx") || !anyNA(column))) {
    stop_lexi(c(
      "{.val {lived[1L]}} is years lived, which are not survivors and give no rate.",
      i = "Give the table's {.field qx}, {.field lx} or {.field mx}.",
      i = "If the column does hold survivors, head it {.val lx}."
    ), "column")
  }
}
