max_stretches <- 5L

#' The blocks of neighbouring cells whose events depart most from the rates
#'
#' Blocks of 1, 2, 4, ... cells along each axis overlap by half. Each has its exact two-sided
#' p-value, times the number of blocks. Those that are significant then have their edges moved to
#' where the fault ends.
#'
#' @param sample Named list from `new_sample()`.
#' @param size Number, the size of the test.
#' @return Data frame: the worst block, then others that are significant and overlap no worse one,
#'   with `<axis>_from` and `<axis>_to`, `where`, `actual`, `expected` and `p_value`.
#' @noRd
find_stretches <- function(sample, size) {
  axes <- sample$axes
  # The last axis runs fastest, so it gives the rows; a single axis has one column.
  shape <- c(rev(lengths(axes)), 1L)[1:2]
  fields <- c("events", "expected", "variance", "error", "spread")
  totals <- lapply(sample[fields], corner_totals, shape)
  rows <- axis_blocks(shape[1L])
  columns <- axis_blocks(shape[2L])
  scans <- lapply(split(seq_len(nrow(columns)), columns$to - columns$from), function(picked) {
    scan_blocks(totals, rows, take_rows(columns, picked))
  })
  blocks <- stack_frames(lapply(scans, `[[`, "blocks"))
  blocks$p_value <- pmin(blocks$p_value * sum(vapply(scans, `[[`, 0, "count")), 1)
  blocks <- distinct_blocks(blocks, totals, size)
  bounds <- stack_frames(lapply(seq_len(nrow(blocks)), function(k) {
    block_bounds(take_rows(blocks, k), sample, shape[1L])
  }))
  places <- lapply(seq_along(axes), function(k) {
    paste(names(axes)[k], name_range(bounds[[2L * k - 1L]], bounds[[2L * k]]))
  })
  new_frame(c(
    bounds, list(where = do.call(paste, c(places, sep = ", "))),
    blocks[c("actual", "expected", "p_value")]
  ))
}

#' @param block Data frame, one row from `scan_blocks()`.
#' @inheritParams find_stretches
#' @param rows Integer, the cells along the last axis.
#' @return Named list, `<axis>_from` and `<axis>_to`: how far the data in the block reach.
#' @noRd
block_bounds <- function(block, sample, rows) {
  places <- outer(block$row_from:block$row_to, rows * (block$column_from:block$column_to - 1), "+")
  cells <- covered_cells(sample, which(sample$observed) %in% places)
  bounds <- as.list(unlist(lapply(cells, range), use.names = FALSE))
  rlang::set_names(bounds, paste0(rep(names(cells), each = 2L), c("_from", "_to")))
}

#' @param values Numeric vector, a value per cell.
#' @param shape Integer vector of two, the rows and columns that they fill.
#' @return Matrix with one more row and column: the sum of the cells above and to the left.
#' @noRd
corner_totals <- function(values, shape) {
  totals <- rbind(0, cbind(0, matrix(values, shape[1L], shape[2L])))
  t(apply(apply(totals, 2L, cumsum), 1L, cumsum))
}

#' @param size Integer, the cells along an axis.
#' @return Data frame of the first and last places of its blocks, `from` and `to`.
#' @noRd
axis_blocks <- function(size) {
  widths <- unique(pmin(2^(0:ceiling(log2(size))), size))
  starts <- lapply(widths, function(width) {
    last <- size - width + 1
    unique(c(seq.int(1, last, by = max(width %/% 2, 1)), last))
  })
  from <- unlist(starts)
  new_frame(list(from = from, to = from + rep(widths, lengths(starts)) - 1))
}

