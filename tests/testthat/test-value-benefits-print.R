test_that("quantiles and tail means are those of the draws", {
  benefits <- simulate_benefits(data.frame(age = 60), three_ages(), 0, "annuity", nsim = 10)
  benefits$total <- c(1:9, 20)
  expect_equal(
    summary(benefits, c(0, 0.8, 0.85, 1)),
    data.frame(
      probability = c(0, 0.8, 0.85, 1), quantile = c(1, 8, 9, 20),
      tail_mean = c(6.5, 14.5, (9 + 2 * 20) / 3, 20)
    )
  )
  expect_equal(quantile(benefits, 0.5), c("50%" = 5))
  expect_equal(as.data.frame(benefits), data.frame(simulation = 1:10, total = c(1:9, 20)))
  expect_output(print(benefits), "1 annuity, with an amount of 1 each.*Exact mean 2.35.*99.5% +20")
  expect_equal(sum(ggplot2::layer_data(autoplot(benefits), 1)$y), 1)
  expect_equal(ggplot2::layer_data(autoplot(benefits, probs = 0.8), 2)$xintercept, c(2.35, 8))
})
