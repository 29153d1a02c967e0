two_annuities <- function(...) {
  lives <- data.frame(age = c(60, 60), amount = c(4, 10))
  simulate_benefits(lives, three_ages(), 0, "annuity", seed = 1, ...)
}

test_that("layers equal those found by listing every outcome", {
  fates <- expand.grid(first = 4 * 1:3, second = 10 * 1:3)
  chance <- c(outer(c(0.1, 0.45, 0.45), c(0.1, 0.45, 0.45)))
  layers <- excess_of_loss(two_annuities(), priority = c(10, 25), limit = c(15, Inf))
  expect_equal(layers$basis, c("risk", "risk", "total", "total"))
  for (row in 1:4) {
    layer <- layers[row, ]
    pay <- function(loss) pmin(pmax(loss - layer$priority, 0), layer$limit)
    exact <- layer$basis == "risk"
    paid <- if (exact) pay(fates$first) + pay(fates$second) else pay(fates$first + fates$second)
    mean <- sum(chance * paid)
    expect_lt(abs(layer$premium - mean), 4 * layer$se + 1e-12)
    expect_equal(
      c(layer$sd, layer$probability), c(sqrt(sum(chance * (paid - mean)^2)), sum(chance[paid > 0])),
      tolerance = if (exact) 1e-12 else 0.03
    )
  }
})

test_that("layers that are stacked add up to the whole", {
  benefits <- two_annuities()
  layers <- excess_of_loss(benefits, c(0, 7, 22), c(7, 15, Inf))
  expect_equal(c(rowsum(layers$premium, layers$basis)), c(benefits$mean, mean(benefits$total)))
})

test_that("a layer that the simulations hardly reach gets a warning, unless none could", {
  expect_warning(excess_of_loss(two_annuities(nsim = 10), 41), "raise `nsim`")
  expect_equal(expect_silent(excess_of_loss(two_annuities(nsim = 10), 42))$premium, c(0, 0))
})

test_that("bad layers are refused", {
  benefits <- two_annuities(nsim = 10)
  expect_refusal(excess_of_loss(1:3, 1), "argument", "simulate_benefits")
  expect_refusal(excess_of_loss(benefits), "argument", "priority")
  expect_refusal(excess_of_loss(benefits, 1:3, 1:2), "argument", "priority")
  expect_refusal(excess_of_loss(benefits, 1, -1), "argument", "limit")
  expect_refusal(excess_of_loss(benefits, 1, basis = "event"), "argument", "basis")
})
