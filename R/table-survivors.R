# The largest rise of published survivors by duration that is taken for noise of their making.
tolerated_rise <- 0.05

#' @param x Data frame that `cells` came from, for the places of its rows.
#' @inheritParams new_rate_table
#' @return A `lexi_table`. A cell has a rate when it has survivors and the next cell is given.
#' @noRd
table_from_survivors <- function(x, cells, lx, meta) {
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
  following[[along]] <- following[[along]] + 1L
  after <- lowest[match_rows(following, cells, names(cells))]
  kept <- which(lx > 0 & !is.na(after))
  if (!length(kept)) {
    stop_lexi(c(
      "Survivors {.val lx} give no rate.",
      i = "A rate needs survivors at two consecutive values of {along}."
    ), "data")
  }
  new_rate_table(take_rows(cells, kept), log(lowest[kept] / after[kept]), meta, lx[kept])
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
