# The marks that show a fit's jumps on its curves and maps.

#' @param fit A `lexi_fit`.
#' @param cells Data frame of some of its cells.
#' @return Data frame, those of `cells` where a jump is or a step begins, with its `.kind` and, on
#'   each of the fit's axes, the flags `.starts_<axis>` and `.ends_<axis>`: it goes no further.
#' @noRd
jump_cells <- function(fit, cells) {
  owner <- match_strata(fit, cells)
  marked <- lapply(unique(owner), function(k) {
    own <- take_rows(cells, owner == k)
    lapply(fit$parts[[k]][["jumps"]], function(site) {
      covers <- function(at) site_covers(site, jump_coordinates(at[fit$meta$by], fit$meta))
      inside <- take_rows(own, covers(own))
      for (axis in fit$meta$by) {
        beyond <- function(move) !covers(replace(inside, axis, list(inside[[axis]] + move)))
        inside[paste0(c(".starts_", ".ends_"), axis)] <- list(beyond(-1L), beyond(1L))
      }
      inside$.kind <- rep(site$kind, nrow(inside))
      inside
    })
  })
  marked <- unlist(marked, recursive = FALSE)
  if (length(marked)) stack_frames(marked)
}

#' @param plot A ggplot of curves.
#' @inheritParams jump_cells
#' @param along String, its horizontal axis.
#' @return `plot`, with a ring on each jump and a dotted line before each step.
#' @noRd
mark_curve_jumps <- function(plot, fit, cells, along) {
  marked <- jump_cells(fit, cells)
  if (!NROW(marked)) {
    return(plot)
  }
  # A line or a step that runs along the slice is not seen in it.
  bounded <- marked[[paste0(".starts_", along)]]
  peaks <- take_rows(marked, bounded & marked$.kind != "step")
  steps <- take_rows(marked, marked$.kind == "step" & (bounded | marked[[paste0(".ends_", along)]]))
  colour <- plot_colours[["accent"]]
  if (NROW(peaks)) {
    ring <- ggplot2::geom_point(
      ggplot2::aes(y = .data$mu), peaks, shape = 1L, size = 3.5, stroke = 0.8, colour = colour
    )
    note <- "Rings mark jumps in the force, whose probability is 1 - exp(-rate)."
    plot <- add_notes(plot + ring, note)
  }
  if (NROW(steps)) {
    steps$.edge <- ifelse(steps[[paste0(".starts_", along)]], steps$.left, steps$.right)
    line <- ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$.edge), steps, linetype = "dotted", colour = colour,
      linewidth = 0.7
    )
    plot <- add_notes(plot + line, "Dotted lines mark steps in level.")
  }
  plot
}

#' @param plot A ggplot, a map.
#' @inheritParams jump_cells
#' @param sheet Named list from `new_sheet()`, of the fit's cells.
#' @return `plot`, with the outline of each jump.
#' @noRd
mark_map_jumps <- function(plot, fit, sheet) {
  marked <- jump_cells(fit, sheet$cells)
  if (!NROW(marked)) {
    return(plot)
  }
  side <- function(end, axis, x, y) {
    edge <- take_rows(marked, marked[[paste0(end, axis)]])
    edge[c(".x", ".xend", ".y", ".yend")] <- Map(
      `+`, edge[c(".x", ".x", ".across", ".across")], c(x, y) / 2
    )
    edge
  }
  sides <- stack_frames(list(
    side(".starts_", sheet$along, c(-1, -1), c(-1, 1)),
    side(".ends_", sheet$along, c(1, 1), c(-1, 1)),
    side(".starts_", sheet$across, c(-1, 1), c(-1, -1)),
    side(".ends_", sheet$across, c(-1, 1), c(1, 1))
  ))
  outline <- ggplot2::geom_segment(
    ggplot2::aes(y = .data$.y, xend = .data$.xend, yend = .data$.yend), sides,
    colour = plot_colours[["accent"]], linewidth = 0.45, lineend = "square"
  )
  add_notes(plot + outline, "Jumps and steps in level are outlined.")
}
