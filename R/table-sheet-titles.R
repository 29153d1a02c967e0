# What the titles around a table say of its values, where its headers do not. A title may speak of
# something else, so it counts only where the values bear it out.

scaled_measures <- c("q", "mx", "mu", "improvement")

#' @param text Character vector: headers, or the name of a sheet, or titles.
#' @return `"birth_year"` or `"year"`, the axis of years that they speak of; `NULL` for neither, and
#'   `NA` for both.
#' @noRd
year_axis <- function(text) {
  words <- plain_words(substr(text, 1L, 300L))
  born <- "cohort|generation|years? of birth|birth.?year|born in|de naissance|geburtsjahr|jahrgang"
  said <- c(birth_year = any(grepl(born, words)), year = any(grepl("\\bperiod\\b|calendar", words)))
  if (all(said)) NA_character_ else if (any(said)) names(which(said))
}

#' @inheritParams block_pieces
#' @inheritParams sheet_table
#' @param sexed Flag: the sexes stand under each year, as they do in period tables.
#' @return String, the axis of the years that head the block or its columns.
#' @noRd
across_axis <- function(block, grid, given, sexed) {
  asked <- setdiff(intersect(given[["by"]], c("year", "birth_year")), block$axis)
  headed <- c(asked, block$across, year_axis(grid$cells[block$header, block$columns]))
  axis <- c(headed, year_axis(grid$sheet), unlist(lapply(block$titles, year_axis)))
  if (anyNA(utils::head(axis, 1L))) {
    stop_lexi(c(
      "The titles do not say whether the years are calendar years or years of birth.",
      i = 'Give {.code by = c("{block$axis}", "year")} or {.code c("{block$axis}", "birth_year")}.'
    ), "column")
  }
  measures <- c(given[["measure"]], titled_columns(c(block$titles, grid$sheet)))
  if (!length(axis) && !sexed && !"improvement" %in% measures) {
    inform_lexi(c(
      "The years are read as calendar years.",
      i = 'If they are years of birth, give {.code by = c("{block$axis}", "birth_year")}.'
    ), "column")
  }
  if (!length(headed) && identical(axis[1L], "birth_year")) {
    inform_lexi(c(
      "The years are read as years of birth, as a title speaks of cohorts.",
      i = 'If they are calendar years, give {.code by = c("{block$axis}", "year")}.'
    ), "column")
  }
  c(axis, "year")[1L]
}

#' @param titles Character vector.
#' @return Character vector, the functions of a life table that they name.
#' @noRd
titled_columns <- function(titles) {
  titles <- substr(as.character(titles), 1L, 300L)
  phrases <- gsub("[0-9]+", "", title_phrases(titles))
  improved <- "improvement|projection scale|\\bscale (mp|aa|bb|g)|amelioration"
  found <- c(if (any(grepl(improved, plain_words(titles)))) "improvement", standard_column(phrases))
  setdiff(found, c(NA, table_axes, "sex", "other"))
}

#' @inheritParams titled_columns
#' @return Character vector, their clauses, without any scale.
#' @noRd
title_phrases <- function(titles) {
  titles <- header_scales(substr(as.character(titles), 1L, 300L))$headers
  trimws(unlist(strsplit(titles, "[,;:.]| - ")))
}

#' @inheritParams titled_columns
#' @param measure String, the column that the values are.
#' @return String, their header: the words of a title that says what time they cover, or `measure`.
#' @noRd
titled_header <- function(titles, measure) {
  phrases <- without_sex(title_phrases(titles))
  # In "Annual life tables" it is the publication that is annual.
  period <- paste(whole_words(names(period_words)), "(prob|(death|mortality) (prob|rate))")
  timed <- says_cumulative(phrases) | grepl(period, header_words(phrases), perl = TRUE)
  c(phrases[timed & standard_column(phrases) %in% measure], measure)[1L]
}

