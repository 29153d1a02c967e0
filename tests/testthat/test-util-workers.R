test_that("batches shrink, and hold each task once", {
  supply <- task_batches(1:10, 2)
  batches <- replicate(8, unlist(supply()), simplify = FALSE)
  expect_identical(lengths(batches), c(3L, 2L, 2L, 1L, 1L, 1L, 0L, 0L))
  expect_identical(unlist(batches), 1:10)
})

test_that("a worker keeps each task's conditions, and refuses another version", {
  run <- function(k) {
    if (k == 2) stop("no")
    warning("careful")
    getOption("lexigrad.threads")
  }
  outcomes <- run_batch(
    lapply(1:2, new_task), run, list(lexigrad.threads = 7), getNamespaceVersion("lexigrad")
  )
  expect_identical(outcomes[[1]]$value, 7)
  expect_identical(conditionMessage(outcomes[[1]]$conditions[[1]]), "careful")
  expect_s3_class(outcomes[[2]], "error")
  expect_error(run_batch(list(), run, list(), "0.0.0"), "another version")
})

test_that("only strata that draw move the user's stream", {
  after <- function(run) with_seed(1, list(map_strata(1:3, run), runif(1)))
  expect_identical(after(identity), list(list(1L, 2L, 3L), with_seed(1, runif(1))))
  expect_false(after(runif)[[2]] == after(identity)[[2]])
})

test_that("nothing depends on the plan, nor on a worker that is lost", {
  cells <- exposure(simulate_portfolio(5000, seed = 1), "death", strata = "sex")
  assign("lexigrad_test_scale", 3, globalenv())
  on.exit(rm("lexigrad_test_scale", envir = globalenv()))
  users <- list(scale = eval(quote(function(k) k * lexigrad_test_scale), globalenv()))
  task <- function(k) {
    if (k == 2) warning("two")
    if (k == 4) message("four")
    if (k < 5) users$scale(runif(k))
  }
  environment(task) <- list2env(list(users = users), parent = asNamespace("lexigrad"))
  run <- function() {
    conditions_of(with_seed(1, list(
      map_tasks(1:5, task, "Drawing"), map_strata(1:2, runif), graduate_whittaker(cells), runif(1)
    )))
  }
  alone <- run()
  local_workers()
  expect_identical(run(), alone)
  home <- Sys.getpid()
  # A quick worker would be given both tasks, so each waits for the other to have begun.
  begun <- tempfile()
  dir.create(begun)
  meet <- function(k) {
    file.create(file.path(begun, k))
    for (wait in 1:600) if (length(dir(begun)) < 2) Sys.sleep(0.05)
    Sys.getpid()
  }
  expect_length(setdiff(unlist(map_tasks(1:2, meet, "Asking")), home), 2)
  few <- cells[cells$sex == "F" | cells$age == 60, ]
  expect_error(graduate_whittaker(few), "stratum sex = M", class = "lexigrad_error")

  fatal <- function(k) if (k == 4 && Sys.getpid() != home) tools::pskill(Sys.getpid(), 9L) else k
  expect_message(done <- map_tasks(1:9, fatal, "Counting"), class = "lexigrad_message_worker")
  expect_identical(done, as.list(1:9))
})
