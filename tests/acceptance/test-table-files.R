published <- function(name) {
  withCallingHandlers(
    read_rate_table(shared_file("data", name)),
    # The BCAC's survivors of 2010 rise here and there.
    lexigrad_warning = function(warning) {
      if (name == "bcac_incapacity_2010.csv") invokeRestart("muffleWarning")
    }
  )
}

test_that("every table file reads, and survives a write and a read in every format", {
  files <- dir(shared_file("data"), recursive = TRUE)
  names <- grep("^(t[fgh]|bcac|formats/t)", files, value = TRUE)
  expect_gte(length(names), 14)
  for (name in names) {
    table <- published(name)
    for (extension in c(".csv", ".xlsx", ".xml")) {
      file <- withr::local_tempfile(fileext = extension)
      write_rate_table(table, file)
      expect_equal(read_rate_table(file), table, tolerance = 1e-12, label = paste(name, extension))
    }
  }
})

test_that("wide files keep their survivors as published", {
  for (name in c("tgh05.csv", "bcac_incapacity_2010.csv", "bcac_invalidity_2010.csv")) {
    table <- published(name)
    wide <- read.csv(shared_file("data", name))
    columns <- as.integer(gsub("\\D", "", names(wide)[-1]))
    at <- cbind(match(table[[1]], wide[[1]]), match(table[[2]], columns))
    expect_equal(table$lx, as.matrix(wide[-1])[at])
    expect_true(all(table$q >= 0))
  }
})

test_that("the known values come out of the files", {
  expect_equal(sum(survival_probability(published("th0002.csv"), 65, 1:60)), 16.400458)
  staying <- survival_probability(published("bcac_incapacity_2010.csv"), 40, 0:36)
  expect_equal(sum(staying / 1.03^(0:36 / 12)), 3.400206, tolerance = 1e-6)
})

test_that("the Society of Actuaries' two formats agree, and hold what the XML says", {
  for (name in c("formats/t17", "formats/t428")) {
    expect_equal(published(paste0(name, ".csv")), published(paste0(name, ".xml")))
  }
  table <- published("formats/t1076.xml")
  root <- xml2::read_xml(shared_file("data", "formats", "t1076.xml"))
  select <- as.numeric(xml2::xml_text(xml2::xml_find_all(root, "Table[1]//Y")))
  expect_equal(table$q[table$duration < 25], select[!is.na(select)])
  expect_equal(range(ultimate_table(table)$age), c(16, 120))
  expect_true(is_closed(table))
})

test_that("the improvement scale projects the annuitants' table", {
  base <- published("formats/t2581.xml")
  scale <- published("formats/t2583.xml")
  projected <- improve_table(base, scale, 2012, year = 2022)
  expect_equal(projected$q[projected$age == 65], base$q[base$age == 65] * (1 - 0.015)^10)
})

test_that("each closure from 95 stays near the published table's expectancy", {
  table <- published("th0002.csv")
  expectancy <- function(table) sum(survival_probability(table, 65, 1:70))
  for (method in c("denuit_goderniaux", "kannisto", "coale_kisker")) {
    expect_lt(abs(expectancy(close_table(table, method, from = 95)) - expectancy(table)), 0.02)
  }
})
