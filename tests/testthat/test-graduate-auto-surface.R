test_that("a product of curves is fitted better than by a plain surface", {
  x <- sample_surface(25:44, 0:17, central = 100)
  error <- function(fit) mean(log(fitted(fit) / recovery_force(x$entry_age, x$duration))^2)
  expect_lt(error(graduate(x)), error(graduate_whittaker(x)))
})

test_that("a select table is found to follow attained age, or its reference", {
  withr::local_seed(1)
  cells <- expand.grid(entry_age = 50:69, duration = 0:11, central = 2e4)
  cells$events <- rpois(240, with(cells, central * wavy_force(entry_age + duration)))
  x <- as_experience(cells, c("entry_age", "duration"))
  expect_gt(coef(graduate(x))[["weight of curves by attained age and duration"]], 0.5)
  reference <- as_rate_table(data.frame(age = 0:100, mu = wavy_force(0:100)))
  expect_gt(coef(graduate(x, reference))[["weight of the reference"]], 0.5)
})

test_that("an empty corner, an empty row and few events still give rates", {
  x <- subset(sample_surface(central = 1), entry_age + duration < 44 & entry_age != 33)
  cells <- as.data.frame(graduate(x))
  expect_equal(nrow(cells), 120)
  expect_true(all(cells$mu > 1e-3 & cells$mu < 2 & is.finite(cells$se)))
})

test_that("a select surface follows attained age on every basis", {
  cells <- expand.grid(duration = 0:9, entry_age = 50:70, central = 2e5)
  for (basis in age_bases) {
    mu <- makeham_force(cells$entry_age + basis_starts[[basis]] + cells$duration + 0.5)
    cells$events <- cells$central * mu
    fit <- graduate(as_experience(cells, c("entry_age", "duration"), age_basis = basis))
    expect_lt(max(abs(fitted(fit) / mu - 1)), 0.015)
  }
})
