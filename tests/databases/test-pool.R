# CRAN's pool does not load beside Debian's dbplyr.
if (utils::packageVersion("dbplyr") < "2.4.0") unloadNamespace("dbplyr")

test_drivers("a pool gets its connection back", function(connection, driver) {
  data <- put(connection, policies())
  pool <- pool::poolCreate(connectors[[driver]], maxSize = 1)
  withr::defer(pool::poolClose(pool))
  expect_lives(open_lives(pool, table = "lives"), data)
  expect_error(open_lives(pool, table = "absent"), "absent")
  expect_identical(pool$counters$taken, 0)
}, c("RSQLite", "RPostgres", "RMariaDB"))
