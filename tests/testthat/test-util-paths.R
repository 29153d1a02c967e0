test_that("the core gets its paths expanded, and on Windows in UTF-8", {
  latin <- iconv("d\u00e9c\u00e8s.csv", "UTF-8", "latin1")
  expect_identical(charToRaw(system_path(latin, windows = TRUE)), charToRaw("d\u00e9c\u00e8s.csv"))
  expect_identical(system_path("~/a.csv"), path.expand("~/a.csv"))
})
