test_that("an extension follows its trend until the shape forbids it", {
  extend <- function(words, range = NULL, age = c(0, 2.5, 5:8), ...) {
    trend <- function(cells) c(0, 1, 2, 3, 4, 6, 5, 9, 10)[cells$age + 1]
    shape <- parse_shape(words, range, "age")
    extend_shape(11:14, list(age = 1:4), shape, data.frame(age = age), trend, ...)
  }
  expect_equal(extend("none"), c(10, 12.5, 16, 15, 19, 20))
  expect_equal(extend("increasing"), c(10, 12.5, 16, 16, 19, 20))
  expect_equal(extend("increasing", c(0, 5)), extend("none"))
  expect_equal(extend("convex"), c(10, 12.5, 16, 18, 20, 22))
  expect_equal(extend("increasing", limits = c(11, 19)), c(11, 12.5, 16, 16, 19, 19))
  expect_error(extend("concave", limits = c(11, 99)), "impossible", class = "lexigrad_error_range")
  expect_error(extend("none", age = 1e5), "at most", class = "lexigrad_error_range")
})

test_that("any trend gives an extension that has the shape and keeps the fitted cells", {
  withr::local_seed(3)
  axes <- list(age = 5:12, year = 4:9)
  wide <- grid_cells(list(age = 1:16, year = 1:13))
  for (case in 1:40) {
    words <- lapply(axes, function(axis) random_shape())
    range <- if (case %% 2 && any(unlist(words) != "none")) {
      list(age = sort(sample(16, 2)), year = c(sample(8, 1), Inf))
    }
    shape <- parse_shape(words, range, names(axes))
    values <- project_shape(rnorm(48, sd = 3), axes, shape)
    extended <- extend_shape(values, axes, shape, wide, function(cells) rnorm(nrow(cells)))
    expect_lt(surface_breach(wide, extended, words, range), 1e-11)
    expect_identical(extended[wide$age %in% axes$age & wide$year %in% axes$year], values)
  }
})

test_that("a shape is checked, imposed and carried outward on three axes", {
  axes <- list(age = 1:4, year = 1:3, duration = 1:5)
  shape <- parse_shape(list(age = "increasing", duration = "decreasing"), NULL, names(axes))
  has_it <- function(values, cells) {
    box <- tapply(values, cells, sum)
    all(apply(box, 2:3, diff) > -1e-9, apply(box, 1:2, diff) < 1e-9)
  }
  cells <- grid_cells(axes)
  noisy <- withr::with_seed(1, (cells$age - cells$duration) / 3 + rnorm(60))
  expect_false(obeys_shape(noisy, axes, shape))
  shaped <- project_shape(noisy, axes, shape)
  expect_true(has_it(shaped, cells) && obeys_shape(shaped, axes, shape))
  # A projection on a cone leaves a residual at right angles to it.
  expect_equal(sum((noisy - shaped) * shaped), 0, tolerance = 1e-5)
  wide <- grid_cells(list(age = 0:6, year = 1:4, duration = 1:7))
  extended <- extend_shape(shaped, axes, shape, wide, function(new) sin(new$age + new$duration))
  expect_true(has_it(extended, wide))
  expect_equal(extended[!is.na(cell_places(axes, wide))], shaped)
})
