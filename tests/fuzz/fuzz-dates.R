# Damages dates of every spelling. What is still read must be a day whose parts are in the text, and
# damaged neighbours must never move a sound date.
source("tests/fuzz/common.R")

tokens <- c(
  "-", "/", ".", ",", " ", ":", "T", "Z", "0", "00", "13", "29", "31", "99", "9999", "2147483648",
  "mai", "jui", "Sept", "lundi", "1er", "PM", "+02:00", "\u00e9", "\u00a0", "{stop()}", "%s"
)

fuzz(function() {
  days <- as.Date("1900-03-01") + sample(70000, 400)
  text <- pick(internal$date_spellings)(days)
  list(days = days, sound = text, damaged = damage_text(text, tokens))
}, function(input) {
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
