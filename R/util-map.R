#' Run independent tasks, each under a seed of its own
#'
#' The seeds are drawn before any task runs, so no result depends on the order or the process in
#' which the others run.
#'
#' @param tasks List or vector.
#' @param run Function of one task; it must not change anything outside itself.
#' @param label String that names the work in the progress bar.
#' @return List, the value of `run` for each task.
#' @noRd
map_tasks <- function(tasks, run, label) {
  seeds <- sample.int(.Machine$integer.max, length(tasks), replace = TRUE)
  bar <- cli::cli_progress_bar(label, total = length(tasks))
  lapply(seq_along(tasks), function(k) {
    result <- with_seed(seeds[k], run(tasks[[k]]))
    cli::cli_progress_update(id = bar)
    result
  })
}

max_drawn_values <- 1e8

#' @param draws,cells Numbers: the results that will be held at once, and the length of each.
#' @param arg String, the argument that sets `draws`.
#' @return `NULL`, invisibly, if they fit the limit on memory.
#' @noRd
check_draw_count <- function(draws, cells, arg) {
  if (draws * cells > max_drawn_values) {
    stop_lexi(c(
      "{format_count(draws)} refits of {format_count(cells)} cells are beyond the limit of
       {format_count(max_drawn_values)} rates in all.",
      i = "Lower {.arg {arg}}, or take the strata one at a time."
    ), "limit")
  }
}
