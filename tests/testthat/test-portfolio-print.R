test_that("printing gives the size, the clock and the rows set aside", {
  portfolio <- with_roles(list(entry = 1:13, exit = 13, status = 1))
  expect_output(print(portfolio), "12 records on times in years; 1 set aside.*2 more rows")
  expect_output(expect_invisible(print(plain_records()[1, ])), "1 record on dates")
  expect_output(print(portfolio[0, ]), "0 records")
})

test_that("the summary accounts for statuses, times and how they were read", {
  found <- summary(with_roles(list(
    entry = c("13/01/2020", "15/01/2020", "20/01/2020", "x"), exit = c("43900", "2958465", "", ""),
    status = c("a", "a", NA, "b"), amount = c("1,5", "2", "4", "8")
  )))
  expect_identical(found$status, data.frame(
    status = c("a", NA), records = 2:1, without_exit = c(1L, 1L), amount = c(3.5, 4)
  ))
  expect_identical(format(found$times$median), c("2020-01-15", "2020-01-15", "2020-03-10"))
  expect_output(print(found), paste0(
    "3 records \\(4 rows read, 1 set aside.*day first.*exit was read as serial.*decimal comma",
    ".*in force: 1.*unreadable entry: 1 \\(row 4"
  ))
  expect_output(print(summary(plain_records()[0, ])), "0 records")
})

test_that("the plot counts the records under observation", {
  portfolio <- simulate_portfolio(300, seed = 1)
  shown <- autoplot(portfolio)$data
  days <- unique(shown$time)
  counted <- vapply(days, function(day) sum(portfolio$entry <= day & portfolio$exit >= day), 0L)
  expect_identical(as.vector(rowsum(shown$records, as.integer(shown$time))), counted)
  many <- autoplot(with_roles(list(entry = 1:12, exit = 20, status = c(letters[1:11], NA))))
  expect_identical(nlevels(many$data$status), 7L)
  expect_silent(ggplot2::ggplot_build(many))
  expect_refusal(autoplot(portfolio[0, ]), "data", "no record")
})
