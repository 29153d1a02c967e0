# The largest rise of published survivors by duration that is taken for noise of their making.
tolerated_rise <- 0.05

#' @param x Data frame that `bands` came from, for the places of its rows.
#' @param bands Named list from `table_bands()`.
#' @param lx Numeric vector, the survivors at the start of each.
#' @return Those of `bands` that have survivors and are followed by another or open, with a force.
#' @noRd
bands_from_survivors <- function(x, bands, lx) {
  meta <- bands$meta
  cells <- bands$cells[c(meta$strata, meta$by)]
  along <- table_direction(meta)
  lowest <- lowest_survivors(cells, lx, meta)
  allowed <- if (along == "duration") tolerated_rise else 0
  check_table_rows(
    x, lx > lowest * (1 + allowed), "Survivors `lx` rise",
    "Survivors can only fall. If these are rates, say so in `measure`."
  )
  if (any(lx > lowest)) {
    where <- first_few(dQuote(label_rows(take_rows(cells, lx > lowest), names(cells)), FALSE), 2L)
    warn_lexi(c(
      "Survivors rise slightly, at {where}.",
      i = "{.field lx} is kept as given; the rate is 0 until it falls below its earlier lowest."
    ), "data")
  }
  following <- cells
  widths <- band_widths(bands, along)
  following[[along]] <- following[[along]] + widths
  after <- replace(lowest[match_rows(following, cells, names(cells))], is.na(widths), 0)
  kept <- which(lx > 0 & !is.na(after))
  if (!length(kept)) {
    stop_lexi(c(
      "Survivors {.val lx} give no rate.",
      i = "A rate needs survivors at two consecutive values of {along}, or {.arg width}."
    ), "data")
  }
  bands$mu <- log(lowest / after) / replace(widths, is.na(widths), 1L)
  take_bands(bands, kept)
}

#' @param lx Numeric vector: for each of `units`, the survivors at the start of its band.
#' @param units,bands Named lists from `table_bands()`, after and before they are split.
#' @return Numeric vector, the survivors at the start of each of `units`.
#' @noRd
split_survivors <- function(lx, units, bands) {
  split <- any(band_widths(bands, table_direction(bands$meta)) > 1L, na.rm = TRUE)
  if (split) count_survivors(units$cells, units$mu, units$meta, radix = lx) else lx
}

#' @inheritParams new_rate_table
#' @return Numeric vector, the running minimum of `lx` along each line from its first survivors.
#' @noRd
lowest_survivors <- function(cells, lx, meta) {
  for (rows in table_lines(cells, meta)) {
    begun <- rows[cumsum(lx[rows] > 0 & !is.na(lx[rows])) > 0]
    lx[begun] <- cummin(lx[begun])
  }
  lx
}

#' @inheritParams new_rate_table
#' @param lx Any value, a column that came beside the rates.
#' @return `lx` if it follows from `mu`, so that its radix is kept; otherwise `NULL`.
#' @noRd
given_survivors <- function(cells, mu, lx, meta) {
  if (is.numeric(lx) && all(is.finite(lx) & lx >= 0) && any(lx > 0)) {
    counted <- count_survivors(cells, mu, meta, radix = lx)
    gaps <- abs(lowest_survivors(cells, lx, meta) - counted)
    if (all(gaps <= 1e-9 * counted, na.rm = TRUE)) as.numeric(lx)
  }
}
