partitioned <- function(data, keys, name = "part-0.csv", keep = FALSE) {
  folders <- do.call(file.path, Map(paste0, keys, "=", data[keys]))
  parts <- split(data[keep | !names(data) %in% keys], folders)
  write_tree(rlang::set_names(parts, file.path(names(parts), name)))
}

test_that("partitions give columns and roles, by folder, pattern or files", {
  data <- transform(extract(120), year = 2018:2020)
  for (name in c("part-0.csv", "part-0.parquet")) {
    folder <- partitioned(data, c("sex", "year"), name)
    files <- list.files(folder, full.names = TRUE, recursive = TRUE)
    for (source in list(folder, file.path(folder, "*"), file.path(folder, "*/*/part*"), files)) {
      expect_set_of(source, data, strata = c("sex", "year"))
    }
    expect_set_of(file.path(folder, "sex=F"), data[data$sex == "F", ])
    expect_identical(unique(loaded(files[1])$year), 2018L)
    expect_set_of(partitioned(data, "Why", name), data)
  }
})

test_that("values are unescaped, and typed over all the files", {
  keys <- path_keys(c(
    "/a/run=1/b/r%65gion=N%2FE%20%C3%8E/k=01/x.csv", "/a/run=1/b/region=5%/k=2/x.csv",
    "/a/run=1/b/region=__HIVE_DEFAULT_PARTITION__/batch/k=3/x.csv"
  ))
  expect_identical(keys, list(
    c(region = "N/E \u00ce", k = "01"), c(region = "5%", k = "2"), c(region = NA, k = "3")
  ))
  expect_identical(typed_keys(keys)[[2]]$k$value, "2")
  expect_identical(typed_keys(keys[2:3])[[1]]$k$value, 2L)
})

test_that("paths of Windows have partitions too", {
  paths <- forward_slashes(c("C:\\a\\sex=F\\x.csv", "C:\\a\\", "C:\\"), windows = TRUE)
  expect_identical(paths, c("C:/a/sex=F/x.csv", "C:/a", "C:/"))
  expect_identical(path_keys(paths[1]), list(c(sex = "F")))
})

test_that("a column in both the path and the file is one, and a difference is told", {
  data <- extract(60)
  expect_no_warning(expect_set_of(partitioned(data, "sex", keep = TRUE), data))
  folder <- write_tree(list("SEX=F/a.csv" = data))
  expect_warning(lives <- loaded(folder), "differ on .SEX")
  expect_identical(lives$sex, loaded(data)$sex)
  expect_warning(studied(opened(folder)), "differ on .SEX")
  empty <- write_tree(list("sex=F/a.csv" = transform(data, sex = NA)))
  expect_set_of(empty, transform(data, sex = "F"))
})
