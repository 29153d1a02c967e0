units_of <- function(x, ...) {
  meta <- frame_meta(suppressMessages(as_experience(x, ...)))
  c(duration_step(meta), age_basis_of(meta))
}

test_that("months stay months through base R's verbs", {
  x <- claims_by(age_basis = "nearest")
  labels <- data.frame(entry_age = 40:41, group = c("a", "b"))
  doubling <- 2
  for (reshaped in list(
    transform(x, events = events * doubling), merge(x, labels), cbind(x, group = "a"),
    subset(merge(transform(x, a = 1), labels), duration < 5, -a),
    x[c("entry_age", "duration", "events", "central")], within(transform(x, a = 1), b <- 2),
    aggregate(x, cbind(events, central) ~ entry_age + duration, sum),
    rbind(transform(x, a = 1), transform(x, a = 2))
  )) {
    expect_identical(units_of(reshaped, c("entry_age", "duration")), c("month", "nearest"))
  }
  expect_identical(as_experience(transform(x, a = 1)), x)
  expect_identical(units_of(transform(x, a = 1), "duration", step = "week")[1], "week")
  table <- as_rate_table(crude_rates(x))
  loaded <- as_rate_table(transform(table, q = 1.1 * q), measure = "q")
  expect_identical(rate_unit(frame_meta(loaded)), "month")
})

test_that("months stay months through dplyr's verbs", {
  skip_if_not_installed("dplyr")
  x <- claims_by()
  grouped <- dplyr::group_by(x, duration)
  totals <- dplyr::summarise(grouped, events = sum(events), central = sum(central))
  expect_identical(totals$events, rep(4, 24))
  expect_s3_class(grouped, "grouped_df")
  edited <- grouped
  edited$extra <- 1
  for (reshaped in list(
    grouped, totals, edited, dplyr::ungroup(dplyr::mutate(grouped, all = sum(events))),
    dplyr::arrange(dplyr::filter(grouped, events > 0), entry_age), dplyr::rowwise(x),
    dplyr::select(grouped, duration, events, central), dplyr::select(x, duration, events, central),
    dplyr::left_join(totals, data.frame(duration = 0:23, a = 1), "duration"),
    dplyr::rename(totals, deaths = events) |> dplyr::mutate(events = deaths), dplyr::as_tibble(x),
    dplyr::bind_rows(totals, totals), dplyr::group_by(dplyr::as_tibble(x), duration)
  )) {
    expect_identical(units_of(reshaped, "duration")[1], "month")
  }
})

test_that("units that may have changed or been lost are told", {
  x <- claims_by()
  years <- transform(x, duration = duration %/% 12, central = central / 12, initial = initial / 12)
  expect_warning(found <- units_of(years, "duration"), class = "lexigrad_warning_units")
  expect_identical(found[1], "year")
  expect_no_warning(units_of(years, "duration", step = "year"))
  half_done <- transform(x, duration = duration %/% 12)
  expect_warning(units_of(half_done, "duration", step = "year"), "divide it by 12")
  shifted <- transform(x, duration = duration + 3)
  expect_identical(expect_silent(units_of(shifted, "duration"))[1], "month")
  totals <- aggregate(cbind(events, central) ~ duration, x, sum)
  expect_message(as_experience(totals, "duration"), class = "lexigrad_message_units")
  expect_message(as_experience(totals[-1, ], "duration", step = "month"), "take 1 off")
  expect_message(as_rate_table(as.data.frame(crude_rates(x))), class = "lexigrad_message_units")
  ages <- transform(x, age = entry_age + duration %/% 12)
  expect_refusal(units_of(ages, "age"), "argument", "months cannot")
  plain <- as.data.frame(x)
  expect_message(as_experience(plain, c("entry_age", "duration")), class = "lexigrad_message_units")
  plain$duration <- plain$duration + 100
  expect_warning(as_experience(plain, c("entry_age", "duration")), class = "lexigrad_warning_units")
})

test_that("default units need no memory", {
  expect_s3_class(transform(small_experience(), a = 1), "data.frame", exact = TRUE)
  expect_null(attr(claims_by()[c("duration", "events")], "meta"))
  expect_identical(as.data.frame(transform(claims_by(), events = 2)), as.data.frame(claims_by()))
})

test_that("an age made from entry age and duration is a policy age", {
  skip_if_not_installed("dplyr")
  x <- claims_by("year")
  table <- gompertz_rates(30:90)
  for (add in list(transform, dplyr::mutate)) {
    expect_message(
      ages <- suppressMessages(
        as_experience(add(x, age = entry_age + duration), "age"), "lexigrad_message_repeated"
      ),
      class = "lexigrad_message_attained_age"
    )
    expect_equal(actual_expected(ages, table)$expected, actual_expected(x, table)$expected)
  }
  years <- dplyr::mutate(claims_by(), duration = duration %/% 12)
  expect_warning(units_of(years, "duration"), class = "lexigrad_warning_units")
})
