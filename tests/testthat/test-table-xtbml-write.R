test_that("other readers find the rates where the format puts them", {
  skip_if_not_installed("xml2")
  root <- xml2::read_xml(paste(written_lines(select_rates(name = "a<b"), ".xml"), collapse = ""))
  text <- function(path) xml2::xml_text(xml2::xml_find_all(root, path))
  expect_identical(text("/XTbML/ContentClassification/TableName"), "a<b")
  expect_identical(text("Table[1]/MetaData/AxisDef/AxisName"), c("Age", "Duration"))
  expect_identical(text("Table[1]/Values/Axis[@t=61]/Axis/Y[@t=1]"), "0.03")
  expect_identical(text("Table[2]/Values/Axis/Y[@t=63]"), "0.3")
})

test_that("a grid too large to write out is refused", {
  sparse <- as_rate_table(data.frame(age = c(0, 9000), year = c(0, 9000), q = 0.1))
  expect_refusal(written_lines(sparse, ".xml"), "limit", "CSV")
})
