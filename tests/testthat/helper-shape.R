# The worst breach of `words` by values in the order of their axis; 0 if there is none.
shape_breach <- function(values, words) {
  signed <- list(
    increasing = diff(values), decreasing = -diff(values),
    convex = diff(diff(values)), concave = -diff(diff(values))
  )
  max(0, -as.numeric(unlist(signed[words])))
}

# The same for a data frame of cells, with `shape` and `range` as lists by axis.
surface_breach <- function(cells, values, shape, range = list()) {
  kept <- rep(TRUE, nrow(cells))
  for (axis in names(range)) {
    kept <- kept & cells[[axis]] >= range[[axis]][1] & cells[[axis]] <= range[[axis]][2]
  }
  max(0, unlist(lapply(names(shape), function(axis) {
    other <- setdiff(names(shape), axis)
    lines <- split(values[kept], if (length(other)) cells[[other]][kept] else rep(1, sum(kept)))
    vapply(lines, shape_breach, 0, shape[[axis]])
  })))
}

random_shape <- function() {
  c(
    list(NULL, "increasing", "decreasing")[[sample(3, 1)]],
    list(NULL, "convex", "concave")[[sample(3, 1)]]
  ) %||% "none"
}
