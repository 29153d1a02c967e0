test_that("guarded text starts with nothing that a spreadsheet runs, and comes back", {
  text <- c("=1", "+1", "-1", "@a", "\t=1", "'a", "", "a=b", NA)
  expect_false(any(grepl("^[-=+@\t]", guard_text(text))))
  expect_identical(unguard_text(guard_text(text)), text)
})

test_that("labels come back with their type, or the file is at fault", {
  for (labels in list(ordered(c("b", "a"), c("b", "a")), c(1L, NA), c(0.1, 1e20), c("F", NA))) {
    expect_identical(restore_labels(label_text(labels), label_type(labels), "s"), labels)
  }
  expect_refusal(restore_labels("a", "integer", "sex"), "file", "sex.*integer")
  expect_refusal(restore_labels("a", "system", "sex"), "file", "system")
})
