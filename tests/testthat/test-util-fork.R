test_that("the number of threads is an option", {
  expect_identical(withr::with_options(list(lexigrad.threads = NULL), thread_count()), 2L)
  expect_identical(withr::with_options(list(lexigrad.threads = 1), thread_count()), 1L)
  expect_refusal(withr::with_options(list(lexigrad.threads = 0), thread_count()), "argument")
})

test_that("threaded work finishes in a fork, with the parent's result", {
  printed <- in_new_session({
    library(lexigrad)
    # As on a machine with more cores, where data.table has several threads.
    Sys.setenv(R_DATATABLE_NUM_PROCS_PERCENT = 100)
    lives <- simulate_portfolio(2e5, seed = 1)
    cells <- exposure(lives, "death")
    study <- function(k) {
      again <- exposure(lives, "death")
      fit <- graduate_local(again)
      list(again, as_rate_table(fit), audit_portfolio(lives), data.table::getDTthreads())
    }
    forked <- parallel::mclapply(1:2, study, mc.cores = 2)
    cat(identical(forked[[2]][1:3], study()[1:3]), forked[[2]][[4]], "\n")
  })
  expect_identical(printed, "TRUE 1 ")
})

test_that("work finishes when the package is first loaded in a fork of a threaded session", {
  printed <- in_new_session({
    data.table::setDTthreads(2)
    ranks <- data.table::frankv(stats::runif(1e6))
    study <- function(k) nrow(lexigrad::exposure(lexigrad::simulate_portfolio(2e5), "death")) > 0
    cat(unlist(parallel::mclapply(1:2, study, mc.cores = 2)), "\n")
  })
  expect_identical(printed, "TRUE TRUE ")
})

test_that("a fork leaves its parent's workers alone", {
  skip_on_os("windows")
  skip_if_not_installed("future")
  previous <- future::plan("multicore", workers = 2)
  withr::defer(future::plan(previous))
  expect_false(is_forked())
  expect_equal(worker_count(), 2, ignore_attr = TRUE)
  expect_identical(parallel::mccollect(parallel::mcparallel(worker_count()))[[1]], 0)
})
