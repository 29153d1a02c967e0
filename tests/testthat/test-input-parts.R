test_that("a part holds only what its source can be cut by", {
  text <- list(format = "text", layout = list(line = 2))
  expect_equal(new_part(text, 10, 20)[c("from", "to", "line")], list(from = 10, to = 20, line = 2))
  expect_error(new_part(text, from = 10))
  expect_error(new_part(text, groups = 0L))
  expect_error(new_part(list(format = "database")))
})
