test_that("a portfolio stays one while it has its roles", {
  portfolio <- plain_records(birthplace = "Lyon")
  expect_identical(subset(portfolio, status == "death")$.row, c(1L, 3L, 5L))
  expect_s3_class(portfolio[-1, names(portfolio) != "birth"], "lexi_portfolio")
  expect_null(portfolio[names(portfolio) != "birth"]$birth)
  expect_identical(class(portfolio[c("entry", "exit")]), "data.frame")
  expect_identical(portfolio[, "id"], 1:6)
  expect_s3_class(rbind(portfolio, portfolio), "lexi_portfolio")
  expect_named(attributes(as.data.frame(portfolio)), c("names", "class", "row.names"), TRUE)
  names(portfolio)[1] <- "start"
  expect_identical(class(portfolio), "data.frame")
})

test_that("an edit keeps the types and may not break the chronology", {
  portfolio <- plain_records(amount = 1)
  portfolio$exit <- as.Date("2018-01-01") + 0.5
  portfolio[["status"]] <- rep(c("a", "A", "b"), 2)
  portfolio[1, "exit"] <- NA
  expect_identical(portfolio$exit, new_date(days_of(NA, rep("2018-01-01", 5))))
  expect_identical(nlevels(portfolio$status), 2L)
  expect_refusal(portfolio$exit[2] <- as.Date("2000-01-01"), "data", "exit before entry.*row 2")
  expect_refusal(portfolio$entry <- 60, "argument", "dates")
  expect_refusal(portfolio$amount <- "1", "argument", "amount")
  expect_refusal(portfolio[c(1, NA), ], "data", "subset")
  ages <- with_roles(list(entry = 60, exit = 61, status = 1))
  ages$exit <- 62L
  expect_identical(ages$exit, 62)
})

test_that("dplyr's row verbs keep the class", {
  skip_if_not_installed("dplyr")
  result <- dplyr::arrange(dplyr::filter(plain_records(), id > 3), -id)
  expect_s3_class(dplyr::mutate(result, x = 1), "lexi_portfolio")
  expect_identical(result$.row, 6:4)
})
