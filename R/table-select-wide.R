# Select tables as they are printed: a column per year of duration, then the ultimate rates.

ultimate_words <- "^(q ?x? ?)?ult(im(ate|e))?\\b|\\bultimate$"

#' @param headers Character vector.
#' @param measure String or `NULL`: where both `q[x]` and `l[x]` are there, `"lx"` picks the second.
#' @return Named list of vectors: each header's `duration` as printed, or `NA`; flags `symbol`, for
#'   `q[x]+1` and its like, `ultimate`, and `open`, for "2+"; `attained`, whether its symbol says
#'   that the row is an attained age, or `NA`; and the `measure` that it names.
#' @noRd
select_headers <- function(headers, measure) {
  words <- plain_words(headers)
  compact <- gsub("[ _{}]", "", words)
  part <- function(form, group) {
    ifelse(grepl(form, compact, perl = TRUE), sub(form, group, compact, perl = TRUE), NA)
  }
  letters <- c(if (identical(measure, "lx")) "l", "q", "l")
  letter <- c(intersect(letters, part("^.*?([ql])\\(?\\[x.*", "\\1")), "q")[1L]
  select <- sprintf("^.*?(%s)\\(?\\[x(-[0-9]+)?\\](?:\\+([0-9]+))?\\)?$", letter)
  later <- sprintf("^(?:durations?[0-9]+\\+|ultimate)?(%s)\\(?x(?:\\+([0-9]+))?\\)?$", letter)
  numbered <- "^(?:q|dur(?:ations?)?\\.?|(?:policy)?(?:year|yr)s?|x)?([0-9]{1,2})(\\+|andover)?$"
  symbol <- !is.na(part(select, "\\1"))
  bare <- !is.na(part(later, "\\1")) & any(symbol)
  duration <- as.integer(ifelse(symbol, paste0("0", part(select, "\\3")), part(numbered, "\\1")))
  open <- nzchar(part(numbered, "\\2"), keepNA = TRUE) %in% TRUE
  duration[any(symbol) & !symbol & !open] <- NA
  attained <- ifelse(symbol & duration > 0L, nzchar(part(select, "\\2")), NA)
  attained[bare] <- !nzchar(part(later, "\\2")[bare])
  list(
    duration = duration, symbol = symbol, attained = attained,
    ultimate = !symbol & (bare | (grepl(ultimate_words, words) & !endsWith(words, "age"))),
    open = open,
    measure = unname(c(q = "q", l = "lx")[part(select, "\\1")])
  )
}

#' Take a printed select table apart
#'
#' @param x Data frame whose headers give no scale.
#' @inheritParams as_rate_table.data.frame
#' @return `NULL` unless it has ultimate rates or the symbols of a select table. Otherwise a named
#'   list of long data frames, `select` and perhaps `ultimate`, with their `measure`.
#' @noRd
split_select <- function(x, by, strata, measure) {
  read <- select_headers(names(x), measure)
  years <- which(!is.na(read$duration) & !read$ultimate)
  if (!length(years) || length(years) + sum(read$ultimate) < 2L || !all(strata %in% names(x))) {
    return(NULL)
  }
  ages <- select_ages(x, setdiff(seq_along(x), c(years, which(read$ultimate))))
  last <- ultimate_column(x, read, ages, by)
  years <- setdiff(years, last)
  if (is.null(ages$rows) || !(length(last) || any(read$symbol))) {
    return(NULL)
  }
  check_select_columns(x, read, years, last)
  duration <- read$duration[years] - min(read$duration[years])
  values <- unlist(.subset(x, years), use.names = FALSE)
  attained <- rows_are_attained(x, read, years, ages, by)
  measure <- measure %||% read$measure[!is.na(read$measure)][1L]
  if (is.na(measure)) measure <- wide_measure(values, TRUE)
  age <- select_age_values(x, ages$rows, years)
  select <- select_cells(x, strata, years, measure)
  select$duration <- rep(duration, each = nrow(x))
  select$entry_age <- rep(age, length(years)) - attained * select$duration
  # By attained age, the first rows also hold the later years of younger entrants.
  entered <- !attained | select$entry_age >= min(age[!is.na(x[[years[duration == 0L]]])], Inf)
  select <- take_rows(select, !is.na(values) & entered)
  if (!length(last)) {
    return(list(select = select, measure = measure))
  }
  ultimate <- select_cells(x, strata, last, measure)
  ultimate$age <- if (is.null(ages$attained)) {
    select_age_values(x, ages$rows, last) + if (attained) 0L else length(years)
  } else {
    select_age_values(x, ages$attained, last)
  }
  ultimate <- take_rows(ultimate, !is.na(x[[last]]))
  if (measure == "lx") select <- with_ultimate_survivors(select, ultimate, length(years))
  list(select = select, ultimate = ultimate, measure = measure)
}

#' @inheritParams split_select
#' @param others Integer vector, the columns that hold no rates.
#' @return Named list: the column of the `rows`' ages, and any of the `attained` ages of the
#'   ultimate rates, each an integer or `NULL`; and a flag, the rows are headed as `entry` ages.
#' @noRd
select_ages <- function(x, others) {
  role <- standard_column(names(x))[others]
  compact <- gsub(" ", "", plain_words(names(x)))[others]
  entry <- role %in% "entry_age" | grepl("^(age)?\\[x\\]$", compact)
  later <- grepl("^(age)?x\\+[0-9]+$|^(att|ult)[a-z.]*_?age$", compact)
  # read.csv() gives the name X to a column of row numbers.
  plain <- which(role %in% "age" & !later)
  rows <- c(which(entry), plain[order(compact[plain] == "x")], which(later))[1L]
  attained <- setdiff(c(which(later), if (any(entry)) plain[compact[plain] != "x"]), rows)[1L]
  list(
    rows = if (!is.na(rows)) others[rows], attained = if (!is.na(attained)) others[attained],
    entry = any(entry)
  )
}

