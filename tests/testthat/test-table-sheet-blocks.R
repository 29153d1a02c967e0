test_that("ages without a header are taken as such only where they can be nothing else", {
  expect_made(quietly_read(c(",qx", joined(paste(sheet_ages, "ans"), men$qx))))
  rows <- joined(sheet_ages, men$qx)
  expect_message(table <- read_lines_as_table(c(",qx", rows)), "read as ages")
  expect_made(table)
  expect_made(expect_silent(read_lines_as_table(c(",qx", rows), by = "age")))
  expect_refusal(read_lines_as_table(c(",qx", rows[-1])), "file", "No table")
  expect_refusal(read_lines_as_table(c("Months,qx", rows)), "file", "No table")
})

test_that("weeks and months of the first year give way to age 0", {
  infants <- c("0 weeks,0.0006", "1,0.0001", "2 months,0.0002", "3,0.0003")
  expect_made(read_lines_as_table(c("Age,qx", infants, joined(sheet_ages, men$qx))))
})

test_that("a row with values is never taken for a note or a header", {
  rows <- joined(sheet_ages[-1], men$lx[-1])
  expect_refusal(read_lines_as_table(c("Age,lx", "Birth,100000", rows)), "file", "line 2")
  expect_refusal(read_lines_as_table(c("Age,lx", rows, "Older,12")), "file", "line 102")
  expect_refusal(read_lines_as_table(c("Age,lx", rows, "", "101 etc,12")), "file", "line 103")
  expect_refusal(read_lines_as_table(c("Age,lx", rows[1:9], ",12", rows[-1:-9])), "data", "line 11")
})

test_that("workings beside a life table are passed over, but not half of a number", {
  rows <- joined(sheet_ages, men[1:2], "", 8.3, sheet_ages, 1.2)
  expect_made(expect_silent(read_lines_as_table(c("age,qx,lx,,,age,", rows))))
  halves <- joined(sheet_ages, men[c("lx", "dx")], sub(".", ",", men$qx, fixed = TRUE))
  expect_refusal(read_lines_as_table(c("age,lx,dx,qx", halves)), "file", "line 2.*no header")
})

test_that("totals and notes are passed over", {
  rows <- c("Age,qx,dx", joined(sheet_ages, men$qx, men$dx))
  notes <- c("Total,,100000", "", "Radix,100000", "1) Provisional", "Source: census, 2020")
  expect_made(suppressMessages(read_lines_as_table(c(rows, notes))))
  expect_made(read_lines_as_table(charToRaw(paste(c(rows, "End of table"), collapse = "\n"))))
})

test_that("sheets of notes are passed over, and sheets of tables are offered", {
  notes <- c("Note number|Note text", "1|Ages are exact ones", "2|Years are calendar ones")
  rows <- c("Life table", "age|qx", joined(sheet_ages, men$qx, sep = "|"))
  expect_made(expect_silent(read_sheets_as_table(list(Notes = notes, Table = rows))))
  expect_equal(offered(read_sheets_as_table(list(Notes = notes, A = rows, B = rows))), c("A", "B"))
  expect_refusal(read_sheets_as_table(list(A = notes, B = notes)), "file", "no sheet with a table")
  matrix <- c("Age|2019|2020", joined(sheet_ages, made_q(year = 2019), men$qx, sep = "|"))
  table <- expect_silent(read_sheets_as_table(list("Males period qx" = matrix)))
  expect_made(table, year = 2019:2020)
})

test_that("captions may stand under their blocks, and keep the sexes that they set apart", {
  his <- c("Age,qx", joined(sheet_ages, men$qx))
  hers <- c("Age,qx", joined(sheet_ages, women$qx))
  expect_made(quietly_read(c(hers, "Females", "", his, "Males")), sexes)
  expect_made(quietly_read(c("Females", hers, "Males", his, "Males include boys")), sexes)
  captions <- c("Females (for males see below)", "Males (for females see above)")
  expect_identical(offered(read_lines_as_table(c(captions[1], hers, captions[2], his))), captions)
})

test_that("the sexes may run down, under ages that run across", {
  lines <- c(toString(c("Sex", sheet_ages)), toString(c("M", men$qx)), toString(c("F", women$qx)))
  expect_made(quietly_read(lines, measure = "q"), sexes)
})
