test_that("a scale in a header divides the rates, in a file as in a data frame", {
  divisors <- c(
    "q (%)" = 100, "qx en %" = 100, "q percent" = 100, "q [\u2030]" = 1000, "1000qx" = 1000,
    "1,000 q(x)" = 1000, "qx (per 1,000)" = 1000, "q pour mille" = 1000, "q per 100 000" = 1e5,
    "q(x)" = 1
  )
  for (i in seq_along(divisors)) {
    header <- names(divisors)[i]
    expected <- c(0.5, 0.6) / divisors[[i]]
    data <- setNames(data.frame(60:61, c(0.5, 0.6)), c("Age", header))
    expect_equal(as_rate_table(data)$q, expected, label = header)
    lines <- c(paste0("Age;", header), "60;0.5", "61;0.6")
    expect_equal(read_lines_as_table(lines)$q, expected, label = header)
  }
})

test_that("a scale survives renaming and wide layouts, and is applied once", {
  named <- read_lines_as_table(c("Age,Rate (%)", "60,0.5"), columns = c(q = "Rate (%)"))
  expect_equal(named$q, 0.005)
  expect_equal(read_lines_as_table(c("Age,q (%)", "60,0.5%"))$q, 0.005)
  wide <- read_lines_as_table(c("Age,F (%),M (%)", "60,0.5,0.7"), strata = "sex", measure = "q")
  expect_equal(as.list(wide[c("sex", "q")]), list(sex = c("F", "M"), q = c(0.005, 0.007)))
  expect_equal(read_lines_as_table(c("Age,%", "60,0.5"), measure = "q")$q, 0.005)
  expect_equal(read_lines_as_table(c("Age,lx per 1000", "60,1000", "61,990"))$lx, 1000)
  expect_equal(header_scales(c("upper 1000", "super100"))$divisor, c(1, 1))
})

test_that("a scale that only a title or a note gives is pointed out", {
  rows <- c("Age,q", "60,0.5", "61,0.6")
  expect_warning(read_lines_as_table(c("Rates per 1000", rows)), "line 1")
  expect_warning(read_lines_as_table(c(rows, "All rates in %")), "line 4")
  expect_silent(read_lines_as_table(c("80% of the national table", rows)))
  expect_silent(read_lines_as_table(c("Survivors per 1000", "x,lx", "60,1000", "61,990")))
})

test_that("each sex may have its own scale, and a cell its own sign", {
  rows <- joined(sheet_ages, 100 * made_q(), 1000 * made_q("female"))
  expect_made(quietly_read(c("Age,Male qx (%),Female qx (per 1000)", rows)), sexes)
  expect_equal(rates_under("10^5 qx", 1e5 * worked$q), worked$q)
  signed <- joined(sheet_ages, paste0(1000 * made_q(), "\u2030"))
  for (header in c("Age,qx", "Age,qx per 1000")) expect_made(quietly_read(c(header, signed)))
})