#' @param values Numeric vector, a table's values line by line.
#' @param first Numeric vector, those of its first line, in the order of its axis.
#' @return Character vector, the measures that they could be.
#' @noRd
possible_measures <- function(values, first) {
  first <- first[!is.na(first)]
  ends <- first[c(ceiling(length(first) / 4), length(first))]
  low <- min(values, Inf, na.rm = TRUE)
  high <- max(abs(values), 0, na.rm = TRUE)
  falls <- all(diff(first[cumsum(first) > 0]) <= 0)
  possible <- c(
    improvement = high < 0.25 && (low <= 0 || !isTRUE(ends[2L] > 3 * ends[1L])),
    q = low >= 0 && high <= 1, mx = low >= 0 && high < 10, mu = low >= 0 && high < 10,
    px = low >= 0 && high <= 1, lx = low >= 0 && falls,
    # What the values show by themselves.
    rising = low >= 0 && low < 0.2 && high <= 1 && isTRUE(ends[2L] > ends[1L]),
    radix = low >= 0 && falls && high %in% 10^(3:7)
  )
  names(which(possible))
}

#' @inheritParams possible_measures
#' @inheritParams titled_columns
#' @param guess Flag: the values alone may decide, with a message.
#' @return String, the column that the values are; `NULL` if that is not known.
#' @noRd
titled_measure <- function(titles, values, first, guess) {
  possible <- possible_measures(values, first)
  named <- titled_columns(titles)
  found <- intersect(named, possible)
  if ("improvement" %in% found || length(found) == 1L) {
    return(found[1L])
  }
  if (!guess || (length(named) && !any(is_rate_column(named)))) {
    return(NULL)
  }
  if ("rising" %in% possible) {
    inform_lexi(c(
      "No header says what the values are: they are read as probabilities {.field q}.",
      i = 'Give {.code measure = "q"} to confirm it, {.val mx} for central rates, or {.val mu}.'
    ), "column")
    return("q")
  }
  if ("radix" %in% possible) "lx"
}

#' @inheritParams titled_columns
#' @param values Numeric vector, a table's values as they stand.
#' @return Number: the one scale that the titles give, if the values cannot be rates without it;
#'   otherwise `NULL`.
#' @noRd
titled_divisor <- function(titles, values) {
  divisor <- setdiff(title_scales(titles), 1)
  high <- max(values, 0, na.rm = TRUE)
  if (length(divisor) == 1L && high > 1.5 && high <= 1.5 * divisor) divisor
}

#' @param data Data frame, whose values are numbers.
#' @param valued Logical vector: the column holds values.
#' @inheritParams across_axis
#' @return Named list: `data` and `given`, with what the titles say of the measure and the scale;
#'   and a flag `scaled`, if the rates were divided.
#' @noRd
with_titles <- function(data, valued, block, grid, given) {
  titles <- c(block$titles, grid$sheet)
  numeric <- valued & vapply(data, is.numeric, NA)
  known <- read_unscaled(names(data))$column
  rated <- any(is_rate_column(known[numeric]))
  read <- which(numeric & if (rated) known %in% scaled_measures else is.na(known))
  divisor <- header_scales(names(data)[read])$divisor
  said <- if (!rated) given[["measure"]] %||% titled_columns(titles)
  scale <- 1
  if (length(read) && all(divisor == 1) && (rated || any(said %in% scaled_measures))) {
    scale <- titled_divisor(titles, unlist(as.list(data)[read], use.names = FALSE)) %||%
      survivors_divisor(data, valued, known) %||% 1
  }
  if (scale > 1) {
    inform_lexi("Rates are read as per {format_count(scale)}, as the file shows.", "units")
    for (j in read) data[[j]] <- data[[j]] / scale
  }
  found <- list(data = data, given = given, scaled = scale > 1)
  if (rated || !length(read)) found else with_measure(found, read, valued, block, titles)
}

