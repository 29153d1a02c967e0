test_that("each option of reading is checked under its own name", {
  bad <- list(
    date_order = "dym", last_year = 25, date_origin = "then", tz = "Mars/Olympus", decimal = ";"
  )
  for (name in names(bad)) expect_refusal(do.call(reading_options, bad[name]), "argument", name)
  expect_identical(reading_options(date_origin = "1970-01-02")$date_origin, 1L)
})
