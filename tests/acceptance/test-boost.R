test_that("the insured lives contradict rising rates at the old ages, and not before", {
  cells <- insured_lives_cells()
  men <- cells[cells$Gender == "M" & cells$age %in% 20:80, ]
  expect_warning(fit <- graduate_boost(men, level = NULL), "contradict the shape.* to 7")
  expect_gte(min(diff(log(predict(fit, data.frame(Gender = "M", age = 0:110))$mu))), -1e-13)
  expect_silent(graduate_boost(men, shape_range = c(20, 55), level = NULL))
  expect_silent(graduate_boost(men[men$age <= 55, ], level = NULL))
})

test_that("a nation's rates rise from adulthood, and not from birth", {
  cells <- england_wales()
  fit <- expect_silent(
    graduate_boost(cells, shape_range = c(30, Inf), family = "quasipoisson", level = NULL)
  )
  rates <- as.data.frame(fit)
  expect_gte(min(diff(t(matrix(log(rates$mu), 51))[31:101, ])), -1e-13)
  for (age in c(0, 1, 5, 20, 60, 90)) {
    at <- rates[rates$age == age, ]
    expect_equal(sum(at$central * at$mu), sum(at$events), tolerance = 0.08)
  }
  recent <- cells[cells$year > 2005, ]
  told <- capture_warnings(graduate_boost(recent, family = "quasipoisson", level = NULL))
  expect_match(told, "at age 0", all = FALSE)
})

test_that("the sick leave keeps its peak in month 35, and can be made to fall with entry age", {
  fit <- suppressWarnings(graduate_boost(sick_leave_cells(), "decreasing", level = NULL))
  rates <- matrix(as.data.frame(fit)$mu, 36)
  expect_lte(max(diff(t(log(rates)))), 1e-13)
  expect_gt(rates[36, 25], 2 * rates[30, 25])
})

test_that("without a binding shape, squared loss follows mboost's path", {
  skip_if_not_installed("mboost")
  cells <- as.data.frame(england_wales())
  cells <- cells[cells$year == 2000 & cells$age %in% 60:90, ]
  fit <- graduate_boost(
    as_experience(cells, "age"), "none", steps = 100, df = 4, family = "gaussian",
    weights = "equal", level = NULL
  )
  cells$crude <- cells$events / cells$central
  bbs <- mboost::bbs
  peer <- mboost::mboost(
    crude ~ bbs(age, knots = 29, lambda = coef(fit)[["lambda"]]), cells,
    control = mboost::boost_control(mstop = 100, nu = 0.1)
  )
  expect_equal(unname(fitted(fit)), c(fitted(peer)), tolerance = 1e-6, ignore_attr = TRUE)
})

test_that("on portfolios drawn from real tables, the error is near or below Whittaker's", {
  withr::local_seed(1)
  ratio <- function(deaths) {
    errors <- c(0, 0)
    for (file in c("th0002.csv", "tf0002.csv")) {
      mu <- -diff(log(read.csv(shared_file("data", file))$lx))[31:91]
      cells <- data.frame(age = 30:90, central = dnorm(30:90, 55, 15))
      cells$central <- cells$central * deaths / sum(cells$central * mu)
      for (draw in 1:60) {
        cells$events <- rpois(61, cells$central * mu)
        x <- as_experience(cells, "age")
        fits <- list(expect_silent(graduate_boost(x, level = NULL)))
        fits[[2]] <- suppressWarnings(graduate_whittaker(x))
        errors <- errors + vapply(fits, function(fit) {
          sum(poisson_deviance(cells$central * mu, cells$central * fitted(fit)))
        }, 0)
      }
    }
    errors[1] / errors[2]
  }
  expect_lt(ratio(200), 1)
  expect_lt(ratio(2000), 1.1)
  expect_lt(ratio(15000), 1.1)
})
