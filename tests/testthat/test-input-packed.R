skip_if_not_installed("withr")
# A thread packs columns only if its own stretch of the file is long.
withr::local_options(lexigrad.threads = 1)

test_that("packed columns read as coded ones do", {
  n <- 4300
  last <- function(x, value) replace(x, n, value)
  data <- with_seed(1, data.frame(
    id = 1:n, from = sprintf("%.4f", runif(n, 30, 40)),
    to = last(sprintf("%.3f", 41 + 1:n / 100), ""),
    status = last(rep("a", n), "b"), amount = last(sprintf("%.2f", rlnorm(n, 9)), "1e+05"),
    label = last(paste0("P", 1:n), "NA"), zip = last(1:n, "007"), long = last(1:n, strrep("9", 17)),
    big = 1:n * 1e6, late = last(1:n, "2.5"), open = last(1:n, "1.500"), word = last(1:n, "x"),
    negative = -(1:n), day = format(as.Date("2000-01-01") + 1:n), slip = replace(1:n, 9, "x")
  ))
  data$to[9] <- "1"
  roles <- c(entry = "from", exit = "to", status = "status", amount = "amount")
  for (mark in c(".", ",")) {
    lines <- chartr(".", mark, do.call(paste, c(data, sep = ";")))
    file <- file_of(c(paste(names(data), collapse = ";"), lines))
    inputs <- lapply(c(TRUE, FALSE), function(packed) read_input(file, packed = packed))
    expect_identical(sum(lengths(inputs[[1]]$columns) == 1), 14L)
    for (id in c("id", "label", "zip", "big", "slip")) {
      read <- lapply(inputs, build_portfolio, c(roles, id = id), reading_options())
      expect_identical(read[[1]], read[[2]], info = id)
    }
    expect_identical(read[[1]]$amount, as.numeric(data$amount[-9]))
    expect_identical(set_aside_rows(read[[1]])$label, "P9")
  }
})

test_that("large files with distinct dates and amounts give the data that they hold", {
  data <- sample_policies(4500)
  data$Born <- as.Date("1950-01-01") + 1:4500
  expected <- as_policies(data)
  expect_same_records(read_policies(file_of(spell_policies(data))), expected)
  french <- spell_policies(data, date = "serial", marks = ", ", sep = ";", last_end = FALSE)
  expect_same_records(read_policies(file_of(french)), expected)
})

test_that("threads share a long column, and each row keeps its number", {
  text <- c(1:60000, "", "2.5")
  pack <- function(text) writeBin(text, raw())
  for (threads in 1:4) {
    found <- unpack_numbers_cpp(pack(text), length(text), ".", threads)
    expect_identical(found, list(
      numbers = as.numeric(text), largest = 6e4, digits_only = FALSE, marked = TRUE, whole = FALSE,
      currency = ""
    ))
    expect_null(unpack_numbers_cpp(pack(replace(text, 30000, "x")), length(text), ".", threads))
    expect_null(unpack_numbers_cpp(pack(text), length(text) + 1L, ".", threads))
  }
})
