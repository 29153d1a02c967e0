test_that("our own file may be edited, but not into two minds", {
  lines <- written_lines(as_rate_table(data.frame(age = 60:61, q = c(0.01, 0.02))))
  expect_refusal(read_lines_as_table(sub("^61,0.02,", "61,0.03,", lines)), "data", "line 3")
  expect_equal(read_lines_as_table(sub("^61,0.02,", "61,0.03,", lines), measure = "q")$q[2], 0.03)
  lines[3] <- sub("last", "next", lines[3])
  expect_refusal(read_lines_as_table(lines), "file", "table_age_basis.*line 3")
})

test_that("the order and the case of its columns do not matter", {
  axes <- list("job type" = c("a", "b"), duration = 0:1, age = 60:61)
  table <- grid_rates(axes, function(...) 1:8 / 10, strata = "job type", step = "month")
  rows <- rev(read.csv(text = written_lines(table), check.names = FALSE))
  names(rows) <- toupper(names(rows))
  expect_equal(read_lines_as_table(capture.output(write.csv(rows, row.names = FALSE))), table)
  expect_refusal(read_lines_as_table(sub("%20", "%2", written_lines(table))), "file", "strata")
})
