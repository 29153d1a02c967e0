# Damages dates of every spelling. What is still read must be a day whose parts are in the text, and
# damaged neighbours must never move a sound date.
source("tests/fuzz/common.R")

tokens <- c(
  "-", "/", ".", ",", " ", ":", "T", "Z", "0", "00", "13", "29", "31", "99", "9999", "2147483648",
  "mai", "jui", "Sept", "lundi", "1er", "PM", "+02:00", "\u00e9", "\u00a0", "{stop()}", "%s",
  "XX", "??", ".0", "e+12", "000"
)

as_number <- function(form) function(x) sub("^0", "", format(x, form))
spellings <- c(internal$date_spellings, list(
  as_number("%d%m%Y"), as_number("%m%d%Y.0"), as_number("%Y%m%d0930"),
  function(x) format(as.integer(x) + 25569L, big.mark = " ", trim = TRUE),
  function(x) sprintf("%.0f", (as.numeric(x) + 0.25) * 86400),
  function(x) sprintf("%.0f", as.numeric(x) * 86400e3)
))
partial_forms <- c(
  "%Y", "%Y-%m", "%Y%m", "%m/%Y", "%m%Y", "%Y-%m-00", "%Y0000", "00/%m/%Y", "%Y-%m-XX", "%Y%m99"
)

#' @param input Named list: `days`, their `partial` spellings and the same `spoilt`.
#' @return `NULL`; stops if a sound partial birth leaves its period, or one read is out of the text.
check_partial <- function(input) {
  spoilt <- lexigrad:::clean_text(input$spoilt)
  read <- lexigrad:::partial_dates(spoilt, 2030L)
  found <- which(!is.na(read$first))
  years <- sprintf("%02d", as.POSIXlt(.Date(read$first[found]))$year %% 100)
  stopifnot(
    (read$last - read$first)[found] %in% c(27:30, 364:365),
    as.logical(unlist(Map(grepl, years, spoilt[found], fixed = TRUE)))
  )
  column <- c(input$partial, head(spoilt, 3))
  read <- lexigrad:::parse_dates(list(x = column), list(), "x")
  stopifnot(read$days$x[1:400] <= input$days, read$last_birth[1:400] >= input$days)
}

fuzz(function() {
  days <- as.Date("1900-03-01") + sample(70000, 400)
  text <- pick(spellings)(days)
  partial <- format(days, pick(partial_forms))
  list(
    days = days, sound = text, damaged = damage_text(text, tokens), partial = partial,
    spoilt = damage_text(partial, tokens)
  )
}, function(input) {
  check_partial(input)
  lexigrad:::parse_dates_cpp(input$damaged, 2030L)
  damaged <- lexigrad:::clean_text(input$damaged)
  read <- lexigrad:::parse_dates_cpp(damaged, 2030L)
  for (days in read[c("dmy", "mdy", "ymd")]) {
    found <- which(!is.na(days))
    parts <- as.POSIXlt(.Date(days[found]))
    holds <- function(part) all(unlist(Map(grepl, part, damaged[found], fixed = TRUE)))
    stopifnot(
      parts$year + 1900 >= 1, parts$year + 1900 <= 9999, holds(as.character(parts$mday)),
      holds(sprintf("%02d", parts$year %% 100))
    )
  }
  column <- c(input$sound, head(damaged, pick(c(1, 3, 50))))
  stopifnot(
    identical(lexigrad:::parse_dates(list(x = column))$days$x[1:400], as.integer(input$days))
  )
})
