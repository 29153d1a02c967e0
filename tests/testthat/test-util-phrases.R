test_that("phrases take their values in any order, and never read them as marks", {
  words <- c(pair = "{b}, puis {a}.", none = "")
  filled <- fill_phrase("pair", a = 1:2, b = "{a}", words = words)
  expect_equal(filled, paste0("{a}, puis ", 1:2, "."))
  expect_equal(fill_phrase("pair", a = character(), b = 1, words = words), character())
  expect_equal(fill_phrase("none", words = words), "")
  expect_equal(format_percent(0.975), "97.5%")
  expect_equal(format_ratio(c(1.0031, NA)), c("100.3%", "NA"))
})
