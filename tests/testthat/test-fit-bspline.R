test_that("the basis and its derivatives equal those of the splines package", {
  sequences <- list(even_knots(c(20, 90), 9), c(rep(20, 4), 31, 45, 45, 77.5, rep(90, 4)))
  x <- c(20, 20.1, 31, 44.9, 45, 60, 89.99)
  for (knots in sequences) {
    for (derivative in 0:3) {
      expect_equal(
        dense_rows(bspline_rows(x, knots, derivative)),
        splines::splineDesign(knots, x, derivs = derivative)
      )
    }
    expect_equal(dense_rows(bspline_rows(90, knots)), splines::splineDesign(knots, 90))
  }
})

test_that("a spline goes on along its tangent beyond the boundary knots", {
  knots <- even_knots(c(0, 1), 4)
  coefficients <- c(3, -1, 4, 1, -5, 9, 2)
  at <- function(x, order) drop(dense_rows(bspline_rows(x, knots, order)) %*% coefficients)
  expect_equal(at(c(-2, 4), 0), at(0:1, 0) + c(-2, 3) * at(0:1, 1))
  expect_equal(at(c(-2, 4), 1), at(0:1, 1))
  expect_equal(at(c(-2, 4), 2), c(0, 0))
})
