# From a data frame as it was published to one with the names and the rows of a table.

#' @param x Data frame.
#' @param strata Any value, the columns to leave as they are.
#' @return Plain data frame with valid headers, rates per 1, and no rows of totals.
#' @noRd
plain_table <- function(x, strata) {
  x <- plain_frame(x)
  unsound <- is.na(names(x)) | !validEnc(names(x))
  names(x)[unsound] <- sound_utf8(names(x)[unsound])
  x <- without_scales(x, strata)
  text <- vapply(x, function(column) is.character(column) || is.factor(column), NA)
  text <- which(text & !names(x) %in% c(strata, ".place"))
  axes <- text[standard_column(names(x)[text]) %in% c("age", "entry_age", "duration")]
  for (j in axes) x <- without_summaries(x, j, strata)
  x
}

#' @param x Data frame.
#' @param j Integer, a column of labels for an axis.
#' @inheritParams plain_table
#' @return `x` without the rows of totals and of unknown values, after a message if it had any.
#' @noRd
without_summaries <- function(x, j, strata) {
  labels <- as.character(x[[j]])
  keyed <- !vapply(x, is.numeric, NA) | names(x) %in% strata |
    standard_column(names(x)) %in% c(table_axes, "sex")
  keys <- Filter(is_labels, .subset(x, setdiff(which(keyed & names(x) != ".place"), j)))
  dropped <- labels %in% unique(labels)[is_total_label(unique(labels))] | is_subtotal(labels, keys)
  if (!any(dropped) || all(dropped)) {
    return(x)
  }
  found <- unique(labels[dropped])
  inform_lexi(
    "Passed over {sum(dropped)} row{?s} for no one {.field {names(x)[j]}}: {.val {found}}.",
    "set_aside"
  )
  x <- new_frame(c(
    Filter(is_labels, unclass(x)),
    if (is.null(x[[".place"]])) list(.place = paste("row", seq_along(labels)))
  ))
  take_rows(x, !dropped)
}

#' @param labels Character vector, the labels of an axis.
#' @param keys List of vectors as long, which tell lines apart.
#' @return Logical vector: it is a band that the rows just before or after it give in finer steps.
#' @noRd
is_subtotal <- function(labels, keys) {
  bounds <- lapply(match_band_labels(unique(labels)), `[`, match(labels, unique(labels)))
  from <- pmax(bounds$from, 0)
  end <- bounds$end
  before <- function(values) c(NA, utils::head(values, -1L))
  after <- function(values) c(values[-1L], NA)
  line <- data.table::rleidv(c(list(integer(length(from))), unname(keys)))
  run <- cumsum(!(from == before(end) & line == before(line)) %in% TRUE)
  first <- from[match(run, run)]
  last <- end[cumsum(tabulate(run))[run]]
  closes <- line == before(line) & end == before(end) & from < before(from) & from >= before(first)
  opens <- line == after(line) & from == after(from) & end > after(end) & end <= after(last)
  (closes | opens) %in% TRUE
}

#' @inheritParams as_rate_table.data.frame
#' @return Named list: `x` with standard names; its `strata`; the `headers` that it had, by these
#'   names; and, for a printed select table, its `by` and `measure` and any `ultimate` data frame.
#' @noRd
tidy_table <- function(x, by, step, strata, measure) {
  check_column_names(strata)
  check_column_names(by)
  sexes <- stack_sexes(plain_table(x, strata), strata, measure)
  printed <- if (is.null(step) || identical(step, "year")) tidy_select(sexes, by, measure)
  if (!is.null(printed)) {
    return(printed)
  }
  x <- with_standard_names(sexes$x, sexes$strata, by, measure)
  headers <- attr(x, "headers")
  attr(x, "headers") <- NULL
  tidy <- with_sex_stratum(with_entry_age(x, by), sexes$strata, by)
  tidy$x <- with_policy_years(without_point_force(tidy$x, headers, measure), headers)
  tidy$x <- without_cumulative(tidy$x, headers, tidy$strata, measure)
  check_yearly(tidy$x, headers, tidy$strata, measure)
  c(tidy, list(headers = headers))
}

