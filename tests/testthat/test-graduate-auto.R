divergence <- function(fit, truth) {
  cells <- as.data.frame(fit)
  sum(poisson_deviance(cells$central * truth, cells$central * cells$mu))
}

test_that("it is deterministic, silent, and leaves the random numbers alone", {
  x <- sample_strata()
  withr::local_seed(1)
  before <- .Random.seed
  fit <- expect_silent(graduate(x))
  expect_identical(.Random.seed, before)
  runif(1)
  expect_identical(graduate(x), fit)
  expect_equal(sum(fitted(fit, "events")), sum(x$events))
  expect_output(print(summary(fit)), "No overdispersion.*average [0-9]+ fits")
})

test_that("its intervals cover a known truth, and it is closer to it than Whittaker-Henderson", {
  ages <- 5:90
  truth <- function(age) makeham_force(age) * plogis((age - 15) / 4) + 1e-4
  scores <- sapply(1:30, function(seed) {
    x <- sample_cells(ages, 1500, truth, seed)
    fit <- graduate(x)
    inside <- with(as.data.frame(fit), mu_lower < truth(age) & truth(age) < mu_upper)
    plain <- without_cautions(graduate_whittaker(x))
    c(mean(inside), divergence(fit, truth(ages)), divergence(plain, truth(ages)))
  })
  expect_gt(mean(scores[1, ]), 0.92)
  expect_lt(sum(scores[2, ]), sum(scores[3, ]))
})

test_that("a right reference is followed, and a wrong one set aside", {
  x <- sample_cells(force = wavy_force)
  alone <- divergence(graduate(x), wavy_force(x$age))
  right <- graduate(x, as_rate_table(data.frame(age = 0:100, mu = 2 * wavy_force(0:100))))
  expect_lt(divergence(right, wavy_force(x$age)), alone / 2)
  wrong <- graduate(x, as_rate_table(data.frame(age = 0:100, mu = 0.01 * exp(cos(0:100 / 2)))))
  expect_equal(divergence(wrong, wavy_force(x$age)), alone, tolerance = 0.05)
  expect_match(summary(wrong)$notes, "hardly used", all = FALSE)
})

test_that("overdispersion is found on one axis and on two, unless it is ruled out", {
  withr::local_seed(1)
  curve <- data.frame(duration = 0:299, central = 500, events = 0)
  curve <- as_experience(curve, "duration", step = "day")
  curve$events <- draw_counts(500 * recovery_force(30, 0:299 / 30), 4)
  surface <- sample_surface(25:44, 0:19)
  surface$events <- draw_counts(with(surface, central * recovery_force(entry_age, duration)), 4)
  for (x in list(curve, surface)) {
    fit <- graduate(x)
    expect_equal(glance(fit)$dispersion, 4, tolerance = 0.3)
    expect_output(print(summary(fit)), "quasi-Poisson.*Overdispersion")
    expect_lt(glance(fit)$edf, glance(graduate(x, family = "poisson"))$edf)
  }
})

test_that("one event where none is expected is not overdispersion", {
  x <- sample_cells(central = c(1e-3, rep(3000, 45)))
  x$events[1] <- 1
  expect_equal(glance(graduate(x))$dispersion, 1)
})

test_that("three cells and one event are enough, two cells are not", {
  x <- as_experience(data.frame(age = c(40, 41, 45), events = c(0, 0, 1), central = 50), "age")
  expect_true(all(is.finite(as.data.frame(without_cautions(graduate(x)))$mu_upper)))
  expect_error(graduate(x[2:3, ]), "Too few", class = "lexigrad_error_data")
})

test_that("amounts are graduated as the counts that they are worth", {
  for (x in list(sample_cells(central = 3e4), sample_surface())) {
    counts <- graduate(x, family = "poisson")
    amounts <- graduate(x, weights = rep(1e6, nrow(x)))
    expect_equal(glance(amounts)$dispersion / 1e6, 1, tolerance = 0.4)
    expect_equal(glance(amounts)$edf, glance(counts)$edf, tolerance = 0.2)
    expect_equal(mean(predict(amounts)$se / predict(counts)$se), 1, tolerance = 0.25)
  }
})

test_that("it says when the data are too few to tell the rates, or their dispersion", {
  x <- as_experience(data.frame(age = 40:80, events = 1 * (40:80 == 80), central = 3), "age")
  expect_warning(graduate(x), "hardly determine", class = "lexigrad_warning_fit")
  x <- data.frame(age = 60:64, events = 1e7 * c(3, 5, 4, 7, 6), central = 1e9)
  expect_match(summary(graduate(as_experience(x, "age")))$notes, "cannot be measured", all = FALSE)
})
