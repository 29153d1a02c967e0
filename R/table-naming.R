# Which column of a data frame serves as each column of a table, by its header and its values.

# Loosely named axes are tried in this order.
axis_order <- c("duration", "entry_age", "age", "birth_year", "year")

# No expectation of life is longer, so a column `Ex` that holds more is an exposure.
longest_expectancy <- 130

#' @param x Data frame whose headers give no scale.
#' @param strata Any value, the columns to leave as they are.
#' @param by,measure Any values, as the user gave them.
#' @return Plain data frame with distinct names, in which the best column for each axis and each
#'   function of a life table has its standard name. The attribute `headers` holds the former names.
#' @noRd
with_standard_names <- function(x, strata, by = NULL, measure = NULL) {
  x <- plain_frame(x)
  headers <- names(x)
  read <- read_headers(headers)
  column <- replace(read$column, read$column %in% c("sex", "other", "dx", strata), NA)
  column[headers %in% strata | is_other_function(x, column)] <- NA
  column <- with_lone_capital_l(x, column, measure)
  column <- without_loose_measures(x, column, read$rank, measure, !all(strata %in% headers))
  column <- best_columns(x, column, header_doubt(x, read), measure)
  column <- without_spare_axes(x, column, read$rank, by, strata)
  used <- which(column == chosen_measure(column, measure))
  check_scale_read(headers[used])
  check_numbered_twin(x, used)
  if (length(used) == 1L) tell_unread_rivals(x, used, column, read)
  names(x) <- distinct_names(x, column, c(strata, usual_width_columns))
  structure(x, headers = rlang::set_names(headers, names(x)))
}

#' `M(x)` may be a commutation function and `Ex` an exposure, which their values show
#'
#' @inheritParams with_standard_names
#' @inheritParams chosen_measure
#' @return Logical vector, a value per column.
#' @noRd
is_other_function <- function(x, column) {
  capital <- sub("^([A-Z])[[:punct:] ]*[xX].*|.*", "\\1", names(x))
  vapply(seq_along(x), function(j) {
    values <- x[[j]]
    if (!column[j] %in% c("mx", "ex") || !is.numeric(values)) {
      return(FALSE)
    }
    largest <- max(values, 0, na.rm = TRUE)
    # It never rises with age, but rounding flattens it, and each year starts anew.
    steps <- diff(values[!is.na(values)])
    falling <- any(steps < 0) && sum(steps < 0) > 9 * sum(steps > 0)
    (capital[j] == "M" && falling && (largest > 2 || any(capital %in% c("N", "C")))) ||
      (capital[j] == "E" && largest > longest_expectancy)
  }, NA)
}

#' A description yields to what the user asks for, and a symbol among unknown words to any other
#'
#' @inheritParams with_lone_capital_l
#' @param rank Integer vector from `read_headers()`.
#' @param across Flag: the user names a stratum whose labels are the headers.
#' @return `column`, without the measures that are not to be read.
#' @noRd
without_loose_measures <- function(x, column, rank, measure, across) {
  measures <- column %in% names(measure_bounds)
  loose <- measures & rank > 1L
  wanted <- c(measure, if (identical(measure, "q")) "px")
  if (across || (length(measure) && !any(column %in% wanted))) {
    return(replace(column, loose, NA))
  }
  numeric <- vapply(x, is.numeric, NA)
  others <- loose & !column %in% wanted
  if (any(measures & rank < 3L & numeric)) column[others & (rank == 3L | !numeric)] <- NA
  plain <- chosen_measure(column[!loose], NULL)
  if (plain %in% names(other_contents)) column[others] <- NA
  if (plain %in% "mx") column[others & column %in% "lx"] <- NA
  if ("q" %in% column) column[others & column %in% "mu"] <- NA
  column
}

#' @inheritParams with_standard_names
#' @param read Named list from `read_headers()`.
#' @return Numeric vector: the lower, the better the header's claim to its column.
#' @noRd
header_doubt <- function(x, read) {
  bare <- bare_header(names(x))
  second <- bare %in% c("x", band_headers) | grepl("^(M|E)[^a-z]*x|[^a-z]start$|Start$", names(x))
  others <- .subset(x, read$column %in% "age" & bare != "x")
  numbering <- vapply(seq_along(x), function(j) counts_rows(bare[j], x[[j]], others), NA)
  doubt <- read$rank + second / 2 + 2 * numbering
  replace(doubt, which(names(x) == read$column), 0)
}

#' @inheritParams with_lone_capital_l
#' @param doubt Numeric vector from `header_doubt()`.
#' @return `column`, with each at most once, unless two that differ would both be read.
#' @noRd
best_columns <- function(x, column, doubt, measure) {
  read <- chosen_measure(column, measure)
  for (name in unique(stats::na.omit(column[duplicated(column)]))) {
    rivals <- which(column == name)
    best <- rivals[doubt[rivals] == min(doubt[rivals])]
    same <- length(unique(.subset(x, best))) == 1L
    if (!same && (name %in% read || (name %in% table_axes && doubt[best[1L]] < 2))) {
      stop_lexi(c(
        "More than one column stands for {.val {name}}: {.val {names(x)[best]}}.",
        i = "Keep one, or head it {.val {name}} and give the others names of their own.",
        i = if (name %in% read) 'To read each as a stratum, give a name, as in
          {.code strata = "group"}, and headers such as {.val smoker}, with {.arg measure}.'
      ), "column")
    }
    if (name == "age") check_ages_agree(.subset(x, union(best[1L], rivals)))
    column[setdiff(rivals, if (same || name %in% table_axes) best[1L])] <- NA
  }
  column
}

