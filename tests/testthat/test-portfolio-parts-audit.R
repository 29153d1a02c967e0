audited <- function(portfolio, ...) as.data.frame(suppressMessages(audit_portfolio(portfolio, ...)))

test_that("the audit of parts is that of the whole", {
  data <- extract(1500)
  data$Issued[1:500] <- data$In[1:500] <- "2015-01-01"
  data$Sum[c(700, 1400)] <- c(-5, 1e12)
  data[c(20, 1300), c("Out", "Why")] <- list("", "death")
  data$Why[1001:1500] <- toupper(data$Why[1001:1500])
  part <- rep(1:4, c(500, 249, 1, 750))
  part[1001:1500] <- 5
  portfolio <- opened(write_folder(split(data, part)))
  expect_equal(audited(portfolio), audited(loaded(data)))
  terms <- list(from = "2015-01-01", to = "2019-06-30", event = "death")
  expect_equal(
    do.call(audited, c(list(portfolio), terms)), do.call(audited, c(list(loaded(data)), terms))
  )
  expect_output(print(suppressMessages(audit_portfolio(portfolio))), "between\\sparts")
  data$Issued <- data$In
  expect_equal(audited(opened(write_extract(data), part_rows = 500)), audited(loaded(data)))
})

test_that("a spreadsheet's limit is seen in a file or the whole, and never in a piece", {
  rows <- function(n) data.frame(from = 60, to = 60 + seq_len(n) %% 7 + 1, died = 0:1)
  count <- function(sizes, ...) {
    found <- audited(open_portfolio(write_folder(lapply(sizes, rows)), "from", "to", "died", ...))
    sum(found$count[found$check == "row_limit"])
  }
  expect_identical(count(c(65534, 100), part_rows = 30000), 65534)
  expect_identical(count(c(65000, 534)), 65534)
  expect_identical(count(2 * 65530, part_rows = 65530), 0)
})

test_that("events that an id has in two parts are overlaps", {
  data <- extract(300)
  folder <- write_folder(list(data[1:200, ], data[101:300, ]))
  audit <- suppressMessages(audit_portfolio(opened(folder), event = "death"))
  twice <- sum(loaded(data[101:200, ])$status == "death")
  expect_gt(twice, 0)
  expect_equal(finding_of(audit, "overlap")$count, twice)
})
