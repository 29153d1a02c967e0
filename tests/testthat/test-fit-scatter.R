scatter_of <- function(cells) {
  local_scatter(new_counts(without_cautions(stiff_fit(cells))$parts[[1]], "poisson"))$scatter
}

test_that("the scatter between neighbours is the true dispersion", {
  found <- vapply(1:30, function(seed) scatter_of(scattered_cells(10, 1e5, seed)), 0)
  expect_equal(mean(found), 10, tolerance = 0.15)
})

test_that("neither many jumps nor a wrong shape raise it", {
  faults <- list(\(age) 1 + 2 * (age %% 3 == 0), \(age) 1 + (age > 60), \(age) 2 + sin(age / 3))
  for (fault in faults) {
    cells <- sample_cells(central = 3e4, force = function(age) makeham_force(age) * fault(age))
    expect_lt(scatter_of(cells), 2.5)
  }
})

test_that("a spike stands above its neighbours, and a slope or a step does not", {
  line <- list(axes = list(age = 1:20), place = 1:20)
  spike <- replace(numeric(20), 6, 3)
  expect_equal(above_neighbours(1:20 / 2 + 4 * (1:20 > 13) + spike, line, 1), spike)
})