#' A column "Period" or "Time" is an axis only where it tells rows apart
#'
#' @inheritParams without_loose_measures
#' @inheritParams with_standard_names
#' @return `column`, without the loosely named axes that the table does not need.
#' @noRd
without_spare_axes <- function(x, column, rank, by, strata) {
  loose <- which(column %in% table_axes & rank > 1L)
  if (is.character(by)) {
    return(replace(column, loose[!column[loose] %in% c(by, if ("entry_age" %in% by) "age")], NA))
  }
  kept <- which(column %in% table_axes & rank == 1L)
  # In a wide table, a column of numbers that is no axis would be read as values.
  wide <- !any(column %in% names(measure_bounds)) & all(strata %in% names(x))
  for (j in loose[order(match(column[loose], axis_order))]) {
    first <- !length(kept) | (column[j] == "age" & !any(column[kept] %in% axis_order[1:2]))
    keys <- c(kept, which(names(x) %in% strata))
    needed <- first | (wide & is.numeric(x[[j]]))
    if (needed || (length(unique(x[[j]])) > 1L && has_repeats(.subset(x, keys)))) kept <- c(kept, j)
  }
  replace(column, setdiff(loose, kept), NA)
}

#' @param columns List of vectors of one length.
#' @return Flag: two rows are the same.
#' @noRd
has_repeats <- function(columns) {
  columns <- Filter(is_labels, columns)
  rows <- match_rows(columns, columns, seq_along(columns))
  anyDuplicated(rows) > 0L
}

#' @param header Character vector, the header of the values once any known scale is out of it.
#' @return `NULL`, invisibly, unless it still seems to give one.
#' @noRd
check_scale_read <- function(header) {
  scaled <- any(grepl(scale_words, plain_words(header), perl = TRUE))
  if (scaled && !"lx" %in% standard_column(header)) {
    stop_lexi(c(
      "The scale in the header {.val {header}} is not understood.",
      i = "Write it as in {.val q per 1000} or {.val q (%)}."
    ), "column")
  }
}

#' read.csv() turns a second `qx` into `qx.1`, and `q[x]+1` into `q.x..1`
#'
#' @inheritParams with_standard_names
#' @param used Integer vector, the column of values that is read, if there is one.
#' @return `NULL`, invisibly, after a warning if such a twin holds other values.
#' @noRd
check_numbered_twin <- function(x, used) {
  for (j in used) {
    twins <- which(names(x) %in% paste0(names(x)[j], c(".1", "1..1")))
    if (length(twins) && is.numeric(x[[twins[1L]]]) && !identical(x[[twins[1L]]], x[[j]])) {
      warn_lexi(c(
        "{.val {names(x)[j]}} is read and {.val {names(x)[twins]}} is not, though it may be for the
         other sex or a later year.",
        i = "Read the file with {.fn read_rate_table}, or drop the column that is not wanted."
      ), "data")
    }
  }
}

#' @inheritParams check_numbered_twin
#' @inheritParams header_doubt
#' @inheritParams chosen_measure
#' @return `NULL`, invisibly, after a message if other columns give the same function otherwise, as
#'   "Graduated qx" does beside "qx".
#' @noRd
tell_unread_rivals <- function(x, used, column, read) {
  spare <- which(is.na(column) & !read$rank %in% 1L & vapply(x, is.numeric, NA))
  if (!length(spare) || names(x)[used] %in% c("q", "mu")) {
    return(invisible())
  }
  headers <- sound_utf8(names(x)[spare])
  alike <- read$column[spare] %in% column[used] | (symbol_within(headers) %in% column[used] &
    !grepl(whole_words(derived_words), header_words(headers), perl = TRUE))
  differs <- !vapply(.subset(x, spare), identical, NA, x[[used]])
  rivals <- headers[alike & differs & !endsWith(headers, ".1")]
  if (length(rivals)) {
    inform_lexi(c(
      "{.val {names(x)[used]}} is read, and not {first_few(dQuote(rivals, FALSE), 3L)}.",
      i = 'To read another, head it {.val {column[used]}}; for a file, give
           {.code columns = c({column[used]} = "{rivals[1L]}")}.'
    ), "column")
  }
}

#' @inheritParams is_other_function
#' @param needed Character vector, other columns that are read by name.
#' @return Character vector of distinct names, none of them standard unless `column` says so.
#' @noRd
distinct_names <- function(x, column, needed) {
  names <- ifelse(is.na(column), names(x), column)
  reserved <- setdiff(c(table_axes, names(measure_bounds), "ex", "Lx", "Tx"), needed)
  # In a wide table every column of numbers is read.
  wide <- !any(column %in% names(measure_bounds)) & vapply(x, is.numeric, NA) & nzchar(names)
  repeated <- unique(names[duplicated(names) & (names %in% needed | wide)])
  if (length(repeated)) {
    stop_lexi(c(
      "More than one column stands for {.val {repeated}}.",
      i = "Keep one, or give each a name of its own."
    ), "column")
  }
  unused <- is.na(column) & (duplicated(names) | names %in% c(reserved, ""))
  replace(names, unused, sprintf("%s (column %d)", names[unused], which(unused)))
}
