test_that("parts may differ in column order, spelling and separator, or be empty", {
  data <- extract()
  data$Out[data$Why == "in force"] <- ""
  data <- data[order(data$Why, data$sex), ]
  parts <- split(data, data$Why)
  folder <- write_folder(list(
    data[0, ], rev(respelt(parts$death, "%d/%m/%Y")), parts[["in force"]], data[0, ]
  ))
  lapses <- setNames(respelt(parts$lapse, "%m/%d/%Y"), toupper(names(data)))
  write_extract(cbind(extra = 1, lapses), file.path(folder, "part5.csv.gz"), sep = ";")
  expect_same_study(opened(folder), loaded(data))
  expect_same_study(
    opened(folder), loaded(data), "entry_age", by = c("duration", "year"), step = "quarter"
  )
})

test_that("a progress bar counts the rows", {
  skip_if_not_installed("withr")
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  portfolio <- opened(write_extract(extract()), part_rows = 200)
  expect_output(studied(portfolio), "3/3")
})

test_that("workers give the same study, even where a cut falls inside quotes", {
  local_workers()
  data <- extract(300)
  data$note <- strrep("a line\n", 9)
  file <- write_extract(data, quote = TRUE)
  portfolio <- opened(
    c(file, write_extract(data[-1, ], scratch_file("b.csv.gz"), quote = TRUE)), part_rows = 700
  )
  run <- function() {
    conditions_of(list(
      exposure(portfolio, "death", strata = "sex"), set_aside_rows(portfolio),
      audit_portfolio(portfolio)
    ))
  }
  spread <- run()
  plain <- opened(write_extract(data[-9]), part_rows = 60)
  expect_equal(set_aside_rows(plain), set_aside_rows(loaded(plain$sources[[1]]$file)))
  data$Sum[250] <- -1
  expect_error(studied(opened(write_extract(data[-9]), part_rows = 60)), "line 251.*records.csv")
  future::plan("sequential")
  expect_identical(spread, run())
})
