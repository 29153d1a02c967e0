# The slow twin: lives at every point of a fine grid, counted into the cells of both sides.
twin_shares <- function(data_cell, table_cell) {
  points <- (seq_len(48) - 0.5) / 48
  lives <- expand.grid(entry = 60 + points * 2, time = points * 2 + 1e-7, born = 1950 + points)
  lives$age <- lives$entry + lives$time
  inside <- eval(data_cell, lives)
  c(prop.table(table(eval(table_cell, lives)[inside])))
}

found_shares <- function(table, cell, meta, axis) {
  pieces <- overlap_cells(table, cell, meta, "reference")
  c(tapply(pieces$share, pieces$keys[[axis]], sum))
}

test_that("entry age and duration are cut into ages as lives pass through them", {
  for (step in c("year", "quarter")) {
    for (basis in c("last", "nearest")) {
      per_year <- periods_per_year[[step]]
      shift <- if (basis == "last") 0 else 0.5
      expect_equal(
        found_shares(
          gompertz_rates(age_basis = basis, attained_age = "exact"),
          data.frame(entry_age = 61, duration = 1),
          describe_axes(c("entry_age", "duration"), NULL, step, basis), "age"
        ),
        twin_shares(
          bquote(floor(entry + .(shift)) == 61 & floor(time * .(per_year)) == 1),
          bquote(floor(age + .(shift)))
        ),
        tolerance = 0.05
      )
    }
  }
})

test_that("age and year hold two generations, and age and duration two entry ages", {
  born <- grid_rates(list(age = 60:63, birth_year = 1949:1951), function(age, birth_year) 0.1)
  expect_equal(
    found_shares(born, list(age = 61, year = 2012), describe_axes(c("age", "year")), "birth_year"),
    c(`1950` = 0.5, `1951` = 0.5)
  )
  meta <- describe_axes(c("age", "duration"))
  expect_equal(
    found_shares(select_rates(), list(age = 62, duration = 1), meta, "entry_age"),
    c(`60` = 0.5, `61` = 0.5)
  )
  policy <- describe_axes(c("age", "duration"), attained_age = "policy")
  expect_equal(
    found_shares(select_rates(), list(age = 62, duration = 1), policy, "entry_age"), c(`61` = 1)
  )
})

test_that("a policy age is entry age plus policy years, and on average starts half a year later", {
  table <- gompertz_rates()
  attr(table, "meta") <- redescribe(frame_meta(table), "age", NULL, "nearest", "policy")
  shares <- function(cell, ...) found_shares(table, cell, describe_axes(names(cell), ...), "age")
  select <- list(entry_age = 61, duration = 23)
  expect_equal(shares(select, step = "month", age_basis = "nearest"), c(`62` = 1))
  expect_equal(shares(select, step = "month"), c(`62` = 0.5, `63` = 0.5))
  expect_equal(shares(list(age = 65)), c(`65` = 1))
  # Early in a policy year, those of 65 last birthday are 65 or 66 nearest; late in it, 64 or 65.
  for (month in c(0, 11)) {
    found <- shares(list(age = 65, duration = month), step = "month")
    expect_equal(sum(found * as.numeric(names(found))), 65.5 - (month + 0.5) / 12, tolerance = 1e-4)
  }
  expect_equal(shares(list(age = 65), age_basis = "nearest"), c(`64` = 0.5, `65` = 0.5))
  expect_equal(shares(list(age = 65), age_basis = "nearest", attained_age = "policy"), c(`65` = 1))
})

test_that("lives that enter at one point of their year of age are cut there", {
  shares <- function(centre) {
    meta <- with_entry_centre(describe_axes(c("entry_age", "duration")), centre)
    found_shares(gompertz_rates(), list(entry_age = 61, duration = 1), meta, "age")
  }
  expect_equal(shares(0), c(`62` = 1))
  expect_equal(shares(0.25), c(`62` = 0.75, `63` = 0.25))
  expect_equal(shares(0.51), c(`62` = 0.5, `63` = 0.5))
})

test_that("bands that became a stratum are not read as their first value", {
  cells <- expand.grid(entry_age = c("60-64", "65-69"), duration = 0:2, events = 1, central = 50)
  x <- as_experience(as_experience(cells, c("entry_age", "duration")), strata = "entry_age")
  expect_refusal(actual_expected(x, gompertz_rates()), "units", "Keep .entry_age. in `by`")
})
