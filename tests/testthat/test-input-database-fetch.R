test_that("any driver is read by DBI's own calls, with the query as it was written", {
  data <- extract(100)
  whole <- studied(loaded(data))
  sorted <- "WITH a AS (SELECT * FROM lives WHERE sex <> ?sex) SELECT * FROM a ORDER BY Born"
  classes <- c("OraConnection", "JDBCConnection", "ACCESS", "Teradata", "Microsoft SQL Server")
  for (class in classes) {
    local({
      connection <- local_driver(data, class, binds = !endsWith(class, "Connection"))
      expect_equal(studied(opened(connection, table = "main.lives", part_rows = 50)), whole)
      portfolio <- opened(connection, query = paste(sorted, "; -- all"), params = list(sex = "X"))
      expect_equal(studied(portfolio), whole)
      mark <- if (endsWith(class, "Connection")) "'X'" else "?"
      expect_identical(rev(connection@state$sent)[1], sub("?sex", mark, sorted, fixed = TRUE))
      expect_identical(connection@state$open, 0)
    })
  }
})

test_that("each row comes once, however a driver cuts its batches and tells their end", {
  data <- extract(60)
  ids <- function(...) {
    source <- opened(local_driver(data, ...), table = "lives")$sources[[1]]
    read_database(source, "Id", 20, function(fetch) {
      found <- NULL
      while (nrow(frame <- fetch())) found <- c(found, frame$Id)
      found
    })
  }
  expect_identical(ids(batch = function(n, k) min(n, 7)), data$Id)
  expect_identical(ids(batch = function(n, k) if (k %% 2) 0 else n), data$Id)
  expect_identical(ids(completed = function(truth) TRUE), data$Id)
  expect_error(ids(batch = function(n, k) if (k > 2) 0 else n), "no more rows")
})

test_that("a fetch that fails gives no result, and leaves none open", {
  faults <- list(
    function() stop("server has gone away"),
    function() warning("error while fetching rows: server has gone away")
  )
  for (fault in faults) {
    local({
      connection <- local_driver(extract(60), batch = function(n, k) c(n, if (k == 2) fault())[1])
      portfolio <- opened(connection, table = "lives", part_rows = 20)
      error <- expect_error(studied(portfolio), class = "lexigrad_error_database")
      expect_match(error$message, "gone away")
      expect_identical(connection@state$open, 0)
    })
  }
})

test_that("an interrupt leaves no result open", {
  connection <- local_driver(extract(60), batch = function(n, k) {
    if (k == 2) signalCondition(structure(list(), class = c("interrupt", "condition")))
    n
  })
  portfolio <- opened(connection, table = "lives", part_rows = 20)
  expect_true(tryCatch(studied(portfolio), interrupt = function(signal) TRUE))
  expect_identical(connection@state$open, 0)
})
