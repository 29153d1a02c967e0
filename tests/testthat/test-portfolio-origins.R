counted_from <- function(data, origin, names = c("Born", "Issued", "In", "Out")) {
  data[names] <- lapply(data[names], function(x) {
    as.integer(as.Date(x, "%Y-%m-%d") - as.Date(origin))
  })
  data
}

test_that("files that count days from different origins are refused, and can be joined", {
  data <- extract(200)
  halves <- split(data, rep(1:2, each = 100))
  origins <- c("1899-12-30", "1960-01-01")
  folder <- write_folder(Map(counted_from, halves, origins))
  expect_refusal(loaded(folder), "ambiguous", "different origins")
  for (origin in origins) {
    expect_refusal(loaded(folder, date_origin = origin), "ambiguous", "different origins")
    expect_refusal(studied(opened(folder, date_origin = origin)), "ambiguous", "different origins")
  }
  apart <- Map(loaded, dir(folder, full.names = TRUE), date_origin = origins)
  expect_equal(studied(rbind(apart[[1L]], apart[[2L]]))$central, studied(loaded(data))$central)
  alike <- write_folder(lapply(halves, counted_from, origins[2L]))
  expect_same_study(opened(alike, date_origin = origins[2L]), loaded(data))
})

test_that("births that alone are serial numbers are told of", {
  data <- data.frame(Born = format(as.Date("1961-03-01") + 190 * 1:40), In = "2015-01-13")
  data[c("Out", "Why")] <- list(format(as.Date("2016-01-13") + 1:40), "death")
  said <- function(data, ...) {
    folder <- write_folder(split(data, 1:2))
    both <- lapply(c(read_portfolio, open_portfolio), function(make) {
      conditions_of(exposure(make(folder, "In", "Out", "Why", birth = "Born", ...), "death"))[[2L]]
    })
    expect_identical(both[[1L]], both[[2L]])
    toString(both[[1L]])
  }
  expect_match(said(counted_from(data, "1899-12-30", "Born")), "unlike the entries")
  days <- counted_from(data, "1960-01-01", "Born")
  expect_match(said(days), "over 87")
  expect_identical(said(days, date_origin = "1960-01-01"), "")
  expect_match(said(transform(data, Born = format(as.Date(Born), "%y%m"))), "over 87")
  years <- substr(data$Born, 1L, 4L)
  expect_match(said(transform(data, Born = replace(years, 1:3, "9999"))), "unreadable birth: 3")
  cells <- format(as.Date("1899-12-30") + as.integer(years[1:4]))
  expect_match(said(transform(data, Born = c(cells, Born[-(1:4)]))), "4 births.*1905")
  expect_identical(said(transform(data, Born = format(as.Date("1903-01-01") + 45 * 1:40))), "")
})
