test_that("a method's record is checked, and help pages list the methods from the records", {
  expect_error(new_graduation_method("flat", c("One", "Two"), 1L, FALSE, "It is flat."), "titles")
  expect_identical(graduation_method("automatic")$fun, "graduate")
  expect_match(method_links(bands = TRUE), "[graduate_whittaker()]", fixed = TRUE)
  expect_false(grepl("graduate_local", method_links(bands = TRUE)))
})
