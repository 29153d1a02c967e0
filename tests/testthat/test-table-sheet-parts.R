block <- function(sex, year = 2020) joined(sheet_ages, made_life(sex, year)[1:2])

test_that("blocks side by side are read by their captions", {
  rows <- joined(block("male"), "", block("female"))
  header <- "age,qx,lx,,age,qx,lx"
  expect_made(quietly_read(c("Title", "Males,,,,Females", header, rows)), sexes)
  expect_made(quietly_read(c(",Men,,,,Women", header, rows)), sexes)
  expect_equal(offered(read_lines_as_table(c("Kent,,,,Fife", header, rows))), c("Kent", "Fife"))
  expect_made(quietly_read(c(header, rows), part = 2), "female")
  keyed <- c("Sex,age,qx,lx,Sex,age,qx,lx", joined("M", block("male"), "F", block("female")))
  expect_made(quietly_read(keyed), sexes)
})

test_that("a table that goes on beside or under itself is one", {
  rows <- block("male")
  expect_made(quietly_read(c("Title", "x,qx,lx,x,qx,lx", joined(rows[1:51], c(rows[52:101], "")))))
  pages <- c("Table 1", "x,qx,lx", rows[1:50], "Page 1", "Continued", "x,qx,lx", rows[-1:-50])
  expect_made(quietly_read(pages))
  captioned <- c("Workers", "x,qx,lx", rows[1:50], "Retired", "x,qx,lx", rows[-1:-50])
  expect_equal(offered(read_lines_as_table(captioned)), c("Workers", "Retired"))
})

test_that("blocks one under another are read by their captions, with or without a new header", {
  header <- "Age,qx,lx"
  layouts <- list(
    c("Men and women", "Males", header, block("male"), "", "Females", header, block("female")),
    c(header, "Males", block("male"), "Females", block("female")),
    c(header, ",Males", block("male"), ",Females", block("female")),
    c("I: men", header, block("male"), "Source: a, b, c", "II: women", header, block("female"))
  )
  for (lines in layouts) expect_made(quietly_read(lines), sexes)
  nested <- c(
    header, "2019", "Males", block("male", 2019), "Females", block("female", 2019),
    "2020", "Males", block("male"), "Females", block("female")
  )
  expect_made(quietly_read(nested), sexes, 2019:2020)
  regions <- replace(nested, match(2019:2020, nested), c("North", "South"))
  expect_equal(offered(read_lines_as_table(regions)), c("North", "South"))
  expect_made(quietly_read(regions, part = "North"), sexes, 2019)
})

test_that("a block of no known sex is never given one", {
  lines <- c("Land", "Age,qx,lx", block("both"), "Men", block("male"), "Women", block("female"))
  expect_length(offered(read_lines_as_table(lines)), 2)
  expect_made(quietly_read(lines, part = 1), "both")
  expect_made(quietly_read(lines, part = 2), sexes)
})

test_that("periods make an axis unless they overlap", {
  periods <- function(a, b) c("Age,qx,lx", a, block("male"), b, block("female"))
  lines <- periods("2021/23", "2022/24")
  expect_equal(offered(read_lines_as_table(lines)), c("2021-2023", "2022-2024"))
  expect_made(quietly_read(lines, part = "2022-2024"), "female")
  table <- suppressMessages(read_lines_as_table(periods("2010-2015", "2015-2020")))
  expect_equal(table$q[table$age == 60], rep(made_q(sexes, age = 60), each = 5))
})

test_that("blocks without rates are passed over, and too many are refused", {
  expect_made(quietly_read(c("Age,ex", joined(sheet_ages, men$ex), "Age,qx,lx", block("male"))))
  expect_refusal(read_lines_as_table(rep(c("age,q", "1,0.1"), 1002)), "limit", "blocks")
})
