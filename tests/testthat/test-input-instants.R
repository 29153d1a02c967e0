lives <- sample_policies(60)
lives$Born[1:3] <- as.Date(c("1970-01-01", "1970-01-02", "1970-08-22"))
counted <- function(f) replace(lives, 2:4, lapply(lives[2:4], f))

test_that("Unix times of any unit are read, and the user is told", {
  for (unit in names(instant_units)) {
    data <- counted(function(x) as.numeric(x) * 86400 * instant_units[[unit]])
    expect_message(read <- as_policies(data), paste("in", unit), class = "lexigrad_message_dates")
    expect_same_records(read, as_policies(lives))
    expect_same_records(expect_silent(as_policies(data, date_origin = "1970-01-01")), read)
  }
})

test_that("they fall on their day in the zone given, or in that of which they are midnights", {
  data <- counted(function(x) as.numeric(as.POSIXct(format(x), "Asia/Tokyo")))
  for (tz in list("Asia/Tokyo", NULL)) {
    expect_same_records(suppressMessages(as_policies(data, tz = tz)), as_policies(lives))
  }
})

test_that("other origins are asked for where 1970 cannot be meant", {
  for (unit in c(1, 1000)) {
    data <- counted(function(x) (as.numeric(x) + 3653.5) * 86400 * unit)
    expect_same_records(as_policies(data, date_origin = "1960-01-01"), as_policies(lives))
  }
  data <- counted(function(x) as.numeric(x - as.Date("1582-10-14")) * 86400)
  expect_refusal(as_policies(data), "ambiguous", "future.*1582-10-14")
  expect_same_records(as_policies(data, date_origin = "1582-10-14"), as_policies(lives))
})
