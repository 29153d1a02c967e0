test_that("a strip is the weighted GLM without the bends along its axis", {
  x <- sample_surface(central = 3000)
  problem <- new_local_problem(graduate_local(x, 5)$parts[[1]]$grid, "poisson", 3, "epanechnikov")
  problem$powers <- c(1L, 3L)
  u <- x$entry_age - x$entry_age[30]
  v <- x$duration - x$duration[30]
  twin <- glm(
    x$events ~ u * (v + I(v^2)) + I(v^3), quasipoisson, offset = log(x$central),
    weights = pmax(1 - (u / 50)^2 - (v / 5)^2, 0)
  )
  expect_equal(local_rates(problem, 5, c(10, 1), 30L)$log_mu, coef(twin)[[1]], tolerance = 1e-6)
})

test_that("each rule's score is that of its own fit", {
  x <- sample_care()[1:50, ]
  ladder <- c(3.5, 5, 8, 13, 21)
  problem <- new_local_problem(graduate_local(x, 5)$parts[[1]]$grid, "poisson", 2, "epanechnikov")
  rules <- ladder_rules(5L)
  scores <- score_rules(problem, climb_ladder(problem, ladder, 1), rules)
  for (k in seq_along(rules$first)) {
    radii <- ladder[rules$first[k]:rules$last[k]]
    fit <- glance(without_cautions(
      graduate_local(x, radii, adapt = "ici", threshold = rules$threshold[k])
    ))
    expect_equal(scores[k, c("edf", "aic")], c(edf = fit$edf, aic = fit$deviance + 2 * fit$edf))
  }
})

test_that("pooling cells into blocks does not bias a steep plane", {
  cells <- expand.grid(year = 2001:2015, entry_age = 40:79)[2:1]
  cells$central <- 1000
  cells$events <- 1000 * exp(-14 + 0.15 * cells$entry_age - 0.02 * (cells$year - 2000))
  fit <- graduate_local(as_experience(cells, c("entry_age", "year")), adapt = "ici")
  expect_lt(max(abs(log(1000 * fitted(fit) / cells$events))), 1e-3)
})
