no_force <- "lexigrad_warning_open_end"
open_ended <- function(...) as_rate_table(data.frame(age = c("84", "85+"), ...))

test_that("an open age takes its force from the best column, and closed ages their q", {
  q <- c(0.1, 1)
  lx <- c(1000, 900)
  sources <- list(
    list(qx = q, mx = c(0.2, 0.16), ex = 1), list(q = q, mu = c(-log(0.9), 0.16)),
    list(qx = c(0.1, NA), ex = c(NA, 6.25)), list(qx = q, lx = lx, Lx = c(950, 5625)),
    list(lx = lx, Tx = c(6575, 5625)), list(q = c(0.1, 1 - exp(-0.16)))
  )
  for (columns in sources) {
    table <- expect_silent(do.call(open_ended, columns))
    expect_equal(table$mu, c(-log(0.9), 0.16))
    expect_identical(table$width, c(1L, NA))
    expect_true(is_closed(table))
  }
  expect_false(is_closed(open_ended(mu = c(0.1, 0))))
})

test_that("a file's open age keeps its force, whatever its unused columns hold", {
  table <- read_lines_as_table(c("age,mx,qx", "84,0.10536,0.1", "85+,0.16,1"))
  expect_equal(table$mu, c(-log(0.9), 0.16))
  expect_equal(life_expectancy(table, 84:85, "complete"), c(6.574, 6.25), tolerance = 1e-4)
  lines <- c("age;qx;mx;ex", "84;0,1;see note;?", "85 and over;1;;6,250")
  expect_equal(read_lines_as_table(lines), table)
})

test_that("an open age without a force closes the table, and is told where lives reach it", {
  q <- c(0.1, 1)
  for (columns in list(list(q = q), list(lx = c(10, 9)), list(q = q, Lx = 5, Tx = 5))) {
    expect_warning(table <- do.call(open_ended, columns), "90%", class = no_force)
    expect_named(table, c("age", "q", "mu", "lx"))
    expect_equal(table$q, c(0.1, 1))
  }
  expect_silent(open_ended(q = c(0.999, 1)))
  expect_silent(as_rate_table(data.frame(age = 84:85, q = c(0.1, 1))))
})

test_that("a last band that nobody outlives is open", {
  rates <- data.frame(age = c(75, 80, 85), q = c(0.3, 0.3, 1))
  expect_warning(table <- as_rate_table(rates, width = 5), "49%", class = no_force)
  expect_identical(range(table$age), c(75L, 85L))
  table <- expect_silent(as_rate_table(cbind(rates, mx = c(NA, NA, 0.16)), width = 5))
  expect_equal(as.list(table[11, c("width", "mu")]), list(width = NA_integer_, mu = 0.16))
})

test_that("an open end is shown, and goes when its row does", {
  table <- open_ended(mu = c(0.1, 0.16))
  expect_output(print(table), "open age 85\\+; rates per year; closed")
  expect_true(summary(table)$closed)
  expect_equal(table[1, ], as_rate_table(data.frame(age = 84, mu = 0.1)))
  expect_true(is_closed(table[2, ]))
  expect_equal(as_rate_table(table, measure = "q"), table)
  table$width[1] <- 5L
  expect_refusal(is_closed(table), "data", "edited")
})

test_that("open ends survive every format", {
  rates <- data.frame(
    sex = rep(c("F", "M"), c(2, 3)), age = c("60", "61+", "60", "61", "62"), q = c(1:4 / 10, 1)
  )
  select <- data.frame(entry_age = c(60, 60, 61, 61), duration = 0:1, q = 1:4 / 100)
  both <- expand.grid(entry_age = c("20", "21+"), duration = c("0", "1+"))
  tables <- list(
    as_rate_table(rates, strata = "sex"), as_rate_table(cbind(both, mu = 1:4 / 10)),
    as_rate_table(select, ultimate = data.frame(age = c("62", "63", "64+"), mu = 1:3 / 10))
  )
  for (package in c("xml2", "readxl", "writexl")) skip_if_not_installed(package)
  for (table in tables) {
    for (extension in c(".csv", ".xlsx", ".xml")) {
      file <- withr::local_tempfile(fileext = extension)
      write_rate_table(table, file)
      expect_equal(expect_silent(read_rate_table(file)), table)
    }
  }
  damaged <- sub("open=age%3A2", "open=age%3A9", written_lines(tables[[1]], ".xml"))
  expect_refusal(read_lines_as_table(damaged), "file", "open ends")
})

test_that("an expectancy above a year shows that a last age is open", {
  x <- data.frame(age = 83:85, qx = c(0.1, 0.1, 1), ex = c(7.4, 7.1, 6.9))
  expect_message(table <- as_rate_table(x), "read as open")
  expect_equal(life_expectancy(table, 83, "complete"), 7.4, tolerance = 0.01)
  expect_identical(expect_silent(as_rate_table(transform(x, ex = c(2.2, 1.4, 0.5))))$q[3], 1)
})
