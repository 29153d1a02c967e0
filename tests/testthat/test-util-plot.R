test_that("labels have no exponent and no padding", {
  expect_identical(label_plain(c(1e-5, 0.1, 1e6)), c("0.00001", "0.1", "1,000,000"))
})

test_that("strata are laid out in their own order", {
  data <- with_stratum(data.frame(band = c(10, 9, 10)), "band")
  expect_identical(levels(data$.stratum), c("band = 9", "band = 10"))
  expect_s3_class(facet_strata("band"), "FacetWrap")
  expect_null(facet_strata(character()))
})
