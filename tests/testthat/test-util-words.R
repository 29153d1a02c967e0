test_that("case, accents, dashes and spaces are folded, whatever the encoding", {
  expect_identical(
    plain_words(c(" \u00c2GE  r\u00e9volu", "1\u20134", NA)), c("age revolu", "1-4", "")
  )
  expect_identical(
    plain_words(c("M\u0119\u017cczy\u017ani", "\u00e9t\u00e9")), c("mezczyzni", "ete")
  )
  expect_identical(plain_words(rawToChar(as.raw(c(0xc2, 0x67, 0x65)))), "age")
})
