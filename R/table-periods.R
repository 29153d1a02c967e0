# The time that a probability covers: one period, unless its header or its values say otherwise.

# The years that a header says its rates are for. The last that fits counts.
period_words <- list(
  "annual|yearly|per (year|annum)|one[ -]year|within a year|annuel(le)?s?|jae?hrliche?|anual" = 1,
  "quarterly|per quarter|trimestriel(le)?s?" = 1 / 4,
  "monthly|per month|one[ -]month|within a month|mensuel(le)?s?|monatliche?|mensual" = 1 / 12,
  "weekly|per week" = 7 / 365.25,
  "daily|per day" = 1 / 365.25,
  "5[ _.]?[qp][ _.(]?x|x ?[+,] ?5|five[ -]years?(?! age| group| band)|quinquennal" = 5
)

# A probability that runs up to each age. "By age" alone says how a table is laid out.
cumulative_words <- paste0(
  "\\b((to|before|until) (exact )?age( x)?|by (exact )?age x|(jusqu.a|avant) l.age( x)?|",
  "bis (zum )?alter( x)?|hasta la edad( x)?)\\W*$|(from|since) birth|depuis la naissance"
)

# All that an English description of a rate needs, besides its period.
usual_rate_words <- c(
  "prob[a-z]*|dying|deaths?|mortality|surviv[a-z]*|proportion|of|the|an?|at|in|to|and|between|by",
  "ages?d?|exact|from|within|before|during|for|next|birthday|years?|one|interval|group|that|will",
  "persons?|n?[qp]x?|[a-z]|rates?|specific|conditional|per|life|table|reaching|birth|until"
)

# No yearly probability stays above this for several ages of an ordinary lifetime.
implausible_q <- 0.8

#' @param header String or `NA`, that of the values which are read.
#' @return Number, the years that it says each rate is for; `NULL` if it does not say.
#' @noRd
headed_period <- function(header) {
  words <- header_words(header)
  said <- vapply(names(period_words), function(period) {
    grepl(whole_words(period), words, perl = TRUE)
  }, NA)
  if (any(said)) period_words[[max(which(said))]]
}

#' @inheritParams without_point_force
#' @return Flag: its headers or its survivors show that each rate is over a band.
#' @noRd
is_abridged <- function(x, headers) {
  years <- headed_period(headers[chosen_measure(names(x), NULL)])
  any(says_bands(headers)) || isTRUE(years > 1) || survivors_show_bands(x)
}

#' @param headers Character vector.
#' @return Logical vector: it describes a probability from the start of the table up to each age.
#' @noRd
says_cumulative <- function(headers) {
  grepl(cumulative_words, header_words(headers), perl = TRUE) & is.na(symbol_within(headers))
}

#' @param x Data frame with standard names, one of which is `age`.
#' @param column String, a numeric one.
#' @param strata Character vector, or `NULL`.
#' @return List of numeric vectors: its values along each line, named by age and in that order.
#' @noRd
values_by_age <- function(x, column, strata) {
  values <- rlang::set_names(x[[column]], label_starts(as.character(x$age)))
  keys <- setdiff(intersect(names(x), c(table_axes, strata)), "age")
  lapply(group_rows(x, keys), function(rows) {
    line <- values[rows][order(as.numeric(names(values)[rows]))]
    line[!is.na(line)]
  })
}

#' The probability of surviving to an age is survivors, and that of dying by then is the rest
#'
#' @inheritParams without_point_force
#' @inheritParams values_by_age
#' @return `x`, with `lx` in the place of such a column, if its values bear the header out.
#' @noRd
without_cumulative <- function(x, headers, strata, measure) {
  columns <- if (is.null(measure) && is_labels(x[["age"]])) intersect(c("px", "q"), names(x))
  for (column in columns[says_cumulative(headers[columns])]) {
    if (!is.numeric(x[[column]])) next
    lx <- if (column == "q") 1 - x$q else x$px
    lines <- values_by_age(replace(x, column, list(lx)), column, strata)
    if (any(vapply(lines, function(line) is.unsorted(-line), NA))) next
    x[[column]] <- NULL
    if (any(names(measure_bounds) %in% names(x))) next
    x$lx <- lx
    # Rates that rise with age look the same, unless the first is nil.
    sure <- all(vapply(lines, function(line) line[1L] %in% 1, NA))
    (if (sure) inform_lexi else warn_lexi)(c(
      "{.val {headers[[column]]}} is read as cumulative: from the start up to each exact age.",
      i = 'If each value is for one year of age, give {.code measure = "{column}"}.'
    ), "units")
  }
  x
}