#' A last column "2+" is ultimate in a table of mortality, and an open end in one of lapses
#'
#' @inheritParams split_select
#' @param read Named list from `select_headers()`.
#' @param ages Named list from `select_ages()`.
#' @return Integer vector, the columns of ultimate rates.
#' @noRd
ultimate_column <- function(x, read, ages, by) {
  open <- which(read$open)
  stepwise <- all(diff(read$duration[!is.na(read$duration)]) == 1L) && any(read$duration %in% 0:1)
  if (any(read$ultimate) || length(open) != 1L || !stepwise || !is.numeric(x[[open]])) {
    return(which(read$ultimate))
  }
  rates <- x[[open]][!is.na(x[[open]])]
  ageing <- length(rates) > 1L && rates[length(rates)] > stats::quantile(rates, 0.75)
  # With these `by`, the open end is what was asked for.
  asked <- !is.null(by) && !startsWith(plain_words(names(x)[open]), "durations") &&
    (0L %in% read$duration || !"entry_age" %in% by)
  open[!is.null(ages$attained) || (ageing && !asked)]
}

#' @inheritParams ultimate_column
#' @param years,last Integer vectors, the columns of select and of ultimate rates.
#' @return `NULL`, invisibly, if they are numbers, for each year from the first.
#' @noRd
check_select_columns <- function(x, read, years, last) {
  durations <- sort(read$duration[years])
  banded <- "range" %in% match_band_labels(sub("^[^0-9]*", "", names(x)[-c(years, last)]))$form
  if (length(last) > 1L || banded || !durations[1L] %in% 0:1 || any(diff(durations) != 1L)) {
    stop_lexi(c(
      "The headers {first_few(dQuote(names(x)[c(years, last)], FALSE), 8L)} are not those of one
       select table.",
      i = "Give a column for each year of duration from the first, and one of ultimate rates."
    ), "column")
  }
  for (j in c(years, last)) {
    if (!is.numeric(x[[j]]) && !all(is.na(x[[j]]))) {
      stop_argument(x[[j]], "a numeric column", names(x)[j])
    }
  }
}

#' In British tables a row is an attained age: its second rate is that of a younger entrant
#'
#' @inheritParams check_select_columns
#' @inheritParams ultimate_column
#' @return Flag.
#' @noRd
rows_are_attained <- function(x, read, years, ages, by) {
  said <- unique(stats::na.omit(read$attained))
  if (length(said) == 1L) {
    return(said)
  }
  if (ages$entry || !is.null(ages$attained)) {
    return(FALSE)
  }
  years <- years[order(read$duration[years])]
  ends <- vapply(years, function(j) max(which(!is.na(x[[j]])), 0L), 0L)
  staircase <- length(years) > 1L && all(diff(ends) == 1L)
  if (staircase || startsWith(plain_words(names(x)[ages$rows]), "att")) {
    return(TRUE)
  }
  if (is.character(by)) {
    return("age" %in% by)
  }
  remedy <- "Head the ages {.val Issue age} if a row follows one entrant, and {.val Attained age} if
             all its rates are for one age."
  if (!any(read$open & grepl("^dur", tolower(names(x)))) || !0L %in% read$duration) {
    stop_lexi(c("The select table does not say which age its rows are for.", i = remedy), "column")
  }
  inform_lexi(c("The rows are read as attained ages, as the CMI prints them.", i = remedy), "units")
  TRUE
}

#' @inheritParams split_select
#' @param column Integer, a column of ages.
#' @param rates Integer vector, the columns whose values need an age.
#' @return Integer vector; `NA` on the rows that have no such value.
#' @noRd
select_age_values <- function(x, column, rates) {
  used <- Reduce(`|`, lapply(.subset(x, rates), Negate(is.na)))
  bounds <- match_band_labels(as.character(x[[column]]))
  check_table_rows(
    x, used & !(bounds$form %in% "single" & is_within(bounds$from, 0, 1e6, TRUE, FALSE)),
    sprintf("`%s` is missing or not one whole age", names(x)[column]),
    "Give each row its age; for bands, give the ultimate rates apart, as `ultimate`."
  )
  as.integer(replace(bounds$from, !used, NA))
}

#' @inheritParams split_select
#' @param columns Integer vector, columns of values.
#' @return Data frame of `strata`, `.place` and `measure`, a row per cell of these columns.
#' @noRd
select_cells <- function(x, strata, columns, measure) {
  rows <- rep(seq_len(nrow(x)), length(columns))
  places <- x[[".place"]] %||% paste("row", seq_len(nrow(x)))
  cells <- c(lapply(.subset(x, strata), `[`, rows), list(
    .place = paste0(places, ", column ", rep(names(x)[columns], each = nrow(x)))
  ))
  cells[[measure]] <- as.numeric(unlist(.subset(x, columns), use.names = FALSE))
  new_frame(cells)
}

#' @param select,ultimate Data frames of survivors, as `split_select()` makes them.
#' @param period Integer, the number of select years.
#' @return `select`, with the survivors at the end of the last select year.
#' @noRd
with_ultimate_survivors <- function(select, ultimate, period) {
  ends <- ultimate[names(ultimate) != "age"]
  ends$duration <- period
  ends$entry_age <- ultimate$age - period
  stack_frames(list(select, take_rows(ends, ends$entry_age %in% select$entry_age)))
}
