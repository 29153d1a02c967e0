# Poisson counts on the cells of `axes`, with the true force as the attribute `truth`.
jumpy_cells <- function(axes, force, size, seed = 1, draw = stats::rpois, step = "year") {
  cells <- rev(expand.grid(rev(axes)))
  truth <- do.call(force, cells)
  cells$central <- size
  cells$events <- with_seed(seed, draw(nrow(cells), size * truth))
  structure(as_experience(cells, names(axes), step = step), truth = truth)
}

jumps_of <- function(fit) summary(fit)$jumps

# The greatest relative error of a fit of `jumpy_cells()`.
largest_miss <- function(fit, x) max(abs(log(fitted(fit) / attr(x, "truth"))))

expect_ratios <- function(fit, ...) {
  truth <- c(...)
  jumps <- jumps_of(fit)
  testthat::expect_setequal(jumps$jump, names(truth))
  truth <- truth[jumps$jump]
  # Three standard errors, so that no seed is special.
  reach <- log(jumps$upper / jumps$ratio) * 1.5
  testthat::expect_true(all(abs(log(jumps$ratio / truth)) < reach & reach < 0.5))
}

aged_force <- function(age) 5e-5 * exp(0.09 * age)
