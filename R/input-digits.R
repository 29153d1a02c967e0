# A number in a column of dates may be a serial number, a year, a month, a date without its marks or
# its leading zero, or a count of seconds. One value seldom tells which, so each is given a shape,
# and the counts of the shapes decide. Counts add up, so the parts of a file decide as one.

# Day 0 of a spreadsheet's serial numbers, 1899-12-30.
spreadsheet_origin <- -25569L

instant_units <- c(seconds = 1, milliseconds = 1e3, microseconds = 1e6, nanoseconds = 1e9)

# How each shape is read unless its column shows otherwise.
usual_forms <- c(
  text = "written", # not a number
  zero = "serial",
  low = "serial", # under 4000, and no year
  year = "serial", # 1961
  decimal_year = "serial", # 1961.29
  dotted_month = "serial", # 1961.04 and 04.1961
  serial = "serial",
  nines = "serial", # 9999, which stands for an unknown year
  bare_month = "serial", # 41961, which was 041961
  month = "serial", # 196104 and 041961
  short = "serial", # 130461 and 610413
  lost_zero = "serial", # 1012015
  seven = "serial", # other numbers of seven digits
  compact = "written", # 20150101 and 15032015
  stamp = "written", # 201501011230
  other = "written",
  near_origin = "written", # seconds within three years of it: whole hours, or negative
  rlang::set_names(rep("written", 4L), names(instant_units))
)

#' @param reading Named list from `reading_options()`.
#' @return Flag: days are counted from another origin than a spreadsheet's, so may be small numbers.
#' @noRd
has_own_origin <- function(reading) {
  isTRUE(reading$date_origin > spreadsheet_origin + 3653L)
}

#' Find the numbers in a column of dates
#'
#' @param text Character vector.
#' @param name String, the column's name.
#' @inheritParams has_own_origin
#' @return Named list of vectors: their `place` in `text`; their `digits`, without thousands
#'   separators or a fraction of zeros; their `value`; and their `shape`, a name in `usual_forms`.
#' @noRd
find_digits <- function(text, name, reading) {
  group <- "(?:[,.' ]|\\xc2\\xa0|\\xe2\\x80[\\xaf\\x99])"
  grouped <- sprintf("^-?[1-9][0-9]{0,2}(%s)[0-9]{3}(?:\\1[0-9]{3})*(?!\\1)([.,][0-9]+)?$", group)
  has <- function(pattern, x) grepl(pattern, x, perl = TRUE, useBytes = TRUE)
  # Most columns are of written dates, which this rules out at the least cost.
  place <- which(!grepl("-", text, fixed = TRUE, useBytes = TRUE) | startsWith(text, "-"))
  place <- place[has(paste0(grouped, "|^-?[0-9]+([.,][0-9]+)?(e[+][0-9]+)?$"), text[place])]
  digits <- text[place]
  marked <- which(has("[^0-9-]", digits))
  parted <- marked[has(grouped, digits[marked])]
  # 42.005 days is no date of a spreadsheet's, but may be one from another origin.
  if (length(parted) && has_own_origin(reading)) {
    numbers <- parse_numbers(rlang::set_names(list(digits), name), reading)$numbers[[1L]]
    parted <- parted[which(abs(numbers[parted]) >= 1000)]
  }
  whole <- sub(sprintf("^(-?[0-9]+(%s)[0-9]{3}(\\2[0-9]{3})*).*", group), "\\1", digits[parted],
    perl = TRUE, useBytes = TRUE
  )
  digits[parted] <- gsub("[^0-9-]", "", whole, perl = TRUE, useBytes = TRUE)
  digits[marked] <- sub("[.]0+$", "", chartr(",", ".", digits[marked]), perl = TRUE)
  value <- as.double(digits)
  list(place = place, digits = digits, value = value, shape = digit_shapes(digits, value))
}

