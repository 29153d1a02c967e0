test_that("a folder gives its files of records, and says what it passes over", {
  data <- extract(90)
  folder <- write_folder(split(data, rep(1:3, each = 30)))
  writeLines("notes", file.path(folder, "README.txt"))
  expect_same_study(expect_silent(opened(folder)), loaded(data))
  expect_same_study(opened(file.path(folder, "part[12]*")), loaded(data[1:60, ]))
  dir.create(file.path(folder, "old"))
  expect_message(opened(folder), "Passed over.*old")
  expect_error(opened(file.path(folder, "old")), "no CSV or Parquet")
  write_extract(data, file.path(folder, "old", "lives.txt"))
  expect_same_study(opened(file.path(folder, "old")), loaded(data))
})

test_that("no file counts twice, and none is missed in silence", {
  data <- extract(60)
  file <- write_extract(data)
  expect_error(opened(c(file, dirname(file))), "twice")
  expect_error(opened(c(file, write_extract(data, paste0(file, ".gz")))), "twice")
  expect_error(opened(c(file, "absent.csv")), "absent.csv", class = "lexigrad_error_file")
  blank <- c(scratch_file("none.csv"), scratch_file("spaces.csv"))
  file.create(blank[1])
  writeLines(c("", " "), blank[2])
  expect_warning(portfolio <- opened(c(blank, file)), "none.csv.*spaces.csv")
  expect_same_study(portfolio, loaded(data))
  write_extract(data[1:50, ], file)
  expect_error(studied(portfolio), "records.csv.*has changed", class = "lexigrad_error_source")
  unlink(file)
  expect_error(studied(portfolio), "records.csv.*cannot be found")
})

test_that("a connection string is not repeated", {
  error <- tryCatch(open_portfolio("Server=here;PWD=hunter2", "a", "b", "c"), error = identity)
  expect_match(conditionMessage(error), "connection string")
  expect_length(grepRaw("hunter2", serialize(error[c("message", "body", "trace")], NULL)), 0)
  expect_identical(deparse(error$call), "open_portfolio()")
})

test_that("markers are passed over in silence, however the files are reached", {
  data <- extract(60)
  folder <- write_tree(list(
    "part-00000" = data[1:30, ], "000001_0" = data[31:60, ], "_SUCCESS" = "", ".a.csv.crc" = "x",
    "~$a.xlsx" = "x", "Thumbs.db" = "x", "__MACOSX/._a.csv" = "x"
  ))
  every <- list.files(folder, all.files = TRUE, full.names = TRUE, recursive = TRUE)
  for (source in list(folder, paste0(folder, "/"), file.path(folder, "*"), every)) {
    expect_same_study(expect_silent(opened(source)), loaded(data))
  }
  write_tree(list("_temporary/0/part-00002" = data), folder)
  expect_warning(portfolio <- opened(folder), "not finished")
  expect_same_study(portfolio, loaded(data))
})

test_that("whatever else a folder holds is named", {
  data <- extract(60)
  folder <- write_tree(list(a.csv = data, b.orc = "x", "_c.csv" = data, "sex=F/d.csv" = data))
  expect_message(opened(folder), "_c.csv, b.orc,\\s+sex=F/d.csv")
  expect_set_of(folder, data)
})

test_that("names may have accents", {
  skip_if_not(l10n_info()[["UTF-8"]])
  data <- extract(60)
  folder <- write_tree(rlang::set_names(list(data), "Donn\u00e9es/\u00e9t\u00e9.csv"))
  expect_set_of(file.path(folder, "Donn\u00e9es"), data)
  expect_set_of(file.path(folder, "*", "*.csv"), data)
})

test_that("links count no file twice, and lead round no circle", {
  skip_on_os("windows")
  folder <- write_tree(list("k=1/a.csv" = extract(30)))
  # Left behind, the circle would trap whatever lists the temporary folder.
  withr::defer(unlink(file.path(folder, c("k=1/j=1", "k=2"))))
  file.symlink(file.path(folder, "k=1"), file.path(folder, "k=2"))
  expect_set_refused(folder, "twice")
  file.symlink(folder, file.path(folder, "k=1", "j=1"))
  expect_set_refused(folder, "link")
})

test_that("a folder gives the files of statistical programs too, but not as copies", {
  skip_if_not_installed("haven")
  data <- extract(90)
  folder <- write_tree(list(a.csv = data[1:30, ]))
  haven::write_dta(data[31:60, ], file.path(folder, "b.dta"))
  haven::write_sav(data[61:90, ], file.path(folder, "c.sav"))
  expect_set_of(folder, data)
  haven::write_dta(data[1:30, ], file.path(folder, "a.dta"))
  expect_set_refused(folder, "repeats")
})
