#' Read dates of which only the month or the year is known
#'
#' The rest is left out, or filled with zeros, nines or letters: 1961-04, 04/1961, Apr 1961,
#' 19610400, 00/00/1961, 1961-04-XX.
#'
#' @param text Character vector.
#' @param last_year Whole number, the latest year that two digits can mean; or `NULL`.
#' @param order String, the order of day and month; or `NULL`.
#' @return Named list of vectors: the `first` and `last` day that each may be, `NA` for other text;
#'   and whether it has a `short_year`, as Apr-61 does.
#' @noRd
partial_dates <- function(text, last_year = NULL, order = NULL) {
  text <- mark_date_parts(text)
  # Of a date whose month is unknown, the day is of no use.
  if (identical(order, "dmy")) text <- sub("^[0-9]{1,2}-00-", "00-", text, perl = TRUE)
  if (identical(order, "mdy")) text <- sub("^00-[0-9]{1,2}-", "00-", text, perl = TRUE)
  text <- sub("^([0-9]{4})(-00(-[0-9]{1,2})?)?$", "\\1-00", text, perl = TRUE)
  text <- sub("^([0-9]{4})-([^-]+)(-00)?$", "\\2-\\1", text, perl = TRUE)
  text <- sub("^00-([^-]+-[^-]+)$|^([^-]+)-00(-[^-]+)$", "\\1\\2\\3", text, perl = TRUE)
  fits <- grepl("^[^-]+-(18|19|20)[0-9]{2}$|^[^0-9-]+-[0-9]{2}$", text, perl = TRUE)
  yearly <- startsWith(text, "00-")
  whole <- replace(paste0("01-", sub("^00-", "01-", text, perl = TRUE)), !fits, NA)
  read <- parse_dates_cpp(whole, last_year %||% 2099L)
  first <- replace(read$dmy, read$short_year & is.null(last_year), NA)
  beyond <- first + ifelse(yearly, 366L, 31L)
  last <- beyond - data.table::mday(.Date(beyond))
  list(first = first, last = as.integer(last), short_year = read$short_year & !is.na(read$dmy))
}

#' @inheritParams partial_dates
#' @return Character vector in lower case, with `-` between the parts and `00` for an unknown one.
#' @noRd
mark_date_parts <- function(text) {
  text <- fold_text(text)
  rules <- c(
    "[ t]00:00[0:.z]*$" = "",
    "^((?:18|19|20)[0-9]{2})([01][0-9]|99)([0-9]{2})$" = "\\1-\\2-\\3",
    "^([0-9]{2})([0-9]{2})([0-9]{4})$" = "\\1-\\2-\\3",
    "^([0-9]{4})m(?=[0-9])" = "\\1-",
    "(?<=[0-9])(?=[a-z?*])|(?<=[a-z?*])(?=[0-9])|[-/., ]+" = "-",
    "^-|-$" = "",
    "(?<![^-])(0|x+|u+|un|uk|unk|nk|[?*_]+)(?![^-])" = "00"
  )
  for (pattern in names(rules)) text <- gsub(pattern, rules[[pattern]], text, perl = TRUE)
  dated <- grepl("[0-9]{4}", text, perl = TRUE)
  replace(text, dated, gsub("(?<![^-])99(?![^-])", "00", text[dated], perl = TRUE))
}
