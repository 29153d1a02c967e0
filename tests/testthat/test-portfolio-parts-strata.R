test_that("a stratum has the type that its whole column has", {
  data <- extract(120)
  third <- rep(1:3, each = 40)
  data$code <- c("10", "01", "1")[third]
  data$band <- c("100000", "2.5", "")[third]
  data$size <- c("10", "9", "NA")[third]
  data$smoker <- c("TRUE", "", "false")[third]
  data$wave <- c("2020-01-13", "13/01/2020", "2021-05-01")[third]
  data$status <- c("a", "b", "c")[third]
  data$entry_age <- third
  data$Why[1:40] <- toupper(data$Why[1:40])
  parts <- opened(write_folder(split(data, third)))
  whole <- loaded(write_extract(data))
  expect_same_study(parts, whole, c("code", "band", "size", "smoker", "wave"))
  expect_same_study(parts, whole, c("status", "data_status", "entry_age"))
  expect_same_study(parts, whole, c("id", "origin"))
})

test_that("typed parts keep their type, or meet in one", {
  skip_if_not_installed("nanoparquet")
  data <- extract(90)
  third <- rep(1:3, each = 30)
  study <- function(...) {
    files <- unlist(Map(function(part, values) {
      file <- scratch_file("a.parquet")
      if (inherits(values, "AsIs")) {
        return(write_extract(cbind(part, group = values)))
      }
      nanoparquet::write_parquet(cbind(part, group = values), file)
      file
    }, split(data, third), list(...)))
    unique(studied(opened(files), "group")$group)
  }
  expect_identical(study(100000L, 1e5, 2.5), c(2.5, 1e5))
  expect_identical(study(factor("z"), NA, factor("a")), factor(c("z", "a", NA), c("z", "a")))
  expect_identical(study("01", 1L, I("1")), c("01", "1"))
  expect_identical(study(2L, I("10"), I("2")), c(2L, 10L))
  expect_identical(study(NA, NA, NA), NA)
})

test_that("codes that look like numbers in one part are codes in the whole", {
  data <- extract(90)
  third <- rep(1:3, each = 30)
  data$version <- c("1.1", "1.10", "1.2")[third]
  data$region <- c("NA", "EU", "")[third]
  data$plan <- c("100000", "1E5", "7")[third]
  whole <- loaded(write_extract(data))
  expect_setequal(whole$region, c("NA", "EU", NA))
  expect_same_study(opened(write_folder(split(data, third))), whole, c("version", "region", "plan"))
})