#' @param digits Character vector, numbers as `find_digits()` leaves them.
#' @param value Numeric vector, their values.
#' @return Character vector of names in `usual_forms`.
#' @noRd
digit_shapes <- function(digits, value) {
  sizes <- c(
    low = 0, serial = 4000, seven = 1e6, other = 1e7, seconds = 1e8, milliseconds = 2e10,
    microseconds = 2e13, nanoseconds = 2e16
  )
  shape <- names(sizes)[findInterval(abs(value), sizes)]
  width <- nchar(digits, "bytes")
  mark <- function(name, widths, pattern) {
    fitting <- which(width %in% widths)
    shape[fitting[grepl(pattern, digits[fitting], perl = TRUE)]] <<- name
  }
  year <- "(18[5-9][0-9]|19[0-9]{2}|20[0-9]{2})"
  month <- "(0[1-9]|1[0-2])"
  day <- "(0[1-9]|[12][0-9]|3[01])"
  spell <- function(...) paste0("^(", paste(..., sep = "|"), ")$")
  either <- sprintf("(%s%s|%s%s)", day, month, month, day)
  near <- which(shape %in% c("seven", "other") & !value %in% (1 - 10^(7:8)))
  shape[near[value[near] < 0 | value[near] %% 3600 == 0]] <- "near_origin"
  mark("nines", 4:5, "^(9+|9998|8888)$")
  mark("year", 4L, spell(year))
  mark("decimal_year", 6:24, spell(paste0(year, "[.][0-9]+")))
  mark("dotted_month", 6:7, spell(paste0(year, "[.]", month), paste0("(0?[1-9]|1[0-2])[.]", year)))
  mark("bare_month", 5L, spell(paste0("[1-9]", year)))
  mark("short", 6L, spell(paste0(either, "[0-9]{2}"), paste0("[0-9]{2}", month, day)))
  mark("month", 6L, spell(paste0(year, "(00|", month, ")"), paste0(month, year)))
  mark("lost_zero", 7L, sprintf("^[1-9](00|%s)((1[89]|2[01])[0-9]{2}|[29]999)$", day))
  mark("compact", 8L, spell(
    sprintf("%s(00|99|%s)(00|99|%s)", year, month, day), sprintf("([0-3][0-9]|99){2}%s", year)
  ))
  mark("stamp", c(10L, 12L, 14L, 17L), paste0("^", year, month, day, "([01][0-9]|2[0-3])[0-9]*$"))
  # The end of 9999 in days and in seconds, and zero, stand for no date whatever the column holds.
  shape[value == 0 | (value > 2958100 & value < 2958466) | value %/% 1e8 == 2533 |
    value %/% 1e8 == 2534] <- "zero"
  shape
}

#' @param found List from `find_digits()`, an element per column.
#' @param sizes Integer vector, the number of values in each column.
#' @return Numeric matrix of counts, a row per shape and a column per column.
#' @noRd
count_shapes <- function(found, sizes) {
  counts <- vapply(found, function(numbers) {
    tabulate(match(numbers$shape, names(usual_forms)), length(usual_forms))
  }, numeric(length(usual_forms)))
  rownames(counts) <- names(usual_forms)
  counts["text", ] <- sizes - colSums(counts)
  counts
}

#' Decide how the numbers of each shape are read
#'
#' @param counts Numeric matrix from `count_shapes()`, whose first column is of entries.
#' @param births Logical vector: the column is of births.
#' @inheritParams has_own_origin
#' @return Character matrix like `counts`: `"written"`, `"serial"`, `"partial"`, `"unread"`,
#'   `"short"`, `"padded"`, `"stamp"` or a name in `instant_units`.
#' @noRd
number_forms <- function(counts, births, reading) {
  entry_unit <- if (ncol(counts)) instant_unit(counts[, 1L])
  vapply(seq_len(ncol(counts)), function(k) {
    unit <- instant_unit(counts[, k], entry_unit)
    if (is.null(unit)) {
      forms <- day_forms(as.list(counts[, k]), births[k], has_own_origin(reading))
      unknown <- births[k] && !has_own_origin(reading) && !counts["serial", k]
      return(replace(forms, "nines", if (unknown) "unread" else "serial"))
    }
    replace(usual_forms, -1L, unit)
  }, usual_forms)
}

