# A step in level that the rates smooth away.

# The cells on each side of a boundary from which a step is measured.
step_reaches <- c(4L, 8L, 16L, 24L)

# A lesser step, however certain among millions of events, is not worth a term of its own.
least_step <- log(1.1)

#' Scan every boundary between neighbouring cells, along each axis
#'
#' A fit takes up most of a step, so its residuals alone show little. The step is measured in the
#' crude rates, and counts only where the residuals also turn sharply.
#'
#' @param sample Named list from `new_sample()`.
#' @param size Number, the size of the test.
#' @return A `new_check()` row for the plainest step.
#' @noRd
step_check <- function(sample, size) {
  # The search of graduate() has weighed every step of a curve, and against more rivals than these.
  if (isTRUE(sample[["searched"]]) && length(sample$axes) == 1L) {
    return(new_check("step", NA_real_, outcome = "built_in"))
  }
  steps <- stack_frames(lapply(names(sample$axes), steps_along, sample))
  if (!any(steps$tried > 0)) {
    return(new_check("step", NA_real_, outcome = if (any(sample$tested)) "too_few" else "built_in"))
  }
  best <- take_rows(steps, which.max(steps$deviate))
  p_value <- min(2 * sum(steps$tried) * stats::pt(-best$deviate, sample$dispersion_df), 1)
  outcome <- c("fail", "doubt", "pass")[c(p_value < size / c(10, 1), TRUE)][1L]
  if (outcome == "pass") best$where <- NA_character_
  new_check("step", exp(best$height), p_value, outcome = outcome, where = best$where)
}

#' @param axis String.
#' @inheritParams step_check
#' @return Named list for the plainest step along `axis`: its `deviate` (0 if none is missed), log
#'   `height` and `where`; and how many were `tried`.
#' @noRd
steps_along <- function(axis, sample) {
  blocks <- line_blocks_along(axis, sample)
  count <- nrow(blocks$weight)
  reaches <- step_reaches[step_reaches <= max(count / 2, step_reaches[1L])]
  found <- stack_frames(lapply(reaches, measure_steps, blocks))
  turns <- lapply(c(1L, 2L, 4L), residual_turns, blocks)
  side <- sign(found$height)
  missed <- Reduce(`|`, lapply(turns, function(turn) {
    side * turn$gap > pmax(2 * turn$se, abs(found$height) / 4)
  }))
  counted <- found$sharp & missed & abs(found$height) > least_step
  deviate <- ifelse(counted %in% TRUE, found$deviate, 0)
  best <- which.max(deviate)
  at <- arrayInd((best - 1L) %% length(blocks$weight) + 1L, dim(blocks$weight))
  list(
    deviate = deviate[best], height = if (deviate[best] > 0) found$height[best] else 0,
    where = paste0(axis, " ", sample$axes[[axis]][at[1L]], blocks$names[at[2L]]),
    tried = sum(found$usable)
  )
}

#' Add up the lines along an axis: all of them, and on a surface by overlapping halves and quarters
#'
#' @inheritParams steps_along
#' @return Named list: the blocks' `names`, and matrices with a column for each: the relative
#'   `residual`, its `weight`, the `free` share of its variance, and the `shape` of the log rates.
#' @noRd
line_blocks_along <- function(axis, sample) {
  lines <- function(values) lines_along(values, sample$axes, axis)
  other <- sample$axes[names(sample$axes) != axis]
  count <- prod(lengths(other))
  ends <- if (length(other) == 1L) axis_blocks(count) else list(from = 1, to = count)
  ends <- take_rows(ends, ends$to - ends$from + 1 >= count / 5)
  inside <- outer(seq_len(count), ends$from, `>=`) & outer(seq_len(count), ends$to, `<=`)
  total <- function(values) lines(ifelse(sample$tested, values, 0)) %*% inside
  expected <- pmax(total(sample$expected), 1e-100)
  # The weights of the lines are fixed, or a change in their exposures would pass for a step.
  shares <- inside * colSums(lines(sample$expected))
  smooth <- log(sample$mu) - sample$jump_effect
  shape <- lines(ifelse(sample$own & is.finite(smooth), smooth, 0)) %*% proportions(shares, 2L)
  names <- if (length(other) == 1L) {
    paste0(", ", names(other), " ", name_range(other[[1L]][ends$from], other[[1L]][ends$to]))
  }
  # Scatter that the fit did not allow for is a fault of its own, and must not pass for steps.
  scatter <- min(sample$misfit$dispersion, sample$misfit$scatter, Inf, na.rm = TRUE)
  excess <- if (is.finite(scatter)) max(scatter / sample$dispersion, 1) else 1
  list(
    names = ifelse(colSums(inside) < count, names, ""),
    residual = total(sample$events) / expected - 1,
    weight = total(sample$expected)^2 / pmax(total(gap_variance(sample)), 1e-100) / excess,
    free = 1 - total(pmin(sample$leverage, 1) * sample$expected) / expected,
    shape = without_edges(replace(shape, is.na(shape), 0))
  )
}

