test_that("spellings of a status become the commonest", {
  status <- c("Death", "death ", "DEATH", "death", "", NA)
  expect_identical(plain_records(status = status)$status, factor(rep(c("death", NA), c(4, 2))))
  expect_identical(
    levels(plain_records(status = rep(c(TRUE, FALSE), 3))$status), c("FALSE", "TRUE")
  )
})