#' @param found Named list, as `with_titles()` gives it.
#' @param read Integer vector, the columns of values, whose headers name no measure.
#' @inheritParams with_titles
#' @inheritParams titled_columns
#' @return `found`, with the measure in the name of a lone column, or else in `given`.
#' @noRd
with_measure <- function(found, read, valued, block, titles) {
  data <- found$data
  single <- !block$plain && length(read) == 1L
  if (!single && is.null(block$measure) && any(grepl("^[A-Za-z].*[0-9]$", names(data)[read]))) {
    return(found)
  }
  divisor <- header_scales(names(data)[read])$divisor
  values <- unlist(Map(`/`, as.list(data)[read], divisor), use.names = FALSE)
  sexed <- !anyNA(block$series$sex) || !anyNA(block$lines$sex)
  guess <- single && (nrow(block$series) > 1L || sexed)
  measure <- found$given[["measure"]] %||% Find(Negate(is.na), block$measure) %||%
    titled_measure(titles, values, values[first_line(data, valued)], guess)
  if (single) {
    if (is.null(measure)) stop_unknown_measure(block)
    if (is.null(found$given[["measure"]])) measure <- titled_header(titles, measure)
    names(found$data)[read] <- with_scale(measure, divisor)
  } else {
    found$given$measure <- measure
  }
  found
}

#' @inheritParams with_titles
#' @param known Character vector, what each column stands for.
#' @return Number, the power of ten by which probabilities above 1 exceed those that the survivors
#'   beside them give; `NULL` if there is none.
#' @noRd
survivors_divisor <- function(data, valued, known) {
  both <- as.list(data)[match(c("q", "lx"), known)]
  if (!all(vapply(both, is.numeric, NA)) || max(both[[1L]], 0, na.rm = TRUE) <= 1) {
    return(NULL)
  }
  line <- first_line(data, valued)
  lx <- both[[2L]][line]
  ratio <- stats::median(both[[1L]][line] / (1 - c(lx[-1L], NA) / lx), na.rm = TRUE)
  Find(function(power) isTRUE(abs(ratio / power - 1) < 0.02), 10^(2:6))
}

#' @inheritParams with_titles
#' @return Integer vector, the rows that differ from the first in the first axis alone.
#' @noRd
first_line <- function(data, valued) {
  known <- standard_column(names(data))
  along <- which(!valued)[order(match(known[!valued], row_axes))][1L]
  others <- setdiff(which(!valued & names(data) != ".place" & names(data) != "n"), along)
  rows <- which(key_codes(c(list(integer(nrow(data))), as.list(data)[others])) == 1L)
  rows[order(label_starts(as.character(data[[along]][rows])))]
}

#' @inheritParams block_pieces
#' @return Does not return.
#' @noRd
stop_unknown_measure <- function(block) {
  stop_lexi(c(
    "The headers {first_few(dQuote(unique(block$series$text), FALSE), 3L)} do not say what the
     values are.",
    i = "Give {.arg measure}: {.or {.val {c('q', 'mx', 'mu', 'lx', 'improvement')}}}."
  ), "column")
}

#' The Human Mortality Database heads years of birth "Year" too
#'
#' @param data Data frame from `gather_pieces()`.
#' @inheritParams across_axis
#' @return `data`, whose years are of birth if the title is that of a cohort table.
#' @noRd
with_cohorts <- function(data, block, given) {
  titled <- grepl("(?i)cohort ([0-9]+x[0-9]+|life table)", block$titles, perl = TRUE)
  year <- bare_header(names(data)) == "year" & names(data) != ".year"
  if (!any(titled) || !any(year) || "birth_year" %in% standard_column(names(data)) ||
    "year" %in% bare_header(c(given[["by"]], given[["strata"]]))) {
    return(data)
  }
  inform_lexi(c(
    "{.val {names(data)[year]}} is read as the year of birth, as the title speaks of cohorts.",
    i = 'If it is the calendar year, give {.code by = c("{block$axis}", "year")}.'
  ), "column")
  rlang::set_names(data, replace(names(data), year, "birth_year"))
}
