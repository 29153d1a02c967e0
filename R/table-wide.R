# Prefixes of wide headers that name a duration and its step. The first two are the BCAC's.
duration_prefixes <- c(
  nbmthspent = "month", nbyrspent = "year", month = "month", mois = "month", quarter = "quarter",
  week = "week", day = "day"
)

#' Turn a wide table into a long one
#'
#' @param x Data frame with standard names.
#' @inheritParams as_rate_table.data.frame
#' @param widths Character vector, the columns that hold the widths of the rows' bands.
#' @return Named list: `data`, a row per cell that has a value; `by`; `measure`; `step` or `NULL`.
#' @noRd
lengthen_table <- function(x, by, strata, measure, widths = NULL, step = NULL) {
  ids <- intersect(names(x), c(table_axes, strata, widths))
  across <- setdiff(strata, names(x))
  headers <- value_headers(x[setdiff(names(x), c(ids, ".place"))], length(across) > 0L)
  layout <- if (length(headers) && any(ids %in% table_axes)) {
    wide_layout(x, headers, setdiff(intersect(ids, table_axes), strata), by, across, measure)
  }
  if (is.null(layout)) {
    stop_lexi(c(
      "A table needs an axis such as {.val age}, and a column {.val q}, {.val mu} or {.val lx}.",
      i = "The columns are {first_few(dQuote(setdiff(names(x), '.place'), FALSE), 8L)}.",
      i = "Rename them; or, for a wide table of numbers, give {.arg by} and {.arg measure}.",
      i = 'For a column per stratum, give {.arg measure} and a name, as in {.code strata = "sex"}.'
    ), "column")
  }
  values <- as.numeric(unlist(x[headers], use.names = FALSE))
  select <- setequal(layout$by, c("duration", "entry_age")) &&
    all((step %||% layout$step) %in% "year")
  # A select table holds rates, unless it is of survivors from 1.
  rates <- select && !all(x[[headers[1L]]] %in% 1)
  measure <- measure %||% layout$measure %||% wide_measure(values, rates)
  if (select && measure %in% c("q", "mu", "mx", "px") && !is.null(layout$across$duration)) {
    layout$across$duration <- select_durations(layout$across$duration)
  }
  rows <- rep(seq_len(nrow(x)), length(headers))
  data <- with_entry_age(take_rows(x[ids], rows), layout$by)
  data[names(layout$across)] <- lapply(layout$across, rep, each = nrow(x))
  places <- x[[".place"]] %||% paste("row", seq_len(nrow(x)))
  data$.place <- paste0(places, ", column ", rep(headers, each = nrow(x)))
  data[[measure]] <- values
  # In the BCAC's tables a zero means that the cover has ended, not that every claim has.
  given <- !is.na(values)
  if (isTRUE(layout$bcac) && measure == "lx") {
    given <- given & !(values == 0 & after_last_survivors(values, rows, data$duration))
  }
  if (isTRUE(layout$bcac) && measure == "moves") data$moves <- values / 1e4
  if (!any(given)) stop_lexi(c("Every cell is empty.", i = "A table needs a rate."), "data")
  list(data = take_rows(data, given), by = layout$by, measure = measure, step = layout$step)
}

#' @param labels Numeric vector, or character vector of bands: durations.
#' @return `labels`, less one unless they hold 0 or cannot be read.
#' @noRd
from_zero <- function(labels) {
  if (is.numeric(labels)) {
    return(labels - all(labels >= 1, na.rm = TRUE))
  }
  labels <- as.character(labels)
  if (isTRUE(all(match_band_labels(labels)$from >= 1))) {
    numbers <- gregexpr("[0-9]+", labels)
    less_one <- function(digits) as.numeric(digits) - 1
    regmatches(labels, numbers) <- lapply(regmatches(labels, numbers), less_one)
  }
  labels
}

#' @param labels As `from_zero()` takes them, the headers of a select table.
#' @return `labels`, numbered from 0, after a message if they were from 1.
#' @noRd
select_durations <- function(labels) {
  if (!min(match_band_labels(as.character(labels))$from) %in% 1) {
    return(labels)
  }
  inform_lexi(c(
    "The column headed 1 is read as the first policy year, which is duration 0.",
    i = "If it is the second, give a long table, with a column {.field duration}."
  ), "units")
  from_zero(labels)
}

#' @param lx Numeric vector of survivors.
#' @param line,duration Numeric vectors that place each.
#' @return Logical vector: no survivors come later on its line.
#' @noRd
after_last_survivors <- function(lx, line, duration) {
  duration >= stats::ave(ifelse(lx > 0 & !is.na(lx), duration, -Inf), line, FUN = max)
}

#' @param x Data frame, the columns that are neither axes nor strata.
#' @param every Flag: every column counts, whatever its name.
#' @return Character vector, the columns of values, without those of notes; empty if one is text.
#' @noRd
value_headers <- function(x, every) {
  empty <- vapply(x, function(column) all(is.na(column)), NA)
  numeric <- vapply(x, is.numeric, NA) & !empty
  counted <- every | numeric | grepl("[0-9]$", names(x))
  if (all((numeric | empty)[counted])) names(x)[counted]
}

