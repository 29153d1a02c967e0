test_that("the export gives what the XTbML does", {
  skip_if_not_installed("xml2")
  table <- read_lines_as_table(xtbml_sample(xtbml_select, xtbml_by_age))
  expect_equal(read_lines_as_table(soa_export_sample), table)
})

test_that("an export that is cut at any line is refused", {
  for (lines in seq_len(length(soa_export_sample) - 1)) {
    expect_refusal(read_lines_as_table(head(soa_export_sample, lines)), "file")
  }
})

test_that("a damaged export is refused by line", {
  edited <- function(from, to) read_lines_as_table(sub(from, to, soa_export_sample, fixed = TRUE))
  expect_refusal(edited("0.04", "x"), "file", 'line 15 has "x"')
  expect_refusal(edited("62,200,", "62,200,5"), "file", "line 25.*no header")
})

test_that("an export that stops before it declares is read if it shows that it is whole", {
  longer <- sub('MaxScaleValue:",63', 'MaxScaleValue:",70', soa_export_sample, fixed = TRUE)
  expect_message(read_lines_as_table(longer), "declared from 62 to 70")
  open <- sub("63,1000", "63,300", longer)
  expect_refusal(read_lines_as_table(open), "file", "lacks Age 64.*MaxScaleValue to 63")
  described <- append(open, "Table Description:,Maximum Age: 63,", match("Table # ,2,", open))
  expect_message(read_lines_as_table(described), "declared from 62 to 70")
})