#' A sharp edge that the rates have, as from a reference, is not missed
#'
#' @param shape Numeric matrix.
#' @return `shape`, each column from 0 and without its lone steps and peaks.
#' @noRd
without_edges <- function(shape) {
  if (nrow(shape) < 4L) {
    return(shape)
  }
  apply(diff(shape), 2L, function(rises) cumsum(c(0, stats::runmed(rises, 3L, "keep"))))
}

#' @param values Numeric matrix with a column per block.
#' @param reach Integer.
#' @return Numeric matrix with a row per element of `values`: the `reach` values before it in its
#'   column, then as many from it on; 0 beyond the ends.
#' @noRd
boundary_windows <- function(values, reach) {
  margin <- matrix(0, reach, ncol(values))
  padded <- rbind(margin, values, margin)
  first <- which(row(padded) <= nrow(values))
  matrix(padded[c(outer(first, seq_len(2L * reach) - 1L, `+`))], length(first))
}

#' Fit a cubic and a step to the crude log rates around every boundary
#'
#' @inheritParams boundary_windows
#' @param blocks Named list from `line_blocks_along()`.
#' @return Named list of vectors, a value for the boundary before each cell: the step's log
#'   `height`, its `deviate`, whether it is `sharp`, and whether the data make it `usable`.
#' @noRd
measure_steps <- function(reach, blocks) {
  root <- sqrt(boundary_windows(blocks$weight, reach))
  place <- (col(root) - reach - 0.5) / reach
  step <- root * (place > 0)
  crude <- root * boundary_windows(blocks$shape + blocks$residual, reach)
  less <- function(x, unit) x - unit * rowSums(x * unit)
  units <- list()
  for (power in 0:3) {
    term <- Reduce(less, units, if (power) units[[power]] * place else root)
    units[[power + 1L]] <- term / sqrt(rowSums(term^2))
  }
  step <- Reduce(less, units, step)
  crude <- Reduce(less, units, crude)
  information <- rowSums(step^2)
  height <- rowSums(step * crude) / information
  # What a cubic and a step leave unexplained, be it curvature or scatter, counts as noise.
  filled <- root > 1
  df <- rowSums(filled) - 5
  noise <- pmax(rowSums((filled * (crude - height * step))^2) / pmax(df, 1), 1)
  beside <- rowSums(root[, reach + -1:2, drop = FALSE] > 0) == 4L
  gain <- height^2 * information
  usable <- (beside & df >= 2 & information > 5) %in% TRUE
  sharp <- usable & gain > sharp_margin * noise
  rows <- function(x) x[sharp, , drop = FALSE]
  rival <- rival_gain(rows(crude), rows(root), lapply(units, rows))
  sharp[sharp] <- (gain - sharp_margin * noise)[sharp] > rival
  list(height = height, deviate = sqrt(gain / noise), sharp = sharp, usable = usable)
}

# The chi-square by which a step must beat every rival. Set so that a smooth hump of 50% over some
# six ages is not taken for one (inst/bench/calibration.R).
sharp_margin <- 4

#' The flank of a hump, a steep slope or a lone peak also looks like a step beside a cubic
#'
#' @param crude,root Numeric matrices with a row per window: what the cubic leaves of the weighted
#'   crude log rates, and the roots of the weights.
#' @param units List of such matrices, the cubic's orthonormal terms.
#' @return Numeric vector, the most that one such shape explains anywhere in each window.
#' @noRd
rival_gain <- function(crude, root, units) {
  gaps <- outer(seq_len(ncol(root)), seq_len(ncol(root)), `-`)
  shapes <- cbind(
    gaps == 0, stats::dnorm(gaps / 2), stats::dnorm(gaps / 3.5), stats::pnorm(gaps / 2)
  )
  along <- function(x) ((x * root) %*% shapes)^2
  left <- root^2 %*% shapes^2 - Reduce(`+`, lapply(units, along))
  gains <- along(crude) / pmax(left, 1e-6)
  gains[cbind(seq_len(nrow(gains)), max.col(gains, "first"))]
}

#' @inheritParams measure_steps
#' @return Named list of vectors, a value for the boundary before each cell: the `gap` by which the
#'   mean residual after it exceeds that before it, and its standard error `se`.
#' @noRd
residual_turns <- function(reach, blocks) {
  sides <- function(values) {
    boundary_windows(blocks$weight * values, reach) %*% diag(2L)[rep(1:2, each = reach), ]
  }
  weight <- sides(1)
  means <- sides(blocks$residual) / weight
  list(gap = means[, 2L] - means[, 1L], se = sqrt(rowSums(sides(blocks$free) / weight^2)))
}

#' @inheritParams note_sentences
#' @return Character vector: the step that was found, and how to keep it.
#' @noRd
step_sentences <- function(checks, words) {
  step <- checks[checks$test == "step" & !is.na(checks$fault), ]
  if (!nrow(step)) {
    return(NULL)
  }
  part <- grepl(",", step$where, fixed = TRUE)
  declared <- sprintf("list(%s)", sub(" ", " = ", sub(",.*", "", step$where), fixed = TRUE))
  c(
    fill_phrase(
      "step_found",
      where = step$where, ratio = format_number(step$statistic, 2L), words = words
    ),
    fill_phrase(if (part) "remedy_part_step" else "remedy_step", jumps = declared, words = words)
  )
}
