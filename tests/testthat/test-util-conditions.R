test_that("conditions have a narrow class and a broad one, and data stay text", {
  value <- "{stop('run')}"
  error <- expect_error(stop_lexi("Got {value}.", "data", rows = 3), value, fixed = TRUE)
  expect_identical(class(error)[1:2], c("lexigrad_error_data", "lexigrad_error"))
  expect_identical(error$rows, 3)
  expect_warning(warn_lexi("Mind", "fit"), class = "lexigrad_warning_fit")
  expect_message(inform_lexi("Note", "rows"), class = "lexigrad_message_rows")
})

test_that("an error names the user's call, not a helper", {
  error <- expect_error(close_table(gompertz_rates(), omega = -1))
  expect_identical(error$call[[1]], quote(close_table))
  nested <- expect_error(close_table(add_loading(1)))
  expect_identical(nested$call[[1]], quote(add_loading))
})

test_that("a missing package is named with how to install it", {
  expect_null(need_package("stats", "count"))
  expect_refusal(need_package("not.a.package", "count"), "package", "to count.*install.packages")
})

test_that("progress is held back for ever in a knitted document, and only there", {
  rlang::local_options(cli.progress_show_after = 2)
  delay <- function() {
    progress_bar(seen <- format(getOption("cli.progress_show_after")), total = 2)
    seen
  }
  expect_equal(delay(), "2")
  rlang::local_options(knitr.in.progress = TRUE)
  expect_equal(delay(), "Inf")
  expect_equal(getOption("cli.progress_show_after"), 2)
})
