three_axes <- list(age = 60:61, year = 2001:2003, duration = 0:3)

test_that("cells are laid, found and named on any number of axes", {
  cells <- grid_cells(three_axes)
  expect_equal(cells, rev(expand.grid(rev(three_axes))), ignore_attr = "out.attrs")
  expect_equal(cell_places(three_axes, cells[24:1, ]), 24:1)
  expect_equal(name_cells(list(axes = three_axes), 6), "(age, year, duration) = (60, 2002, 1)")
  expect_equal(name_cells(list(axes = three_axes[1]), 1:2), "age 60, 61")
  expect_equal(name_places(cells[1:2, ]), "(age, year, duration) (60, 2001, 0), (60, 2001, 1)")
})

test_that("lines run along each of three axes, and the shortest axis can run fastest", {
  cells <- grid_cells(three_axes)
  for (axis in names(three_axes)) {
    sorted <- do.call(order, unname(cells[c(setdiff(names(cells), axis), axis)]))
    expect_equal(lines_along(1:24, three_axes, axis), matrix(sorted, length(three_axes[[axis]])))
  }
  layout <- narrow_layout(c(3, 2, 4), c(3, 2, 4))
  expect_equal(layout$axes, c(3, 1, 2))
  cells <- grid_cells(list(a = 1:3, b = 1:2, c = 1:4))
  expect_equal(layout$cells, order(cells$c, cells$a, cells$b))
})
