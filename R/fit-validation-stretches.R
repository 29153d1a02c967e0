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
  sizes <- lengths(sample$axes)
  fields <- c("observed", "events", "expected", "variance", "error", "spread")
  totals <- lapply(sample[fields], corner_totals, sizes)
  scans <- lapply(block_batches(sizes), scan_blocks, totals, sizes)
  blocks <- stack_frames(lapply(scans, `[[`, "blocks"))
  blocks$p_value <- pmin(blocks$p_value * sum(vapply(scans, `[[`, 0, "count")), 1)
  blocks <- distinct_blocks(blocks, totals, sizes, size)
  bounds <- stack_frames(lapply(seq_len(nrow(blocks)), function(k) {
    block_bounds(take_rows(blocks, k), sample)
  }))
  places <- lapply(names(sizes), function(axis) {
    paste(axis, name_range(edge_of(bounds, axis, "from"), edge_of(bounds, axis, "to")))
  })
  new_frame(c(
    bounds, list(where = do.call(paste, c(places, sep = ", "))),
    blocks[c("actual", "expected", "p_value")]
  ))
}

#' @param axes Character vector.
#' @return Character vector, the columns that hold the first and last place of a block on each.
#' @noRd
edge_names <- function(axes) {
  paste0(rep(axes, each = 2L), c("_from", "_to"))
}

#' @param blocks Data frame with the columns `edge_names(axis)`.
#' @param axis String.
#' @param end String: `"from"` or `"to"`.
#' @return Numeric vector, that edge of each block.
#' @noRd
edge_of <- function(blocks, axis, end) {
  .subset2(blocks, paste0(axis, "_", end))
}

#' @param block Data frame, one row from `scan_blocks()`.
#' @inheritParams find_stretches
#' @return Named list, `<axis>_from` and `<axis>_to`: how far the data in the block reach.
#' @noRd
block_bounds <- function(block, sample) {
  inside <- Map(function(values, axis) {
    values[edge_of(block, axis, "from"):edge_of(block, axis, "to")]
  }, sample$axes, names(sample$axes))
  places <- cell_places(sample$axes, grid_cells(inside))
  cells <- covered_cells(sample, which(sample$observed) %in% places)
  bounds <- as.list(unlist(lapply(cells, range), use.names = FALSE))
  rlang::set_names(bounds, edge_names(names(cells)))
}

#' @param values Numeric vector, a value per cell.
#' @param sizes Named integer vector, the length of each axis.
#' @return Numeric vector, a grid one longer on each axis: the sum of the cells before each corner.
#' @noRd
corner_totals <- function(values, sizes) {
  # Each transposition makes the next axis the fastest, and the last one restores their order.
  for (size in rev(sizes)) values <- t(apply(rbind(0, matrix(values, size)), 2L, cumsum))
  as.vector(values)
}

