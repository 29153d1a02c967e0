choices <- c("Males, 2010", "Females, 2010", "Females, 2010 {smoothed}", "Total")

test_that("a part is chosen by its number, its name or whole words of it", {
  expect_identical(choose_part(NULL, "Only"), 1L)
  expect_identical(choose_part(4, choices), 4L)
  expect_identical(choose_part("males", choices), 1L)
  expect_identical(choose_part("females 2010", choices), 2L)
  expect_identical(choose_part("Smoothed", choices), 3L)
})

test_that("no choice, a wrong one or an unclear one lists the parts", {
  error <- expect_error(choose_part(NULL, choices, "blocks"), class = "lexigrad_error_file")
  expect_identical(error$choices, choices)
  expect_match(conditionMessage(error), "4 blocks.*3: Females, 2010 \\{smoothed\\}")
  for (part in list("2010", "ales", "", "-", 0, 5, 1.5, NA, NA_character_, 1:2, TRUE, list(1))) {
    expect_error(choose_part(part, choices), "part", class = "lexigrad_error_argument")
  }
  error <- expect_error(choose_part(NULL, paste("Table", 1:1000)), "940 more")
  expect_length(error$choices, 1000L)
})
