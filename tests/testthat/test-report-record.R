test_that("the file's checksum is given only while it is the file that was read", {
  file <- withr::local_tempfile(fileext = ".csv", lines = c("from,to,died", "60,62,1", "61,64,0"))
  meta <- frame_meta(read_portfolio(file, "from", "to", "died"))
  expect_match(describe_source(meta), tools::md5sum(file), fixed = TRUE)
  cat("62,63,1\n", file = file, append = TRUE)
  expect_match(describe_source(meta), "has changed")
})

test_that("a checksum follows the values and not their storage", {
  expect_equal(md5_bytes(charToRaw("abc")), "900150983cd24fb0d6963f7d28e17f72")
  sum <- md5_columns(list(c(1L, NA), factor(c("a", "b")), 0.3))
  expect_equal(md5_columns(list(c(1, NaN), c("a", "b"), 0.1 + 0.2)), sum)
  expect_false(md5_columns(list(c(1L, NA), c("b", "a"), 0.3)) == sum)
  expect_false(md5_columns(list(c(1L, NA), c("a", "b"), 0.3000001)) == sum)
})
