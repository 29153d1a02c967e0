test_that("stacking follows the rule of adding", {
  skip_if_not_installed("dplyr")
  months <- claims_by("month")
  for (stack in list(rbind, dplyr::bind_rows)) {
    for (make in list(identity, crude_rates)) {
      expect_error(stack(make(claims_by("year")), make(months)), "step")
      expect_error(stack(make(months), make(months), make(claims_by("year"))), "step")
      expect_error(stack(make(months), make(claims_by(age_basis = "next"))), "age basis")
      both <- stack(make(months[1:4, ]), make(months[5:48, ]))
      expect_equal(both, make(months), ignore_attr = "row.names")
    }
    expect_error(stack(months, group_ages(months, 2)), "in bands")
    expect_error(stack(claims_by("year"), transform(months, extra = 1)), "step")
    expect_error(stack(transform(months, a = 1), transform(claims_by("year"), a = 2)), "step")
    expect_identical(nrow(stack(months, as.data.frame(months))), 96L)
  }
  tables <- lapply(list(months, claims_by("year")), function(x) as_rate_table(crude_rates(x)))
  expect_error(dplyr::bind_rows(tables), "step")
  expect_equal(as_rate_table(rbind(tables[[1]][1:24, ], tables[[1]][25:48, ])), tables[[1]])
})

test_that("stacked windows do not claim to be the first", {
  lives <- numeric_records(0, 1:3, c(TRUE, TRUE, FALSE))
  early <- exposure(lives, "dead", "duration", from = 0, to = 1)
  late <- exposure(lives, "dead", "duration", from = 1, to = 3)
  expect_identical(frame_meta(rbind(early, late))[c("from", "to")], list(from = 0, to = 3))
  skip_if_not_installed("dplyr")
  expect_null(frame_meta(dplyr::bind_rows(early, late))[["to"]])
})

test_that("a sum enters where its exposure does", {
  birthdays <- claims_by()
  attr(birthdays, "meta") <- with_entry_centre(frame_meta(birthdays), 0)
  expect_identical(frame_meta(birthdays + claims_by())$axes$entry_age$centre, 0.25)
})

test_that("cells in different units can still be joined", {
  skip_if_not_installed("dplyr")
  months <- claims_by()
  first_year <- subset(claims_by("year"), duration == 0)
  for (x in list(months, dplyr::group_by(months, entry_age))) {
    expect_identical(dplyr::left_join(x, first_year, "entry_age")$central.y, rep(10, 48))
    expect_identical(nrow(dplyr::full_join(x, months, c("entry_age", "duration"))), 48L)
    expect_identical(nrow(dplyr::anti_join(x, first_year, "duration")), 46L)
  }
})
