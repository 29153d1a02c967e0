test_that("survivors run along a map, the longest other axis across, and the rest make panels", {
  expect_equal(cell_layout(describe_axes("age", "sex"))[c("shape", "panels")], list(
    shape = "curve", panels = "sex"
  ))
  select <- cell_layout(describe_axes(c("entry_age", "duration")))
  expect_equal(unname(unlist(select[1:3])), c("map", "duration", "entry_age"))
  deep <- cell_layout(describe_axes(c("age", "duration", "year"), "sex"), three_axes())
  expect_equal(deep[c("across", "panels")], list(across = "year", panels = c("sex", "duration")))
})

test_that("cells are named by all that they hold", {
  cells <- data.frame(age = c(100, 0, 1, 5), width = c(NA, 1, 4, 95))
  meta <- with_bands(describe_axes("age"), "age")
  expect_equal(levels(axis_factor(cells, "age", meta)), c("0", "1-4", "5-99", "100+"))
  expect_equal(axis_labels(cells["age"], "age", meta), c("100", "0", "1", "5"))
})
