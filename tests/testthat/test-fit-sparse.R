test_that("sparse rows equal their dense counterparts", {
  second <- difference_rows(5, 2)
  expect_equal(dense_rows(second), diff(diag(5), differences = 2))
  expect_equal(
    dense_rows(kronecker_rows(second, difference_rows(4, 1))),
    diff(diag(5), differences = 2) %x% diff(diag(4))
  )
})
