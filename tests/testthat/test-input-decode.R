test_that("every encoding gives the same UTF-8", {
  text <- "a;d\u00e9c\u00e8s;\u20ac\n"
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
    bytes <- read_utf8(file_of(iconv(paste0("\ufeff", text), "UTF-8", encoding, toRaw = TRUE)[[1]]))
    expect_identical(tail(bytes, -text_start(bytes)), charToRaw(text))
  }
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "CP1252")) {
    path <- file_of(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]])
    expect_identical(read_utf8(path), charToRaw(text))
  }
  latin9 <- file_of(iconv(text, "UTF-8", "ISO-8859-15", toRaw = TRUE)[[1]])
  expect_identical(read_utf8(latin9, "ISO-8859-15"), charToRaw(text))
  expect_refusal(read_utf8(latin9, "no such code"), "argument", "encoding")
})

test_that("broken text is refused with its line", {
  top <- text_bytes(c("\u00e9,\u00e8", "1,2"))
  expect_refusal(read_utf8(file_of(c(top, as.raw(0xc3)))), "file", "UTF-8 on line 3")
  expect_refusal(read_utf8(file_of(c(top, as.raw(0)))), "file", "line 3 has a zero")
  wide <- iconv("\ufeffa,b\r1,2", "UTF-8", "UTF-16LE", toRaw = TRUE)[[1]]
  expect_refusal(read_utf8(file_of(head(wide, -1))), "file", "UTF-16LE on line 2")
})

test_that("the census of bytes agrees with R on what is UTF-8", {
  pool <- as.raw(c(0x41, 0x80, 0x90, 0xa0, 0xbf, 0xc0, 0xc3, 0xe0, 0xe2, 0xed, 0xf0, 0xf4, 0xf5))
  samples <- with_seed(1, replicate(3000, simplify = FALSE, {
    c(rep(pool[1], sample(0:70, 1)), sample(pool, sample(4, 1), TRUE))
  }))
  valid <- vapply(samples, function(bytes) !byte_census_cpp(bytes)$invalid, NA)
  expect_identical(valid, validUTF8(vapply(samples, rawToChar, "")))
  expect_gt(sum(valid), 50)
  expect_error(byte_census_cpp(tempfile()), "cannot be opened")
})
