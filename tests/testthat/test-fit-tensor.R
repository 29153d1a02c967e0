test_that("penalties on three axes are the dense Kronecker products, with their eigenvalues", {
  rough <- Map(difference_rows, c(4L, 3L, 5L), c(2L, 1L, 2L))
  dense <- lapply(rough, dense_rows)
  roots <- lapply(tensor_rows(rough, nesting = c(3L, 1L, 2L)), dense_rows)
  expect_equal(roots, list(
    diag(5) %x% dense[[1]] %x% diag(3), diag(20) %x% dense[[2]], dense[[3]] %x% diag(12)
  ))
  values <- function(root) zapsmall(eigen(crossprod(root))$values, 12)
  spectrum <- tensor_spectrum(rough, lapply(dense, values))
  whole <- values(rbind(roots[[1]], 2 * roots[[2]], 3 * roots[[3]]))
  expect_equal(sort(spectrum[[1]] + 4 * spectrum[[2]] + 9 * spectrum[[3]]), sort(whole[whole > 0]))
})
