stepped <- data.frame(age = seq(60, 80, 5), qx = 1 - exp(-0.05))

test_that("q at ages in steps is told, and each remedy gives its answer", {
  expect_warning(as_rate_table(stepped), "width = 5", class = "lexigrad_warning_bands")
  expect_equal(expect_silent(as_rate_table(stepped, width = 5))$mu, rep(0.01, 25))
  expect_equal(expect_silent(as_rate_table(stepped, width = 1))$mu, rep(0.05, 5))
  yearly <- data.frame(age = stepped$age, mu = -log(1 - stepped$qx))
  expect_equal(as_rate_table(yearly, width = 5)$mu, rep(0.05, 25))

  infants <- data.frame(age = c(0, 1, 5, 10, 15), q = -expm1(-0.01 * c(1, 4, 5, 5, 5)))
  expect_warning(as_rate_table(infants), "width = 5", class = "lexigrad_warning_bands")
  expect_equal(as_rate_table(infants, width = 5)$mu, rep(0.01, 20))
  uneven <- data.frame(age = c(20, 30, 40, 45), q = 0.1)
  expect_warning(as_rate_table(uneven), "each row's width", class = "lexigrad_warning_bands")
})

test_that("an odd gap, years in steps and a subset of a table are not abridged", {
  expect_silent(as_rate_table(data.frame(age = c(60:63, 70:71), q = 0.1)))
  expect_silent(as_rate_table(data.frame(age = 60, year = seq(2000, 2020, 5), q = 0.1)))
  sampled <- subset(gompertz_rates(), age %% 5 == 0)
  expect_equal(expect_silent(as_rate_table(sampled, measure = "q"))$q, sampled$q)
  expect_silent(as_rate_table(as.data.frame(sampled)))
  expect_equal(expect_silent(read_lines_as_table(written_lines(sampled)))$q, sampled$q)
  skip_if_not_installed("xml2")
  expect_equal(expect_silent(read_lines_as_table(written_lines(sampled, ".xml")))$q, sampled$q)
})

test_that("widths may be a column, a value per row, labels or the headers of a life table", {
  right <- as_rate_table(stepped, width = 5)
  labels <- paste0(stepped$age, "-", stepped$age + 4)
  expect_equal(as_rate_table(cbind(stepped, span = 5), width = "span"), right)
  expect_equal(as_rate_table(stepped, width = rep(5, 5)), right)
  expect_equal(as_rate_table(stepped, width = c(age = 5)), right)
  expect_equal(as_rate_table(cbind(stepped, n = 5)), right)
  expect_equal(expect_silent(as_rate_table(data.frame(x = stepped$age, nqx = stepped$qx))), right)
  expect_equal(expect_silent(as_rate_table(data.frame(age = labels, nqx = stepped$qx))), right)
  rows <- paste(stepped$age, 5, stepped$qx, sep = ",")
  expect_equal(read_lines_as_table(c("age,Span,q", rows), width = "span"), right)
  expect_equal(read_lines_as_table(c("age,n,q", rows)), right)
  expect_equal(expect_silent(read_lines_as_table(c("age,lives,nqx", rows))), right)
  expect_warning(as_rate_table(cbind(stepped, n = 1000)), class = "lexigrad_warning_bands")
})

test_that("a labelled band's q is said to be over the band, unless it is declared yearly", {
  tariff <- data.frame(age = c("40-44", "45-49"), q = 0.1)
  expect_message(table <- as_rate_table(tariff), "width = 1", class = "lexigrad_message_bands")
  expect_equal(table$q, rep(1 - 0.9^0.2, 10))
  expect_equal(expect_silent(as_rate_table(tariff, width = 1))$q, rep(0.1, 10))
})

test_that("wide tables and matrices take widths and labelled headers", {
  q <- stepped$qx[1]
  wide <- data.frame(age = c(60, 65), n = 5, female = q, male = 1 - exp(-0.1))
  table <- as_rate_table(wide, strata = "sex", measure = "q")
  expect_equal(table$mu, rep(c(0.01, 0.02), each = 10))
  rates <- matrix(q, 2, 2, dimnames = list(age = c(60, 65), year = c(2000, 2005)))
  expect_equal(as_rate_table(rates, measure = "q", width = 5)$mu, rep(0.01, 20))
  both <- as_rate_table(rates, measure = "q", width = c(age = 5, year = 5))
  expect_equal(both$mu, rep(0.01, 100))
  lines <- c("Age,2000-2004,2005-2009", "60-64,0.01,0.01", "65-69,0.01,0.01")
  expect_equal(read_lines_as_table(lines, by = c("age", "year"), measure = "mu"), both)
})

test_that("one width goes to the axis that is in steps", {
  select <- data.frame(entry_age = rep(c(20, 25), each = 2), duration = 0:1, q = 1:4 / 10)
  expect_equal(as_rate_table(select, width = 5)$q, c(rep(1:2, 5), rep(3:4, 5)) / 10)
})

test_that("widths that cannot be right are refused", {
  expect_refusal(as_rate_table(stepped, width = 10), "data", "overlap")
  expect_refusal(as_rate_table(data.frame(age = 60:62, q = 0.1), width = 5), "data", "overlap")
  expect_refusal(as_rate_table(data.frame(age = "60-64", q = 0.1), width = 3), "data", "contradict")
  for (width in list(0, 2.5, c(5, 5), NA, TRUE, c(year = 5))) {
    expect_refusal(as_rate_table(stepped, width = width), "argument", "width")
  }
  expect_refusal(as_rate_table(stepped, width = "span"), "column", "span")
  expect_refusal(read_lines_as_table(c("age,q", "0-4,0.1", "Adults,0.1")), "data", "Adult.*line 3")
})

test_that("a stratum named width stays one", {
  rates <- data.frame(age = 60, width = c(2, 3), q = 0.1)
  table <- as_rate_table(rates, strata = "width")
  expect_equal(table$q, c(0.1, 0.1))
  expect_equal(read_lines_as_table(written_lines(table)), table)
  expect_refusal(as_rate_table(rates, strata = "width", width = 5), "argument", "Rename")
})
