stepped <- function(age) aged_force(age) * 3^(age == 55) * 2^(age >= 70)

test_that("declared jumps are kept, of the kind that the data show, and no others are sought", {
  x <- jumpy_cells(list(age = 40:90), stepped, 3e4)
  fit <- graduate(x, jumps = list(age = c(45, 55, 70)))
  expect_ratios(fit, `age 45` = 1, `age 55` = 3, `age 70+` = 2)
  expect_match(summary(fit)$notes, "^The declared jumps were kept", all = FALSE)
  expect_equal(fitted(graduate(x, jumps = c(70, 55, 45))), fitted(fit))
  expect_equal(jumps_of(suppressWarnings(graduate(x, jumps = 70)))$jump, "age 70+")
  expect_equal(jumps_of(refit(fit))$jump, jumps_of(fit)$jump)
  expect_equal(nrow(jumps_of(suppressWarnings(graduate(x, jumps = list())))), 0)
})

test_that("each stratum has its own jumps, and may lack a declared one", {
  cells <- rbind(
    cbind(jumpy_cells(list(age = 40:90), stepped, 3e4), plan = "a"),
    cbind(jumpy_cells(list(age = 60:90), aged_force, 3e4), plan = "b")
  )
  x <- as_experience(cells, "age", strata = "plan")
  expect_equal(jumps_of(graduate(x))$plan, c("a", "a"))
  expect_equal(jumps_of(graduate(x, jumps = c(55, 70)))$plan, c("a", "a", "b"))
})

test_that("jumps that cannot be placed are refused by name", {
  x <- jumpy_cells(list(age = 40:90), aged_force, 3e4)
  expect_refusal(graduate(x, jumps = list(age = 95)), "argument", "age 95")
  expect_refusal(graduate(x, jumps = list(year = 2020)), "argument", "named by age")
  expect_refusal(graduate(x, jumps = list(age = 50.5)), "argument", "jumps\\$age")
  expect_refusal(graduate(x, jumps = list(age = NA)), "argument", "jumps\\$age")
  expect_refusal(graduate(x, jumps = list(50)), "argument", "jumps")
  expect_refusal(graduate(x, jumps = "auto"), "argument", "jumps")
  expect_refusal(graduate(x, jumps = NA), "argument", "jumps")
})

test_that("a shape keeps the jumps that agree with it, and only declared ones break it", {
  x <- jumpy_cells(list(age = 40:90), stepped, 3e4)
  fit <- without_cautions(graduate(x, shape = "increasing"))
  expect_match(summary(fit)$notes, "jump at age 55, which the shape leaves no room", all = FALSE)
  expect_equal(jumps_of(fit)$jump, "age 70+")
  expect_true(all(diff(predict(fit, data.frame(age = 30:100))$mu) > -1e-12))
  for (fit in list(
    expect_silent(graduate(x, shape = "increasing", jumps = c(55, 70))),
    expect_silent(graduate(x, shape = "increasing", shape_range = c(60, Inf)))
  )) {
    expect_ratios(fit, `age 55` = 3, `age 70+` = 2)
    expect_lt(largest_miss(fit, x), 0.2)
  }
})
