early_days <- function(data) {
  for (name in c("Born", "Issued", "In")) data[[name]] <- sub("-[0-9]{2}$", "-03", data[[name]])
  data$Out <- sub("-[0-9]{2}$", "-09", data$Out)
  data
}

test_that("a part that cannot settle day and month takes the order of the rest", {
  data <- rbind(early_days(extract(100)), extract(100, 2))
  written <- respelt(data, "%m/%d/%Y")
  halves <- split(written, rep(1:2, each = 100))
  expect_same_study(opened(write_extract(written), part_rows = 50), loaded(data))
  expect_same_study(opened(write_folder(halves)), loaded(data))
  expect_error(studied(opened(write_extract(halves[[1]]), part_rows = 50)), "ambiguous in all")
  expect_same_study(opened(write_extract(halves[[1]]), date_order = "mdy"), loaded(data[1:100, ]))
  witnessed <- write_extract(cbind(halves[[1]], paid = "12/31/2019"))
  expect_same_study(opened(witnessed), loaded(data[1:100, ]))
  other <- respelt(data[101:200, ], "%d/%m/%Y")
  expect_error(studied(opened(write_folder(c(halves, list(other))))), "ambiguous in all.*part1.csv")
})

test_that("orders mixed in one file are an error, and a slip is set aside", {
  data <- extract(400)
  first <- respelt(data[1:200, ], "%d/%m/%Y")
  mixed <- rbind(first, respelt(data[201:400, ], "%m/%d/%Y"))
  expect_error(studied(opened(write_extract(mixed), part_rows = 50)), "different orders")
  expect_error(studied(opened(write_folder(list(first, mixed)))), "different orders.*part2.csv")
  slipped <- rbind(first, respelt(early_days(data[201:400, ]), "%d/%m/%Y"))
  slipped$In[390] <- "01/25/2016"
  file <- write_extract(slipped)
  expect_same_study(opened(file, part_rows = 100), loaded(file))
})

test_that("the decimal mark is that of the whole", {
  data <- extract(200)
  data$Sum <- rep(c("1.250", "7,5"), c(150, 50))
  for (sep in c(";", ",")) {
    file <- write_extract(data, sep = sep, quote = TRUE)
    expect_same_study(opened(file, part_rows = 50), loaded(file))
  }
  expect_same_study(opened(write_folder(split(data, data$Sum), sep = ";")), loaded(file))
  data$Sum[1:40] <- "7.5"
  expect_error(studied(opened(write_extract(data, sep = ";"), part_rows = 50)), "decimal comma")
})

test_that("a column is the wrong one only if it is so in a whole file", {
  data <- extract(200)
  data$Born[151:200] <- "unknown"
  expect_same_study(opened(write_extract(data), part_rows = 50), loaded(data))
  expect_same_study(opened(write_folder(list(data[1:150, ], data[151, ]))), loaded(data[1:151, ]))
  folder <- write_folder(list(data[1:150, ], data[151:200, ]))
  expect_error(studied(opened(folder)), "mostly holds.*part2.csv")
  expect_error(studied(opened(write_extract(data[150:153, ]))), "mostly holds")
})