#' Memory stays small if a scan takes blocks of one width on every axis but the last
#'
#' @inheritParams corner_totals
#' @return List of batches, each a list with a data frame from `axis_blocks()` for each axis.
#' @noRd
block_batches <- function(sizes) {
  choices <- Map(function(size, whole) {
    blocks <- axis_blocks(size)
    widths <- if (whole) 0 else blocks$to - blocks$from
    lapply(unname(split(seq_len(nrow(blocks)), widths)), take_rows, x = blocks)
  }, sizes, seq_along(sizes) == length(sizes))
  .mapply(list, grid_cells(choices), NULL)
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

#' @param batch Named list, an element of `block_batches()`.
#' @param totals Named list of vectors from `corner_totals()`.
#' @inheritParams corner_totals
#' @return Named list: the `count` of blocks with exposure, and `blocks`, a data frame of those
#'   that could be the worst.
#' @noRd
scan_blocks <- function(batch, totals, sizes) {
  sums <- lapply(totals, function(total) {
    for (axis in names(sizes)) {
      dim(total) <- c(length(total) / (sizes[[axis]] + 1L), sizes[[axis]] + 1L)
      ends <- batch[[axis]]
      total <- t(total[, ends$to + 1, drop = FALSE] - total[, ends$from, drop = FALSE])
    }
    pmax(as.vector(total), 0)
  })
  # Differences of running totals carry rounding error.
  noise <- 1e-13 * max(totals$expected, totals$events)
  exposed <- which(sums$observed > 0 & (sums$expected > noise | sums$events > noise))
  expected <- pmax(sums$expected[exposed], noise)
  variance <- pmax(gap_variance(sums)[exposed], noise)
  actual <- round(sums$events[exposed], 6L)
  distance <- abs(actual - expected) / sqrt(variance)
  far <- which(distance >= min(2, max(distance, 0)))
  tail <- pmin(
    count_tail(ceiling(actual[far]), expected[far], variance[far]),
    count_tail(actual[far] - 1, expected[far], variance[far], above = TRUE)
  )
  picked <- arrayInd(exposed[far], rev(vapply(batch, nrow, 0L)))
  edges <- Map(function(ends, k) take_rows(ends, picked[, k]), batch, rev(seq_along(batch)))
  list(count = length(exposed), blocks = c(
    rlang::set_names(unlist(edges, recursive = FALSE), edge_names(names(sizes))),
    list(
      actual = actual[far], expected = expected[far], p_value = 2 * tail, tail = tail,
      distance = distance[far]
    )
  ))
}

#' @param blocks Data frame from `scan_blocks()`, with corrected p-values.
#' @inheritParams find_stretches
#' @inheritParams scan_blocks
#' @return Its worst row, and the significant ones that overlap no worse one.
#' @noRd
distinct_blocks <- function(blocks, totals, sizes, size) {
  open <- order(blocks$tail, -blocks$distance)
  kept <- list()
  while (length(open) && length(kept) < max_stretches) {
    worst <- take_rows(blocks, open[1L])
    if (worst$p_value < size) worst <- sharpen_block(worst, totals, sizes, kept)
    kept <- c(kept, list(worst))
    open <- open[-1L]
    open <- open[(blocks_apart(blocks, worst, names(sizes)) & blocks$p_value < size)[open]]
  }
  stack_frames(kept)
}

#' @param blocks,block Data frames of edges; `block` has one row.
#' @param axes Character vector.
#' @return Logical vector: each of `blocks` shares no cell with `block`.
#' @noRd
blocks_apart <- function(blocks, block, axes) {
  Reduce(`|`, lapply(axes, function(axis) {
    edge_of(blocks, axis, "to") < edge_of(block, axis, "from") |
      edge_of(blocks, axis, "from") > edge_of(block, axis, "to")
  }))
}

#' @param total Numeric vector from `corner_totals()`.
#' @inheritParams blocks_apart
#' @inheritParams corner_totals
#' @param corner Numeric vector, each block's place so far on the slower axes, counted from 0.
#' @return Numeric vector, the sum of the cells in each block.
#' @noRd
block_sums <- function(total, blocks, sizes, corner = 0) {
  if (!length(sizes)) {
    return(total[corner + 1])
  }
  corner <- corner * (sizes[[1L]] + 1)
  before <- function(place) block_sums(total, blocks, sizes[-1L], corner + place)
  axis <- names(sizes)[1L]
  before(edge_of(blocks, axis, "to")) - before(edge_of(blocks, axis, "from") - 1)
}

#' Move each edge of a block in turn to where its departure is strongest
#'
#' @inheritParams block_bounds
#' @inheritParams scan_blocks
#' @param taken List of blocks that it must not overlap.
#' @return `block` with other edges, `actual` and `expected`.
#' @noRd
sharpen_block <- function(block, totals, sizes, taken) {
  side <- sign(block$actual - block$expected)
  for (axis in rep(rev(names(sizes)), 2L)) {
    for (edge in edge_names(axis)) {
      moved <- take_rows(block, rep(1L, sizes[[axis]]))
      moved[[edge]] <- seq_len(sizes[[axis]])
      apart <- lapply(taken, blocks_apart, blocks = moved, axes = names(sizes))
      whole <- edge_of(moved, axis, "from") <= edge_of(moved, axis, "to")
      filled <- block_sums(totals$observed, moved, sizes) > 0
      moved <- take_rows(moved, Reduce(`&`, apart, whole & filled))
      sums <- lapply(totals, function(total) pmax(block_sums(total, moved, sizes), 1e-100))
      moved$actual <- round(sums$events, 6L)
      moved$expected <- sums$expected
      gap <- poisson_deviance(moved$actual, moved$expected) * sums$expected / gap_variance(sums)
      block <- take_rows(moved, which.max(side * sign(moved$actual - moved$expected) * gap))
    }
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
