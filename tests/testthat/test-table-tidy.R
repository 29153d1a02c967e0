test_that("totals and unknown ages are passed over aloud, and other rows keep their numbers", {
  x <- data.frame(age = c("Total", "60", "61", "Unknown"), q = c(0.5, 0.1, 0.2, NA))
  expect_message(table <- as_rate_table(x), "2 rows", class = "lexigrad_message_set_aside")
  expect_equal(table$q, c(0.1, 0.2))
  x$q[3] <- 2
  expect_refusal(suppressMessages(as_rate_table(x)), "data", "row 3")
})

test_that("probabilities of survival are enough", {
  x <- headed(c("age", "Probability of survival"), worked$age, 1 - worked$q)
  for (measure in list(NULL, "px", "q")) {
    expect_equal(as_rate_table(x, measure = measure)$q, worked$q)
  }
})

test_that("a death rate is central, which is said, unless it is said to be q", {
  x <- headed(c("age", "Death rate"), worked$age, worked$q)
  expect_message(table <- as_rate_table(x), "central")
  expect_equal(table$mu, worked$q)
  expect_equal(expect_silent(as_rate_table(x, measure = "q"))$q, worked$q)
})

test_that("a header gives the basis of its ages", {
  x <- headed(c("Age nearest birthday", "qx"), worked$age, worked$q)
  expect_identical(age_basis_of(frame_meta(as_rate_table(x, attained_age = "policy"))), "nearest")
})

test_that("a first band of a scale gives its improvement to each age", {
  x <- headed(c("Age", "2030", "2031+"), c("\u2264 20", "21"), c(0.02, -0.01), c(0.01, 0.01))
  scale <- as_rate_table(x, measure = "improvement")
  expect_equal(scale$q[scale$year == 2030], c(rep(0.02, 21), -0.01))
})

test_that("a subtotal beside its own ages is passed over", {
  for (age in list(c("0", "1-4", "0-4", "5-9"), c("0-4", "0", "1-4", "5-9"))) {
    x <- data.frame(age, nqx = ifelse(age == "0-4", 0.19, 0.1))
    expect_message(table <- as_rate_table(x), "0-4")
    expect_equal(survival_probability(table, 0, c(1, 10)), 0.9^c(1, 3))
  }
  x <- data.frame(group = c("a", "a", "b"), age = c("0", "1-4", "0-4"), nqx = 0.1)
  expect_identical(nrow(expect_silent(as_rate_table(x, strata = "group"))), 10L)
})
