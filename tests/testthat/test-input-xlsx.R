skip_if_not_installed("readxl")
skip_if_not_installed("writexl")

with_rows <- function(rows, file = workbook_of(sample_policies()), sheet = 1) {
  edited_workbook(file, sprintf("xl/worksheets/sheet%d.xml", sheet), function(xml) {
    sub("</sheetData>", paste0(rows, "</sheetData>"), xml, fixed = TRUE)
  })
}

test_that("a stray cell is named, wherever and however it is written", {
  file <- with_rows('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>')
  expect_refusal(read_policies(file), "limit", "stray cell.*XFD1048576")
  expect_refusal(read_rate_table(file), "limit", "XFD1048576")
  unnumbered <- paste0("<row r='900000'>", strrep("<c/>", 701), "<c><v>1</v></c></row>")
  expect_refusal(read_policies(with_rows(unnumbered)), "limit", "ZZ900000")
  beyond <- with_rows('<row r="2000000"><c r="A2000000"><v>1</v></c></row>')
  expect_refusal(read_policies(beyond), "file", "damaged")
})

test_that("strays do no harm in another sheet, without a value, or near enough", {
  expected <- as_policies(sample_policies())
  far <- '<row r="1048576"><c r="XFD1048576"%s</row>'
  book <- workbook_of(list(Notes = data.frame(a = 1), Data = sample_policies()))
  book <- with_rows(sprintf(far, "><v>1</v></c>"), book)
  expect_same_records(read_policies(book), expected)
  expect_refusal(read_policies(book, sheet = "Notes"), "limit", 'sheet "Notes"')
  expect_same_records(read_policies(with_rows(sprintf(far, ' s="1"/>'))), expected)
  space <- '<row r="50000"><c r="J50000" t="inlineStr"><is><t> </t></is></c></row>'
  expect_same_records(read_policies(with_rows(space)), expected)
})

test_that("a workbook that inflates beyond reason is refused unread", {
  expect_refusal(read_policies(with_rows(strrep("<row/>", 4e6))), "limit", "inflates")
})

test_that("a spreadsheet's error in an exit is not a life in force", {
  exits <- c(
    '<c t="e"><f>A1</f><v>#REF!</v></c>', "<c><f>A1+1</f></c>", '<c t="e"><v>#N/A</v></c>',
    '<c t="str"><f>""</f><v></v></c>', "<c><f>A1+1</f><v>63</v></c>"
  )
  other <- c(rep("<c><v>7</v></c>", 4), '<c t="e"><v>#DIV/0!</v></c>')
  rows <- paste0("<row><c><v>60</v></c>", exits, "<c><v>1</v></c>", other, "</row>", collapse = "")
  file <- with_rows(rows, workbook_of(data.frame(a = 60, b = 61, s = 1, z = 7)))
  expect_message(portfolio <- read_portfolio(file, "a", "b", "s"), "Set aside 2")
  expect_identical(portfolio$.row, c(1L, 4L, 5L, 6L))
  expect_identical(portfolio$exit, c(61, NA, NA, 63))
  expect_equal(portfolio$z, c(7, 7, 7, NA))
  expect_identical(set_aside_rows(portfolio)$b, c("#REF!", "#FORMULA"))
})

test_that("cells are named as a spreadsheet names them", {
  places <- list(c(1, 1), c(2, 26), c(3, 27), c(100000, 702), c(5, 703), c(1048576, 16384))
  expect_identical(
    vapply(places, cell_name, ""), c("A1", "Z2", "AA3", "ZZ100000", "AAA5", "XFD1048576")
  )
})
