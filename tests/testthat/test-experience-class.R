test_that("an experience stays one while it has its columns", {
  cells <- small_experience()
  for (kept in list(cells[1:3, ], subset(cells, age > 61), cells[5:1], head(cells, 0))) {
    expect_s3_class(kept, "lexi_experience")
    expect_identical(frame_meta(kept), frame_meta(cells))
  }
  expect_s3_class(cells[-1], "data.frame", exact = TRUE)
  expect_s3_class(setNames(cells, letters[1:5]), "data.frame", exact = TRUE)
  expect_identical(cells[, "age"], rep(60:65, 2))
  expect_null(attr(as.data.frame(cells), "meta"))
})

test_that("dplyr's row verbs keep it", {
  skip_if_not_installed("dplyr")
  cells <- small_experience()
  expect_identical(dplyr::filter(cells, age > 61), subset(cells, age > 61))
  expect_s3_class(dplyr::slice(dplyr::arrange(cells, events), 1:2), "lexi_experience")
  expect_s3_class(dplyr::mutate(cells, events = NULL), "data.frame", exact = TRUE)
})