#' @param x Any value, meant to name columns.
#' @param arg String, the argument's name.
#' @return `NULL`, invisibly, if it is `NULL` or text.
#' @noRd
check_column_names <- function(x, arg = deparse1(substitute(x))) {
  if (!is.null(x) && (!is.character(x) || anyNA(x))) stop_argument(x, "names, as strings", arg)
}

#' @param sexes Named list from `stack_sexes()`.
#' @inheritParams tidy_table
#' @return As `tidy_table()`; `NULL` unless it is a printed select table.
#' @noRd
tidy_select <- function(sexes, by, measure) {
  x <- sexes$x
  read <- if (any(grepl("[0-9[]", names(x)))) select_headers(names(x), measure)
  if (all(is.na(read$duration))) {
    return(NULL)
  }
  named <- named_column(names(x))[is.na(read$duration) & !read$ultimate]
  if ("duration" %in% named || (any(named %in% names(measure_bounds)) && !any(read$symbol))) {
    return(NULL)
  }
  # Only the ages say whether rows repeat.
  ages <- which(standard_column(names(x)) %in% c("age", "entry_age"))[1L]
  if (is.na(ages)) {
    return(NULL)
  }
  by_age <- new_frame(c(list(age = x[[ages]]), unclass(x)[-ages]))
  keyed <- with_sex_stratum(by_age, sexes$strata, NULL)
  names(keyed$x)[1L] <- names(x)[ages]
  parts <- split_select(keyed$x, by, keyed$strata, measure)
  if (!is.null(parts)) {
    list(
      x = parts$select, strata = keyed$strata, headers = c(entry_age = names(x)[ages]),
      by = c("entry_age", "duration"), measure = parts$measure, ultimate = parts$ultimate
    )
  }
}

#' The first policy year is duration 0
#'
#' @param x Data frame with standard names.
#' @param headers Character vector, the headers that it had, by these names.
#' @return `x`, whose durations are numbered from 0 if they were headed as policy years.
#' @noRd
with_policy_years <- function(x, headers) {
  if (!"duration" %in% names(headers)) {
    return(x)
  }
  if (grepl("year", tolower(headers[["duration"]]), fixed = TRUE)) {
    x$duration <- from_zero(x$duration)
  } else if (grepl("^issue", tolower(headers["entry_age"])) && is.numeric(x$duration) &&
    min(x$duration, Inf, na.rm = TRUE) == 1 && is.null(x[["lx"]])) {
    warn_lexi(c(
      "{.field duration} starts at 1, which is read as the second period: the first is 0.",
      i = "If 1 is the first policy year, head the column {.val Policy year}."
    ), "units")
  }
  x
}

#' @param headers Character vector, as `with_policy_years()` takes it.
#' @return String among `age_bases`, the one that the header of the ages states; or `NULL`.
#' @noRd
headed_age_basis <- function(headers) {
  words <- plain_words(headers[intersect(c("age", "entry_age"), names(headers))])
  stated <- Filter(function(basis) any(grepl(basis, words, fixed = TRUE)), age_bases)
  if (length(stated) == 1L) stated
}

#' @inheritParams with_policy_years
#' @param measure String, the column that is read.
#' @return `NULL`, invisibly, after a message if a "death rate" is taken as a central rate.
#' @noRd
tell_central_rate <- function(headers, measure) {
  header <- headers["mx"]
  if (measure %in% "mx" && !is.na(header) && is.na(symbol_within(header)) &&
    is.na(named_column(header)) && !grepl("central|specific", tolower(header))) {
    inform_lexi(c(
      "{.val {header}} is read as a central rate.",
      i = 'If it is a probability, give {.code measure = "q"}.'
    ), "units")
  }
}
