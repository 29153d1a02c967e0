clean <- extract(300)
typed <- clean
label <- sort(unique(clean$sex))
typed$sex[41:60] <- paste0(chartr("FMfm", "fmFM", clean$sex[41:60]), c("", "\u00a0"))

test_that("labels that differ by case or spaces are one stratum, and the user is told", {
  parts <- opened(write_extract(typed, fileEncoding = "UTF-8"), part_rows = 25)
  for (portfolio in list(loaded(typed), if (l10n_info()[["UTF-8"]]) parts else loaded(typed))) {
    told <- conditions_of(exposure(portfolio, "death", strata = "sex", to = "2019-12-31"))
    expect_length(grep("^In \"sex\", labels that differ", told$said), 1)
    expect_same_study(portfolio, loaded(clean))
    curves <- function(x) conditions_of(kaplan_meier(x, "death", strata = "sex", to = "2019-12-31"))
    expect_equal(curves(portfolio)$value, curves(loaded(clean))$value)
    audit <- suppressMessages(audit_portfolio(portfolio))
    expect_equal(finding_of(audit, "label_spelling")$count, 20)
  }
  factors <- studied(loaded(transform(typed, sex = factor(sex))))
  expect_setequal(levels(factors$sex), label)
})

test_that("estimators on records and valuations follow", {
  rates <- function(data) {
    conditions_of(crude_rates(loaded(data), "moments", "death", strata = "sex", to = "2019-12-31"))
  }
  expect_equal(rates(typed)$value, rates(clean)$value)
  known <- data.frame(sex = label)
  expect_identical(respell_like(loaded(typed), known, "sex")$sex, loaded(clean)$sex)
})

test_that("codes kept as they are stay apart", {
  data <- cbind(clean, plan = c("a", "A", "NA"), grade = c("1", "1.0", ""))
  file <- write_extract(data)
  kept <- c("plan", "grade")
  whole <- loaded(file, as_is = kept)
  expect_setequal(studied(whole, "plan")$plan, c("a", "A", "NA"))
  expect_setequal(whole$grade, c("1", "1.0", NA))
  expect_same_study(opened(file, part_rows = 40, as_is = kept), whole, kept)
  expect_false("label_spelling" %in% audit_portfolio(whole)$check)
  expect_refusal(loaded(file, as_is = "pln"), "column", "as_is")
  expect_refusal(loaded(file, as_is = "Why"), "argument", "as_is")
})

test_that("amounts are not added across a column of currencies in silence", {
  data <- cbind(clean, Currency = c("EUR", "USD", "eur"), country = c("FR", "US", "DE"))
  for (portfolio in list(loaded(data), opened(write_extract(data), part_rows = 100))) {
    expect_warning(cells <- studied(portfolio), "Currency", class = "lexigrad_warning_data")
    expect_equal(cells, studied(loaded(clean)))
    for (strata in c("Currency", "country")) expect_no_warning(studied(portfolio, strata))
    expect_true("mixed_currencies" %in% suppressMessages(audit_portfolio(portfolio))$check)
  }
})
