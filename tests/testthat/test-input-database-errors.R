test_that("a driver's message loses its passwords", {
  for (said in c("password=hunter2", "PWD={hunter2};", "db://a:hunter2@b", "PASSWORD: hunter2")) {
    error <- expect_error(in_database(stop(said)), class = "lexigrad_error_database")
    expect_false(grepl("hunter2", conditionMessage(error)))
  }
})
