test_that("a commutation function is no central rate, and an exposure no expectancy", {
  expect_equal(rates_under(c("M(x)", "m(x)"), c(400, 300, 200), worked$q), 1 - exp(-worked$q))
  expect_refusal(rates_under(c("M(x)", "N(x)"), c(0.4, 0.3, 0.2), 3:1), "column", "needs")
  expect_silent(rates_under(c("q(x)", "M(x)"), worked$q, c(400, 0, 0)))
  open <- data.frame(age = c("109", "110+"), qx = c(0.5, 1), Ex = c(900, 400))
  expect_identical(as_rate_table(open)$q[2], 1)
  expect_equal(as_rate_table(transform(open, Ex = 2))$mu[2], 0.5)
})

test_that("unused columns may have any name", {
  unused <- c("", "", NA, "note", "note", "ex", "ex", "Period", "q lower", "Time", "y", "ly\xe9")
  columns <- c(list(worked$age, worked$q), lapply(seq_along(unused), `+`, 1:3))
  table <- expect_silent(as_rate_table(do.call(headed, c(list(c("age", "qx", unused)), columns))))
  expect_equal(table, as_rate_table(data.frame(worked[1:2])))
})

test_that("a plain name wins over a description, and two descriptions need a choice", {
  expect_equal(rates_under(c("Death probability", "q"), worked$q / 2, worked$q), worked$q)
  expect_equal(rates_under(c("qx loaded", "lx"), worked$q * 2, worked$lx), worked$q[1:2])
  two <- headed(c("age", "qx smoker", "qx other"), worked$age, worked$q * 2, worked$q)
  expect_refusal(as_rate_table(two), "column", "More than one")
  expect_equal(as_rate_table(two, strata = "group")$q, c(worked$q, worked$q * 2))
  expect_equal(as_rate_table(data.frame(X = 1:3, Alter = worked$age, qx = 0.1))$age, worked$age)
})

test_that("a loosely named year is an axis where it tells rows apart", {
  table <- as_rate_table(data.frame(Time = rep(2020:2021, each = 2), Alter = 60:61, qx = 1:4 / 10))
  expect_identical(frame_meta(table)$by, c("age", "year"))
})

test_that("a scale that is not understood, and a twin that is not read, are told", {
  expect_refusal(rates_under("Death probability na 1000", worked$q), "column", "scale")
  expect_warning(rates_under(c("qx", "qx.1"), worked$q, worked$q / 2), "qx.1")
})

test_that("rival columns of rates are offered or named", {
  rows <- joined(worked$age, worked$q, worked$q / 2)
  orders <- c("Alter,qx 2. Ordnung,qx 1. Ordnung", rows)
  expect_length(offered(read_lines_as_table(orders)), 2L)
  expect_equal(quietly_read(orders, part = "2. Ordnung")$q, worked$q)
  lines <- c("Age,qx,Graduated qx", rows)
  expect_message(read_lines_as_table(lines), "Graduated qx")
  expect_equal(quietly_read(lines, columns = c(q = "Graduated qx"))$q, worked$q / 2)
})
