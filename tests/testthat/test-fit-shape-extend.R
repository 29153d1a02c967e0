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
