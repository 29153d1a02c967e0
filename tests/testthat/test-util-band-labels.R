bands_of <- function(...) unname(unlist(read_band_labels(c(...), "age")))

test_that("labels are read as people write them", {
  for (label in c(
    "60-64", "60 \u2013 64", "60 to 64", "Ages 60-64", "60-64 years", "Y60-64", "60..64", "60_64",
    "60 \u00e0 64 ans", "[60,65)", "[60; 65[", "[60,64]", "60 to under 65", "60-<65"
  )) {
    expect_identical(bands_of(label), c(60L, 5L), label = label)
  }
  for (label in c(
    "85+", "85 +", "85 years and over", "85 or more", ">=85", ">84", "\u226585", "Y_GE85",
    "[85,Inf)", "85 ans et plus", "85+ years"
  )) {
    expect_identical(bands_of(label), c(85L, NA), label = label)
  }
  for (label in c("<1", "< 1 year", "Under 1", "Y_LT1", "<=0", "0", "[-Inf,1)", "0 and under")) {
    expect_identical(bands_of(label), c(0L, 1L), label = label)
  }
})

test_that("cut() gives back the whole numbers that went into each band", {
  ages <- 20:109
  for (right in c(TRUE, FALSE)) {
    labels <- cut(ages, c(20, 30, 35, 100, 109), right = right, include.lowest = TRUE)
    bands <- suppressMessages(read_band_labels(labels, "age"))
    expect_equal(bands$from, stats::ave(ages, labels, FUN = min))
    expect_equal(bands$width, stats::ave(ages, labels, FUN = length))
  }
  expect_message(bands_of("(60,65]"), "from 61", class = "lexigrad_message_bands")
})

test_that("ranges that share their bounds end short of them", {
  expect_identical(bands_of("60-65", "65-70", "70+"), c(60L, 65L, 70L, 5L, 5L, NA))
  expect_identical(bands_of("0-1", "1-5", "5-10"), c(0L, 1L, 5L, 1L, 4L, 5L))
  expect_identical(bands_of("0-1", "1-4", "5-9"), c(0L, 1L, 5L, 1L, 4L, 5L))
  expect_identical(bands_of("0-1", "1-2", "2-3"), c(0:2, 1L, 1L, 1L))
})

test_that("a short year and a loose open end follow their neighbours", {
  expect_identical(
    read_band_labels(c("1995-99", "2000-04"), "year"),
    list(from = c(1995L, 2000L), width = c(5L, 5L))
  )
  expect_identical(bands_of("60-64", "over 65"), bands_of("60-64", "over 64"))
})

test_that("a label that is no band is refused by row", {
  expect_refusal(bands_of("60-64", "Total", NA), "data", "Total.*rows 2, 3")
  expect_refusal(bands_of("64-60"), "data", "no band")
  expect_refusal(bands_of("[60.5,65.5)"), "data", "no band")
  expect_refusal(read_band_labels("<2000", "year"), "data", "no band")
})

test_that("statistical offices' labels are read", {
  labels <- list(
    "0 1" = c("0 Jahre", "unter 1 Jahr", " &lt;1 year", "Less than 1 year", "AGELT1", "0\u6b73"),
    "1 4" = c("De 1 a 4 a\u00f1os", "1 bis unter 5 Jahre", "1 tot 5 jaar", "1\uff5e4\u6b73"),
    "100 NA" = c(
      "100 ans ou plus", "100 y m\u00e1s a\u00f1os", "100 anni e pi\u00f9", "100 jaar of ouder",
      "100\u6b73\u4ee5\u4e0a",
      "100 Jahre und \u00e4lter", "100+*"
    )
  )
  for (band in names(labels)) {
    for (label in labels[[band]]) expect_identical(paste(bands_of(label), collapse = " "), band)
  }
  expect_identical(is_total_label(c("All ages", "UNK", "Insgesamt", "60", "")), 1:5 < 4)
})
