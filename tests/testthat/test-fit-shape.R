test_that("a shape is read in each of its spellings", {
  by <- c("year", "age")
  plain <- parse_shape(c("convex", "increasing"), c(30, Inf), by)
  expect_equal(plain$age, list(signs = c(1, 1), range = c(30, Inf)))
  expect_equal(plain$year, list(signs = c(0, 0), range = c(-Inf, Inf)))
  expect_equal(describe_shape(plain), "increasing and convex in age, for age from 30")
  both <- parse_shape(list(age = c("increasing", "concave"), year = "decreasing"), 30:60, by)
  expect_equal(both$year$signs, c(-1, 0))
  expect_equal(both, parse_shape(list("decreasing", c("increasing", "concave")), c(30, 60), by))
  expect_equal(both, parse_shape(
    c(age = c("increasing", "concave"), year = "decreasing"), list(age = c(30, 60)), by
  ))
  expect_false(has_shape(parse_shape(NULL, NULL, by)))
  expect_false(has_shape(parse_shape("none", NULL, by)))
})

test_that("a shape that cannot be read is refused", {
  shapes <- list(
    "rising", c("increasing", "decreasing"), c("none", "convex"), 1, NA, character(),
    list(duration = "convex"), list("convex", "convex"), list(age = "convex", age = "increasing")
  )
  for (shape in shapes) {
    expect_error(parse_shape(shape, NULL, "age"), class = "lexigrad_error_argument")
  }
  for (range in list(30, c(60, 30), c(30, NA), "30", c(1, 5, 9), list(year = 1:2))) {
    expect_error(parse_shape("convex", range, "age"), class = "lexigrad_error_argument")
  }
  expect_error(parse_shape("none", c(30, 60), "age"), "no `shape`")
})

test_that("the projection is the weighted isotonic regression", {
  shape <- parse_shape("increasing", NULL, "age")
  axes <- list(age = 1:4)
  expect_equal(project_shape(c(1, 4, 2, 5), axes, shape, c(1, 1, 3, 1)), c(1, 2.5, 2.5, 5))
  expect_equal(project_shape(c(1, 4, 2, 5), axes, shape, floor = 2), c(2, 3, 3, 5))
  withr::local_seed(1)
  values <- cumsum(rnorm(200, 0.1))
  expect_equal(project_shape(values, list(age = 1:200), shape), isoreg(values)$yf, tolerance = 1e-9)
  expect_identical(project_shape(sort(values), list(age = 1:200), shape), sort(values))
})

test_that("projections have the shape, and nothing else that has it is nearer", {
  withr::local_seed(2)
  for (case in 1:60) {
    axes <- list(age = 1:sample(25, 1), year = 1:sample(12, 1))[seq_len(1 + case %% 2)]
    words <- lapply(axes, function(axis) random_shape())
    range <- if (case %% 3 == 0 && any(unlist(words) != "none")) list(age = c(4, 15))
    shape <- parse_shape(words, range, names(axes))
    cells <- grid_cells(axes)
    weights <- exp(rnorm(nrow(cells), sd = 2))
    values <- rnorm(nrow(cells)) + sin(cells$age / 3)
    projected <- project_shape(values, axes, shape, weights)
    expect_lt(surface_breach(cells, projected, words, range), 1e-12)
    # On a cone, the residual is orthogonal to the projection and obtuse to every other member.
    other <- project_shape(rnorm(nrow(cells)) + cos(cells$age / 4), axes, shape)
    residual <- weights * (values - projected) / sum(weights)
    expect_lt(abs(sum(residual * projected)), 1e-8)
    expect_lt(sum(residual * other), 1e-8)
  }
})
