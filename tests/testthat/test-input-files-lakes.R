skip_if_not_installed("jsonlite")

commit <- function(version, ...) {
  actions <- list(...)
  lines <- vapply(seq_along(actions), function(k) {
    as.character(jsonlite::toJSON(actions[k], auto_unbox = TRUE))
  }, "")
  rlang::set_names(list(lines), sprintf("_delta_log/%020d.json", version))
}

data <- extract(60)
women <- data[data$sex == "F", ]
overwritten <- function(...) {
  add <- function(path) list(path = path, partitionValues = list(sex = "F"))
  write_tree(c(
    list("x/old.parquet" = women[1:9, -8], "x/new one.parquet" = women[-8]),
    commit(0, protocol = list(minReaderVersion = 1), add = add("x/old.parquet")),
    commit(1, add = add("x/new%20one.parquet"), remove = list(path = "x/old.parquet")), ...
  ))
}

test_that("a Delta Lake table gives its current files, however it is reached", {
  table <- overwritten()
  every <- list.files(table, full.names = TRUE, recursive = TRUE)
  for (source in list(table, file.path(table, "x"), file.path(table, "*/*.parquet"), every)) {
    expect_set_of(source, women)
  }
  expect_message(opened(table), "version 1")
  expect_refusal(opened(file.path(table, "x/old.parquet")), "file", "no longer")
  unlink(file.path(table, "x/new one.parquet"))
  expect_set_refused(table, "cannot be found")
})

test_that("a checkpoint stands for the commits before it", {
  paths <- paste0(
    "region=", c("North%20East", "__HIVE_DEFAULT_PARTITION__"), "/part-00000-",
    c("cc6235e0-b251-4e3e-aef2-8747fff938ab", "1705ac56-b8e5-4101-8e36-a0ee9ad2e900"),
    "-c000.snappy.parquet"
  )
  parts <- rlang::set_names(split(data, rep(1:3, each = 20)), c(paths, "z.parquet"))
  later <- commit(2, add = list(path = "z.parquet", partitionValues = list(region = "West")))
  table <- write_tree(c(parts, list("region=gone/a.parquet" = data), later))
  expect_set_refused(table, "incomplete")
  file.copy(
    parquet_fixture("checkpoint"),
    file.path(table, sprintf("_delta_log/%020d.checkpoint.parquet", 1))
  )
  data$region <- rep(c("North East", NA, "West"), each = 20)
  expect_set_of(table, data, strata = "region")
})

test_that("what the log asks for and is not done is refused by name", {
  vector <- list(path = "x/new%20one.parquet", deletionVector = list(pathOrInlineDv = "ab"))
  mapping <- list(configuration = list(delta.columnMapping.mode = "name"))
  protocol <- function(feature) list(minReaderVersion = 3, readerFeatures = list(feature))
  expect_set_refused(overwritten(commit(2, add = vector)), "deletion vectors")
  expect_set_refused(overwritten(commit(2, metaData = mapping)), "column mapping")
  expect_set_refused(overwritten(commit(2, protocol = protocol("novel"))), "novel")
  expect_set_refused(overwritten(commit(2, add = list(path = "s3://a/b.parquet"))), "outside")
  expect_set_refused(overwritten(commit(3, add = vector)), "incomplete")
  expect_set_of(overwritten(commit(2, protocol = protocol("deletionVectors"))), women)
})

test_that("other tables with a log are refused by name", {
  marks <- c(
    Iceberg = "metadata/v1.metadata.json", Hudi = ".hoodie/hoodie.properties",
    streaming = "_spark_metadata/0"
  )
  for (name in names(marks)) {
    table <- write_tree(rlang::set_names(list("{}", data), c(marks[[name]], "data/a.csv")))
    for (source in c(table, file.path(table, c("data", "data/*")))) expect_set_refused(source, name)
  }
  expect_set_of(write_tree(list("metadata/notes.json" = "{}", a.csv = data)), data)
})