#' @param headers Character vector, the names of the columns of values.
#' @param axes Character vector, the columns that are axes.
#' @param across Character vector, the strata that are not columns.
#' @inheritParams lengthen_table
#' @return Named list (`by`; `across`, a named list of each header's value; and what the headers
#'   say of `measure`, `step` and `bcac`), or `NULL` if the table is not wide.
#' @noRd
wide_layout <- function(x, headers, axes, by, across, measure) {
  if (length(across) == 1L) {
    named <- unique(standard_column(headers))
    named <- intersect(named[length(named) == 1L], names(measure_bounds))
    return(list(
      by = by %||% axes, across = rlang::set_names(list(headers), across),
      measure = if (length(named)) named
    ))
  }
  if (length(headers) == 1L && !is.null(measure) && all(by %in% axes)) {
    return(list(by = by %||% axes, across = list()))
  }
  labels <- header_labels(headers)
  prefix <- unique(bare_header(substr(headers, 1L, nchar(headers) - nchar(labels))))
  if (length(axes) == 1L && length(prefix) == 1L && !anyNA(labels)) {
    by <- by %||% implied_axes(axes, labels, prefix, measure)
    numbered_layout(x[c(axes, headers)], prefix, by)
  }
}

#' @param axis String, the axis of the rows.
#' @param labels Character vector from `header_labels()`.
#' @inheritParams numbered_layout
#' @inheritParams lengthen_table
#' @return Character vector of both axes, if the headers can only be durations or calendar years;
#'   otherwise `NULL`.
#' @noRd
implied_axes <- function(axis, labels, prefix, measure) {
  first <- min(match_band_labels(labels)$from)
  named <- prefix != "x" && standard_column(prefix) %in% c("age", "birth_year")
  if (axis == "entry_age" && first %in% 0:1 && !named) {
    c(axis, "duration")
  } else if (axis == "age" && identical(measure, "improvement") && first > 1500 && !named) {
    c(axis, "year")
  }
}

#' @param headers Character vector, such as `"lx1950"` or `"2000-2004"`.
#' @return Character vector, the number or the label of a band that ends each; otherwise `NA`.
#' @noRd
header_labels <- function(headers) {
  numbered <- grepl("^[^0-9<>]*[0-9]+$", headers)
  labels <- ifelse(numbered, sub("^[^0-9]*", "", headers), sub("^[^0-9<>[(]*", "", headers))
  other <- which(!numbered)
  replace(labels, other[match_band_labels(labels[other])$form %in% c(NA, "single")], NA)
}

#' @param x Data frame: the rows' axis, then the columns of values.
#' @param prefix String, what stands before the number in each header.
#' @param by Character vector of both axes, or `NULL` to find them.
#' @return As `wide_layout()`.
#' @noRd
numbered_layout <- function(x, prefix, by) {
  numbers <- utils::type.convert(header_labels(names(x)[-1L]), as.is = TRUE)
  named <- standard_column(prefix)
  step <- if (prefix %in% names(duration_prefixes)) duration_prefixes[[prefix]]
  axis <- if (!is.null(by)) {
    setdiff(by, names(x)[1L])
  } else if (!is.null(step)) {
    "duration"
  } else if (named %in% table_axes && prefix != "x") {
    named
  } else if (starts_on_a_diagonal(x, numbers)) {
    "birth_year"
  }
  if (length(axis) != 1L) {
    stop_lexi(c(
      "The headers {first_few(dQuote(names(x)[-1L], FALSE), 3L)} do not say what axis they are.",
      i = 'Name both axes, as in {.code by = c("{names(x)[1L]}", "year")}.'
    ), "column")
  }
  bcac <- all(startsWith(prefix, "nb"), !is.null(step), axis == "duration", is.numeric(numbers))
  # A row of a continuance table follows one claim, so its age is that at entry.
  rows <- if (!is.null(step) && names(x)[1L] == "age") "entry_age" else names(x)[1L]
  # Survivors all start from the BCAC's 10,000, which counts of moves never reach.
  moves <- bcac && isTRUE(all(x[-1L] < 1e4 & x[-1L] == round(x[-1L]), na.rm = TRUE)) &&
    length(unique(x[[2L]])) > 1L
  list(
    by = by %||% c(rows, axis), across = rlang::set_names(list(numbers), axis),
    measure = if (moves) "moves" else if (named %in% names(measure_bounds)) named,
    step = step, bcac = bcac
  )
}

#' Generation tables give themselves away: the older ones all begin in the same calendar year
#'
#' @inheritParams numbered_layout
#' @param numbers Vector, the number or the label of a band in each header.
#' @return Flag.
#' @noRd
starts_on_a_diagonal <- function(x, numbers) {
  if (!is.numeric(numbers) || !is.numeric(x[[1L]])) {
    return(FALSE)
  }
  starts <- vapply(x[-1L], function(column) min(x[[1L]][which(column > 0)], Inf), 0)
  late <- which(starts > min(starts) & is.finite(starts))
  names(x)[1L] == "age" && min(numbers) > 1500 && length(late) > 2L &&
    length(unique(starts[late] + numbers[late])) == 1L
}

#' @param values Numeric vector, the cells of a wide table whose headers name no measure.
#' @param rates Flag: it is laid out as tables of `q` are.
#' @return `"lx"` if they are too large to be anything else; or `"q"`, after a message.
#' @noRd
wide_measure <- function(values, rates = FALSE) {
  if (rates && all(values >= 0 & values <= 1, na.rm = TRUE)) {
    inform_lexi(c(
      "The values are read as probabilities {.field q}, as the headers do not say.",
      i = "Give {.arg measure} to confirm, or to say what else they are."
    ), "units")
    return("q")
  }
  if (!any(values >= 1000, na.rm = TRUE)) {
    stop_lexi(c(
      "The headers do not say what the values are.",
      i = "Give {.arg measure}: {.or {.val {setdiff(names(measure_bounds), 'moves')}}}."
    ), "column")
  }
  "lx"
}
