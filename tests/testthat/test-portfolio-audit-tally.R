test_that("repeats, overlaps and conflicts equal a search of all pairs", {
  for (dated in c(TRUE, FALSE)) {
    data <- with_seed(1, data.frame(
      id = sample(c(letters, NA), 150, TRUE), entry = sample(40, 150, TRUE), status = 1,
      exit = sample(c(1:3, 1:3, NA), 150, TRUE), birth = -sample(1:2, 150, TRUE, 9:8)
    ))[c(1:150, 3, 9), ]
    data$exit <- data$entry + data$exit
    repeated <- duplicated(data)
    earlier <- lapply(seq_len(nrow(data)), function(i) {
      before <- data$entry < data$entry[i] | (data$entry == data$entry[i] & seq_along(repeated) < i)
      which(!repeated[i] & !repeated & data$id == data$id[i] & before)
    })
    reach <- vapply(earlier, function(rows) max(-Inf, pmin(data$exit[rows], Inf, na.rm = TRUE)), 0)
    first <- vapply(earlier, function(rows) rows[which.min(data$entry[rows])][1], 0L)
    expected <- lapply(list(
      repeated = repeated, repeated_id = lengths(earlier) > 0, overlap = data$entry < reach + dated,
      birth_conflict = data$birth != data$birth[first]
    ), which)
    portfolio <- with_roles(data, date_origin = if (dated) "2020-01-01")
    expect_identical(
      flag_repeats(portfolio, lapply(as.list(portfolio)[time_roles], unclass)), expected
    )
  }
})

test_that("the tallies of parts add up to that of the whole", {
  portfolio <- simulate_portfolio(3000, seed = 1)
  portfolio$exit[2500] <- as.Date("5009-01-01")
  portfolio$amount[c(5, 2000)] <- c(0, 1e9)
  terms <- audit_terms("date", "2015-01-01", "2019-12-31", "death")
  whole <- audit_tally(portfolio, terms)
  parts <- lapply(list(1:1000, 1001:3000), function(rows) audit_tally(portfolio[rows, ], terms))
  added <- add_audit_tallies(parts)
  expect_equal(added$counts[names(whole$counts)], whole$counts)
  audit <- audit_findings(added, terms)
  expect_identical(as.data.frame(audit), as.data.frame(audit_findings(whole, terms)))
  expect_output(print(audit), "between\\sparts")
})

test_that("the audit's months are those of R's calendar", {
  months <- seq(as.Date("1800-01-01"), as.Date("2200-01-01"), by = "month")
  expect_identical(audit_months(), as.integer(months))
})
