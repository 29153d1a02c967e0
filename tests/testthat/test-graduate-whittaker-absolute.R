skip_if_not_installed("lpSolve")

# An optimum lies where as many of the absolute values vanish as there are unknowns: try them all.
least_vertex <- function(planes, targets, objective) {
  min(utils::combn(nrow(planes), ncol(planes), function(rows) {
    if (abs(det(planes[rows, ])) < 1e-9) Inf else objective(solve(planes[rows, ], targets[rows]))
  }))
}

test_that("both programmes reach the optimum found by enumeration", {
  x <- sample_cells(70:75, central = 500 * (6:1))
  crude <- x$events / x$central
  differences <- diff(diag(6), differences = 2)
  pairs <- utils::combn(4, 2)
  ties <- rbind(
    differences[pairs[1, ], ] - differences[pairs[2, ], ],
    differences[pairs[1, ], ] + differences[pairs[2, ], ]
  )
  for (variant in c("schuette", "chebyshev")) {
    norm <- if (variant == "schuette") sum else max
    objective <- function(rate) {
      sum(x$central / mean(x$central) * abs(rate - crude)) + 0.6 * norm(abs(differences %*% rate))
    }
    planes <- rbind(diag(6), if (variant == "schuette") differences else ties)
    fit <- graduate_whittaker(x, 0.6, variant = variant, level = NULL)
    expect_equal(objective(fitted(fit)), least_vertex(planes, c(crude, numeric(12)), objective))
    expect_equal(glance(fit)$edf, sum(abs(fitted(fit) - crude) < 1e-12))
  }
})

test_that("Schuette's fit ignores the size of an outlier", {
  x <- sample_cells(60:85, 20000)
  spoiled <- function(factor) {
    x$events[12] <- factor * x$events[12]
    fitted(without_cautions(graduate_whittaker(x, 3, variant = "schuette", level = NULL)))
  }
  expect_equal(spoiled(2), spoiled(20))
})

test_that("they run untuned, with errors of the right size and no use of the user's seed", {
  x <- sample_cells(60:85, 20000)
  withr::local_seed(1)
  before <- .Random.seed
  for (variant in c("schuette", "chebyshev")) {
    fit <- graduate_whittaker(x, variant = variant)
    cells <- as.data.frame(fit)
    z <- log(cells$mu / makeham_force(cells$age)) / cells$se
    expect_true(sqrt(mean(z^2)) > 0.4 && sqrt(mean(z^2)) < 2)
    expect_lt(glance(fit)$edf, 15)
  }
  expect_identical(.Random.seed, before)
  expect_output(print(fit), "absolute deviations")
})

test_that("what they cannot do is refused or flagged", {
  schuette <- function(x, ...) graduate_whittaker(x, ..., variant = "schuette", level = NULL)
  expect_error(schuette(sample_cells(), edf = 5), "edf", class = "lexigrad_error_argument")
  expect_error(schuette(sample_surface(20:60, 0:20)), "600", class = "lexigrad_error_limit")
  x <- as_experience(data.frame(age = 1:20, central = 100, events = c(1, 1, 1, 30)), "age")
  expect_warning(poorly(schuette(x, 50, 1)), "20 events where 165", class = "lexigrad_warning_fit")
  x$events <- as.numeric(x$age == 9)
  expect_error(schuette(x, 50), "no rate", class = "lexigrad_error_fit")
})
