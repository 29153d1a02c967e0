test_that("what cannot be graduated is refused", {
  x <- sample_cells()
  expect_error(graduate_whittaker(as.data.frame(x)), "as_experience", class = "lexigrad_error")
  expect_error(graduate_whittaker(x[0, ]), "no cells", class = "lexigrad_error_data")
  expect_error(graduate_whittaker(x[c(1:9, 3), ]), "repeated", class = "lexigrad_error_data")
  expect_error(as_graduable(sample_surface(), 1L), "1 axis", class = "lexigrad_error_axes")
  edited <- function(column, value) {
    x[[column]][4] <- value
    graduate_whittaker(x)
  }
  expect_error(edited("central", -1), "central.*row 4", class = "lexigrad_error_data")
  expect_error(edited("central", 0), "without exposure", class = "lexigrad_error_data")
  expect_error(edited("events", NA), "events.*row 4", class = "lexigrad_error_data")
  expect_error(edited("age", 1e8), "limit", class = "lexigrad_error_limit")
})

test_that("the order of rows does not matter", {
  x <- sample_surface()
  expect_equal(fitted(graduate_whittaker(x[120:1, ], 5)), fitted(graduate_whittaker(x, 5)))
})

test_that("a weight of zero empties a cell, and of two doubles it", {
  x <- sample_cells()
  x$trust <- replace(rep(1, 46), c(10, 20), c(0, 2))
  same <- x
  same[20, c("events", "central")] <- 2 * same[20, c("events", "central")]
  expect_equal(
    fitted(graduate_whittaker(x, 50, weights = "trust")),
    fitted(graduate_whittaker(same[-10, ], 50))
  )
  expect_error(graduate_whittaker(x, weights = 1:3), "weights", class = "lexigrad_error_argument")
})

test_that("a vast surface of stray cells is refused, with the ranges to keep", {
  cells <- expand.grid(entry_age = 20:60, duration = 0:35, events = 2, central = 100)
  stray <- data.frame(entry_age = c(350, 40), duration = c(0, 250), events = 0, central = 1)
  x <- as_experience(rbind(cells, stray), c("entry_age", "duration"), step = "month")
  expect_error(
    graduate(x), "331 by 251.*entry_age 20 to 60 and duration 0 to 35",
    class = "lexigrad_error_limit"
  )
  expect_equal(nrow(as.data.frame(graduate_whittaker(x[x$duration < 36, ], 10))), 331 * 36)
})

test_that("a grid needs no events, and may have three axes with bands on two", {
  cells <- expand.grid(age = 60:69, duration = 0:1, year = 2000:2005, mu = 0, central = 10)
  by <- c("age", "duration", "year")
  x <- expected_bands(cells, by, list(age = c(60, 65), year = c(2000, 2003)))
  grid <- new_grid(x, 1:8)
  expect_equal(grid$axes, list(age = 60:69, duration = 0:1, year = 2000:2005))
  holders <- grid_cells(list(age = c(62, 67), duration = 0:1, year = c(2001, 2004)))
  expect_equal(take_rows(grid_cells(grid$axes), grid$observed), holders)
  expect_equal(grid$central[grid$observed], rep(150, 8))
  expect_equal(grid$bands$share, rep(1 / 15, 120))
  expect_error(stratum_grid(x, 1:8, frame_meta(x)), "no events", class = "lexigrad_error_data")
  stray <- list(age = c(60, 61, 200), duration = c(0, 1, 30), year = c(2000, 2001, 2030))
  expect_error(check_stray_cells(spanning_axes(stray), stray, c(1e4, 1e4, 1)), "141 by 31 by 31")
})
