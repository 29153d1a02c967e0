test_that("Parquet is read by row groups, and mixes with text and workbooks", {
  skip_if_not_installed("nanoparquet")
  skip_if_not_installed("writexl")
  skip_if_not_installed("readxl")
  data <- extract()
  typed <- transform(
    data, In = as.Date(In, "%Y-%m-%d"), Born = as.POSIXct(Born, "UTC"),
    sex = factor(sex, c("M", "F"))
  )
  file <- scratch_file("a.parquet")
  nanoparquet::write_parquet(
    typed, file, options = nanoparquet::parquet_options(num_rows_per_row_group = 100)
  )
  portfolio <- opened(file, part_rows = 200)
  expect_length(file_parts(portfolio$sources[[1]], 200), 3)
  expect_same_study(portfolio, loaded(file))
  expect_equal(set_aside_rows(portfolio), set_aside_rows(loaded(file)))

  files <- c(scratch_file("a.parquet"), scratch_file("b.xlsx"), write_extract(data[401:600, ]))
  nanoparquet::write_parquet(typed[1:200, ], files[1])
  writexl::write_xlsx(data[201:400, ], files[2])
  expect_same_study(opened(files), loaded(data))
  aside <- set_aside_rows(opened(files))
  expect_identical(aside$row, c(60L, 300L, 360L, 420L, 540L))
  expect_identical(aside$line, c(60L, 101L, 161L, 21L, 141L))
  expect_identical(aside$file, basename(files)[c(1, 2, 2, 3, 3)])
  expect_identical(aside$In, data$In[aside$row])
})

test_that("a portfolio that was opened before paths gave columns still reads", {
  data <- extract(60)
  portfolio <- opened(write_tree(list(a.parquet = data[1:30, ], b.csv = data[31:60, ])))
  portfolio$sources <- lapply(portfolio$sources, function(source) {
    source[!names(source) %in% c("keys", "wanted", "nested")]
  })
  expect_same_study(portfolio, loaded(data))
})
