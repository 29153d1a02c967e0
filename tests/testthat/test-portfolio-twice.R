test_that("copies are told by their bytes, and refused by their names and first records", {
  data <- extract(60)
  same <- write_tree(list(a.csv = data, other.csv = data))
  for (make in list(opened, loaded)) expect_warning(make(same), "other.csv.\\s+repeats")
  expect_set_refused(write_tree(list(a.csv = data, "a (1).csv" = data[1:40, ])), "repeats")
  expect_set_refused(write_tree(list(a.csv = data, a.snappy.parquet = data)), "repeats")
})

test_that("files that are only alike are read without a word", {
  data <- extract(60)
  halves <- write_tree(list(
    a.csv = data[1:30, ], "a (1).csv" = data[31:60, ], b.csv = data[0, ], c.csv = data[0, ]
  ))
  expect_no_warning(expect_set_of(halves, data))
  covers <- write_tree(list("cover=1/a.csv" = data, "cover=2/a.csv" = data))
  expect_no_warning(expect_set_of(covers, rbind(data, data)))
})

test_that("the same records in another order and spelling are told", {
  data <- extract(60)
  folder <- write_tree(list(a.csv = data, b.csv = respelt(data[60:1, ], "%d/%m/%Y")))
  expect_warning(loaded(folder), "a.csv.*b.csv.*twice")
  expect_warning(studied(opened(folder, part_rows = 25)), "a.csv.*b.csv.*twice")
})

test_that("a header inside joined files is told, and refused if its columns have moved", {
  data <- extract(60)
  joined <- function(second, mark = "") {
    lines <- readLines(write_extract(second))
    file_of(c(readLines(write_extract(data[1:30, ])), paste0(mark, lines[1]), lines[-1]))
  }
  for (mark in c("", "\ufeff")) {
    file <- joined(data[31:60, ], mark)
    expect_set_of(file, data)
    for (aside in list(set_aside_rows(loaded(file)), set_aside_rows(opened(file)))) {
      expect_identical(aside$line[aside$reason == "repeated header"], 32L)
    }
  }
  moved <- joined(data[31:60, c(8, 2:7, 1)])
  expect_refusal(loaded(moved), "file", "Line 32 is a header")
  expect_refusal(studied(opened(moved)), "file", "Line 32 is a header")
})
