test_that("on England and Wales, graduate() reports overdispersion and stays smooth", {
  fit <- graduate(england_wales())
  expect_true(all(c("cohort 1919", "cohort 1920") %in% summary(fit)$jumps$jump))
  expect_gt(glance(graduate(england_wales(), jumps = FALSE))$dispersion, 1.5)
  expect_lt(glance(fit)$edf, nobs(fit) / 5)
  expect_match(summary(fit)$notes, "^Overdispersion", all = FALSE)
})

test_that("on the sick leave, graduate() keeps the peaks of months 5 and 35", {
  fit <- graduate(sick_leave_cells())
  expect_true(all(c("duration 5", "duration 35") %in% summary(fit)$jumps$jump))
  cells <- as.data.frame(fit)
  mu <- tapply(cells$mu, cells$duration, mean)
  expect_gt(mu[["5"]], max(mu[c("4", "6")]))
  expect_gt(mu[["35"]], 2 * mu[["34"]])
})

test_that("France's 2020 is kept, and does not move the trend", {
  france <- read.csv(shared_file("data", "france.csv.gz"))
  cells <- france[france$age %in% 55:89 & france$year >= 1995, ]
  x <- as_experience(cells, c("age", "year"), strata = "sex")
  later <- expand.grid(age = c(60, 70, 80), year = 2026, sex = c("female", "male"))
  before <- suppressMessages(predict(graduate(x[x$year <= 2019, ]), later))$mu
  for (last in c(2020, 2022)) {
    fit <- graduate(x[x$year <= last, ])
    jumps <- summary(fit)$jumps
    expect_equal(jumps$sex[jumps$jump == "year 2020" & jumps$lower > 1], c("female", "male"))
    pandemic <- subset(augment(fit), year == 2020 & age >= 80)
    expect_equal(sum(pandemic$.expected), sum(pandemic$events), tolerance = 0.005)
    expect_equal(suppressMessages(predict(fit, later))$mu, before, tolerance = 0.01)
  }
})