#' @param counts Named numeric vector, a column from `count_shapes()`.
#' @param entry_unit String, the unit of the entries; or `NULL`.
#' @return String, a name in `instant_units`; `NULL` if the column does not count time in one.
#' @noRd
instant_unit <- function(counts, entry_unit = NULL) {
  large <- counts[names(instant_units)]
  # Within three years of its origin a count of seconds is no larger than a date.
  small <- sum(counts[c("seven", "other", "near_origin")])
  shown <- counts[["near_origin"]] >= max(3, small / 5)
  if (shown) large[["seconds"]] <- large[["seconds"]] + small
  near <- if (is.null(entry_unit) || shown) 0 else small
  rest <- sum(counts[!names(counts) %in% c("text", "zero")]) - sum(large) - near
  stray <- counts[["text"]] > 0 &&
    sum(large, near) <= max(0.01 * counts[["text"]], is.null(entry_unit))
  if (stray || sum(large, near) < rest) {
    NULL
  } else if (!is.null(entry_unit) && sum(large) < 10) {
    entry_unit
  } else if (sum(large)) {
    names(which.max(large))
  }
}

#' @param n Named list, the count of each shape in a column.
#' @param birth Flag: the column is of births.
#' @param own_origin Flag, from `has_own_origin()`.
#' @return Named character vector like `usual_forms`.
#' @noRd
day_forms <- function(n, birth, own_origin) {
  forms <- usual_forms
  # Days that are true serial numbers have neighbours on either side of the years.
  neighbours <- n$low + own_origin * (n$serial + n$bare_month)
  if (n$year + n$dotted_month + n$decimal_year > neighbours && (birth || !own_origin)) {
    forms[c("year", "decimal_year")] <- c("partial", "unread")
    forms[["dotted_month"]] <- if (n$decimal_year) "unread" else "partial"
  }
  # One number of six digits among other dates is a slip, or a stand-in.
  others <- n$serial + n$compact + n$text
  if (n$short > max(n$month / 2, others / 10, others > 0) && !own_origin) {
    forms[c("short", "month", "serial", "bare_month", "low")] <- "short"
  } else if (n$month + n$compact > 0) {
    forms[["month"]] <- "partial"
    if (!n$serial) forms[["bare_month"]] <- "partial"
    if (n$month > n$serial) forms[["short"]] <- "unread"
  }
  # Where day and month both lost their zero, 1112015 is 1 November or 11 January.
  if (n$serial <= n$compact + n$lost_zero) {
    forms[["lost_zero"]] <- if (n$lost_zero > 4 * (n$seven - 1)) "padded" else "unread"
  }
  if (n$stamp > n$seconds + n$milliseconds) forms[["stamp"]] <- "stamp"
  forms
}

#' @param numbers Named list from `find_digits()`.
#' @param form Character vector, how each is read.
#' @return Character vector, the numbers as the parsers of dates take them; `NA` for instants.
#' @noRd
respell_digits <- function(numbers, form) {
  text <- numbers$digits
  respell <- function(name, f) text[form == name] <<- f(text[form == name])
  pad <- function(x, width) paste0(strrep("0", pmax(width - nchar(x), 0L)), x)
  respell("padded", function(x) pad(x, 8L))
  respell("stamp", function(x) substr(x, 1L, 8L))
  respell("short", function(x) sub("^(..)(..)(..)$", "\\1-\\2-\\3", pad(x, 6L)))
  respell("partial", function(x) {
    x <- sub("^((18|19|20)[0-9]{2})([0-9]{2})$", "\\1-\\3", x)
    x <- sub("^([0-9]{1,2})([0-9]{4})$", "\\1-\\2", x)
    chartr(".", "-", sub("^([0-9]{4})$", "\\1-00", x))
  })
  text[form == "unread"] <- "unread"
  replace(text, form %in% names(instant_units), NA)
}
