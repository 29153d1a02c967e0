test_that("a task's result does not depend on what the others draw", {
  run <- function(first) with_seed(1, map_tasks(c(first, 1, 1), runif, "Drawing"))
  expect_identical(run(1)[-1], run(50)[-1])
  expect_false(run(1)[[2]] == run(1)[[3]])
  expect_error(check_draw_count(1e6, 1e3, "nsim"), "nsim", class = "lexigrad_error_limit")
})