#' @param totals Named list of matrices from `corner_totals()`.
#' @param rows,columns Data frames from `axis_blocks()`.
#' @return Named list: the `count` of blocks with exposure, and `blocks`, a data frame of those
#'   that could be the worst.
#' @noRd
scan_blocks <- function(totals, rows, columns) {
  sums <- lapply(totals, function(total) {
    strips <- total[, columns$to + 1, drop = FALSE] - total[, columns$from, drop = FALSE]
    pmax(as.vector(strips[rows$to + 1, , drop = FALSE] - strips[rows$from, , drop = FALSE]), 0)
  })
  # Differences of running totals carry rounding error.
  noise <- 1e-13 * max(totals$expected, totals$events)
  exposed <- which(sums$expected > noise | sums$events > noise)
  expected <- pmax(sums$expected[exposed], noise)
  variance <- pmax(gap_variance(sums)[exposed], noise)
  actual <- round(sums$events[exposed], 6L)
  distance <- abs(actual - expected) / sqrt(variance)
  far <- which(distance >= min(2, max(distance, 0)))
  tail <- pmin(
    count_tail(ceiling(actual[far]), expected[far], variance[far]),
    count_tail(actual[far] - 1, expected[far], variance[far], above = TRUE)
  )
  row <- (exposed[far] - 1L) %% nrow(rows) + 1L
  column <- (exposed[far] - 1L) %/% nrow(rows) + 1L
  list(count = length(exposed), blocks = list(
    row_from = rows$from[row], row_to = rows$to[row], column_from = columns$from[column],
    column_to = columns$to[column], actual = actual[far], expected = expected[far],
    p_value = 2 * tail, tail = tail, distance = distance[far]
  ))
}

#' @param blocks Data frame from `scan_blocks()`, with corrected p-values.
#' @inheritParams find_stretches
#' @inheritParams scan_blocks
#' @return Its worst row, and the significant ones that overlap no worse one.
#' @noRd
distinct_blocks <- function(blocks, totals, size) {
  open <- order(blocks$tail, -blocks$distance)
  kept <- list()
  while (length(open) && length(kept) < max_stretches) {
    worst <- take_rows(blocks, open[1L])
    if (worst$p_value < size) worst <- sharpen_block(worst, totals, kept)
    kept <- c(kept, list(worst))
    open <- open[-1L]
    open <- open[(blocks_apart(blocks, worst) & blocks$p_value < size)[open]]
  }
  stack_frames(kept)
}

#' @param blocks,block Data frames of edges; `block` has one row.
#' @return Logical vector: each of `blocks` shares no cell with `block`.
#' @noRd
blocks_apart <- function(blocks, block) {
  blocks$row_to < block$row_from | blocks$row_from > block$row_to |
    blocks$column_to < block$column_from | blocks$column_from > block$column_to
}

#' Move each edge of a block in turn to where its departure is strongest
#'
#' @inheritParams block_bounds
#' @inheritParams scan_blocks
#' @param taken List of blocks that it must not overlap.
#' @return `block` with other edges, `actual` and `expected`.
#' @noRd
sharpen_block <- function(block, totals, taken) {
  side <- sign(block$actual - block$expected)
  ends <- dim(totals$events) - 1L
  for (edge in rep(c("row_from", "row_to", "column_from", "column_to"), 2L)) {
    places <- seq_len(ends[if (startsWith(edge, "row")) 1L else 2L])
    moved <- take_rows(block, rep(1L, length(places)))
    moved[[edge]] <- places
    free <- moved$row_from <= moved$row_to & moved$column_from <= moved$column_to
    moved <- take_rows(moved, Reduce(`&`, lapply(taken, blocks_apart, blocks = moved), free))
    sums <- lapply(totals, function(total) {
      corner <- function(row, column) total[cbind(row, column)]
      strip <- function(column) corner(moved$row_to + 1, column) - corner(moved$row_from, column)
      pmax(strip(moved$column_to + 1) - strip(moved$column_from), 1e-100)
    })
    moved$actual <- round(sums$events, 6L)
    moved$expected <- sums$expected
    strength <- poisson_deviance(moved$actual, moved$expected) * sums$expected / gap_variance(sums)
    block <- take_rows(moved, which.max(side * sign(moved$actual - moved$expected) * strength))
  }
  block
}

#' @param stretches Data frame from `find_stretches()`.
#' @return A `new_check()` row for the worst.
#' @noRd
stretch_check <- function(stretches) {
  worst <- take_rows(stretches, 1L)
  new_check(
    "stretch", worst$actual / worst$expected, worst$p_value,
    observed = worst$actual, expected = worst$expected, where = worst$where
  )
}
