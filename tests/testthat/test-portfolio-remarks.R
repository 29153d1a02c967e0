test_that("amounts in several currencies are told, within a column and across files", {
  data <- extract(100)[-c(10, 50, 60, 70, 90), ]
  late <- seq_len(95) > 60
  data$Sum <- ifelse(late, paste(data$Sum, "EUR"), paste0("$", data$Sum))
  expect_warning(whole <- loaded(data), "several currencies", class = "lexigrad_warning_data")
  parts <- opened(write_folder(split(data, late)))
  expect_warning(studied(parts), "several currencies: \\$ and EUR")
  for (audit in list(audit_portfolio(whole), suppressWarnings(audit_portfolio(parts)))) {
    expect_identical(finding_of(audit, "mixed_currencies")$count, 35)
  }
  expect_silent(loaded(data[late, ]))
})

test_that("so they are in a long column of distinct amounts", {
  data <- sample_policies(4500)
  data$Capital <- paste0("\u00a3", data$Capital)
  read <- function(data) read_policies(write_extract(data[1:6], fileEncoding = "UTF-8"))
  skip_if_not(l10n_info()[["UTF-8"]])
  expect_identical(frame_meta(read(data))$remarks$label, "\u00a3")
  data$Capital[4400] <- "$5"
  expect_warning(read(data), "several currencies")
})

test_that("ids stay apart, or the user is told that they came too late for that", {
  ids <- function(id) as_policies(replace(sample_policies(2), "Policy", list(id)))$id
  for (id in list(c(2^53, 5), c("1.23457E+17", "7"), factor(c("7", "1,2E+12")))) {
    expect_warning(ids(id), "lost their last digits", class = "lexigrad_warning_data")
  }
  for (id in list(2^53 - 1:2, c("1e+05", "1E5"), paste0("12345678901234567", 1:2))) {
    expect_identical(expect_silent(ids(id)), id)
  }
  audit <- audit_portfolio(suppressWarnings(plain_records(id = c(1:5, 1e18))))
  expect_identical(finding_of(audit, "rounded_id")$rows, "6")
  expect_identical(stratum_labels(1e15), "1000000000000000")
})