#' @inheritParams without_cumulative
#' @return `NULL`, invisibly, after a warning if the probabilities that are read cannot be yearly
#'   ones, or a message if their description has words that are not understood.
#' @noRd
check_yearly <- function(x, headers, strata, measure) {
  column <- chosen_measure(names(x), NULL)
  header <- unname(headers[column])
  if (!is.null(measure) || !column %in% c("q", "px") || header %in% c("q", NA)) {
    return(invisible())
  }
  by_age <- is.numeric(x[["age"]]) && is.numeric(x[[column]]) && is.null(x[["duration"]])
  lines <- if (by_age && !isTRUE(headed_period(header) > 1)) values_by_age(x, column, strata)
  if (!any(vapply(lines, is_not_yearly, NA, column, is.na(named_column(header))))) {
    return(tell_unknown_words(header))
  }
  warn_lexi(c(
    "{.val {header}} is read as the probability of {if (column == 'q') 'exit' else 'survival'} in
     each year of age, but its values do not look like that.",
    i = "Head yearly survival {.val px}, yearly exits {.val qx}, survival from the start {.val lx},
         and exits from the start {.val Probability of dying by age x}.",
    i = 'If they are right, give {.code measure = "{column}"}.'
  ), "data")
}

#' @param line Numeric vector from `values_by_age()`.
#' @param column String, `"q"` or `"px"`.
#' @param described Flag: its header is in words.
#' @return Flag: nearly all leave at one age after another, or survival falls from exactly 1.
#' @noRd
is_not_yearly <- function(line, column, described) {
  q <- if (column == "q") line else 1 - line
  ages <- as.numeric(names(line))
  high <- q > implausible_q & q < 1 & ages <= 105 & c(diff(ages), 1) == 1
  from_one <- column == "px" && described && length(q) > 2L && q[1L] == 0 &&
    !is.unsorted(q, strictly = TRUE)
  # Old tables close steeply, so a great age counts for half.
  from_one || sum(high / (1 + (ages >= 90)), na.rm = TRUE) >= 3
}

#' @inheritParams headed_period
#' @return `NULL`, invisibly, after a message if it is an English description that says more than is
#'   understood.
#' @noRd
tell_unknown_words <- function(header) {
  words <- header_words(without_sex(header))
  known <- whole_words(names(period_words), usual_rate_words)
  rest <- trimws(gsub("[^a-z]+", " ", gsub(known, " ", words, perl = TRUE)))
  if (grepl("probabilit(y|ies)", words) && nzchar(rest)) {
    inform_lexi(c(
      "{.val {header}} is read without regard to {.val {rest}}, which is not understood.",
      i = "If that changes nothing, give {.arg measure} to confirm."
    ), "column")
  }
}

#' @param bands Named list from `table_bands()`.
#' @param header String, that of the rates which are read; or `NA`.
#' @param measure String, their column.
#' @return Number, the table's periods that each rate is for, if its header gives them and they are
#'   not those of its band; otherwise `NULL`.
#' @noRd
stated_periods <- function(bands, header, measure) {
  years <- if (measure %in% c("q", "mu", "mx")) headed_period(header)
  if (is.null(years)) {
    return(NULL)
  }
  unit <- rate_unit(bands$meta)
  periods <- years * periods_per_year[[unit]]
  if (years > 1) {
    if (measure == "q" && !periods %in% band_periods(bands)) {
      stop_lexi(c(
        "{.val {header}} is over {years} years, but the rows are not bands of {years} years.",
        i = "Keep one row in every {years}, so that the periods do not overlap.",
        i = "If each rate is for its own row alone, head it {.val qx} or {.val px}."
      ), "column")
    }
    return(NULL)
  }
  if (abs(periods - 1) > 1e-9) {
    timed <- "duration" %in% bands$meta$by
    (if (timed) warn_lexi else inform_lexi)(c(
      "{.val {header}} is converted to a rate per {unit}, at a constant force.",
      i = if (timed) "If durations are not counted in {unit}s, give {.arg step}."
    ), "units")
  }
  periods
}
