# Some faults show only once a plot is laid out, which building it does not do.
expect_drawn <- function(plot, info = NULL) {
  withr::local_pdf(NULL)
  said <- character()
  note <- function(condition) {
    said <<- c(said, conditionMessage(condition))
    rlang::cnd_muffle(condition)
  }
  force(plot)
  withCallingHandlers(ggplot2::ggplotGrob(plot), warning = note, message = note)
  expect_equal(said, character(), info = info)
}

panel_grid <- function(plot) {
  panels <- ggplot2::ggplot_build(plot)$layout$layout
  c(rows = max(panels$ROW), columns = max(panels$COL))
}

vertical_range <- function(plot) ggplot2::ggplot_build(plot)$layout$panel_params[[1]]$y.range

# The data of the layers drawn by one geom, such as "GeomPoint".
geom_data <- function(plot, geom) {
  layers <- which(vapply(plot$layers, function(layer) class(layer$geom)[1] == geom, NA))
  ggplot2::ggplot_build(plot)$data[layers]
}

edge_triangles <- function(plot) {
  points <- lapply(geom_data(plot, "GeomPoint"), function(layer) {
    if (nrow(layer)) layer[layer$shape %in% 24:25, c("x", "y", "shape")]
  })
  do.call(rbind, points)
}

# Ages 50 to 79 with their expected events, but for one death on a day's exposure at 70.
stray_cells <- function() {
  cells <- data.frame(age = 50:79, central = 5000, events = round(5000 * makeham_force(50:79)))
  cells[cells$age == 70, c("central", "events")] <- list(1 / 365, 1)
  as_experience(cells, "age")
}

many_strata <- function(...) {
  withr::local_seed(1)
  cells <- expand.grid(..., region = sprintf("r%02d", 1:25), central = 3000)
  cells$events <- rpois(nrow(cells), 3000 * makeham_force(cells$age))
  as_experience(cells, names(list(...)), strata = "region")
}

open_bands <- function() {
  as_experience(data.frame(
    age = c("50-59", "60-64", "65-69", "70-74", "75-79", "80+"),
    central = c(4e4, 18e3, 15e3, 12e3, 8e3, 6e3), events = c(220, 195, 260, 345, 375, 570)
  ), "age")
}

three_axes <- function(durations = 0:2) {
  cells <- expand.grid(age = 60:69, year = 2001:2009, duration = durations, central = 1000)
  cells$events <- 10 + cells$duration
  cells
}
