# From a long data frame to a table: its bands are read, each gets a force, and they are split.

#' @param x Data frame, a row per cell or band.
#' @param meta Named list from `describe_axes()`.
#' @param measure String among `names(measure_bounds)`, or `NULL` to find it.
#' @param spacing Named list from `new_spacing()`.
#' @param headers Character vector, the headers that `x` had, by its standard names.
#' @return A `lexi_table`.
#' @noRd
table_from_values <- function(x, meta, measure, spacing, headers = character()) {
  chosen <- chosen_measure(names(x), measure)
  header <- unname(c(headers, character())[chosen])
  if (chosen == "px" || (chosen == "q" && identical(intersect(c("q", "px"), names(x)), "px"))) {
    x$q <- 1 - check_table_values(x, "px")
    chosen <- "q"
  }
  if (chosen %in% names(other_contents)) {
    meta$content <- chosen
    x[[chosen]] <- x[[chosen]] %||% x[["q"]]
  }
  bands <- read_table_bands(x, meta, chosen, spacing)
  if (is.null(measure)) check_measures_agree(x, bands, spacing)
  spacing$periods <- stated_periods(bands, header, chosen)
  x <- with_open_rates(with_other_rates(x, bands, chosen), bands, chosen)
  values <- check_table_values(x, chosen)
  bands <- if (chosen == "lx") {
    bands_from_survivors(x, bands, values)
  } else {
    bands_from_rates(x, bands, values, chosen, spacing)
  }
  better <- if (is.null(measure)) check_other_measures(x, bands, chosen)
  if (!is.null(better)) {
    return(table_from_values(x, meta, better, spacing, headers))
  }
  if (chosen == "mx") check_central_scale(values, bands)
  if (is.null(meta[["content"]])) bands <- settle_open_ends(x, bands, chosen)
  units <- split_bands(bands, central = chosen == "mx")
  lx <- if (chosen == "lx") {
    split_survivors(values[units$row], units, bands)
  } else {
    given_survivors(units$cells, units$mu, x[["lx"]][units$row], units$meta)
  }
  table <- new_rate_table(units$cells, units$mu, units$meta, lx)
  if (chosen %in% c("mu", "q")) check_crude_bands(x, bands, table)
  table
}

#' One sex may have `qx` and the other `mx`
#'
#' @inheritParams check_measures_agree
#' @return `x`, in which a stratum that has none of `measure` gets it from the rates that it has.
#' @noRd
with_other_rates <- function(x, bands, measure) {
  if (!anyNA(x[[measure]]) || !length(bands$meta$strata)) {
    return(x)
  }
  rates <- c("mu", "q", "mx", "px")
  for (rows in group_rows(x, bands$meta$strata)) {
    given <- Filter(function(name) is.numeric(x[[name]]) && !anyNA(x[[name]][rows]), c(rates, "lx"))
    if (!all(is.na(x[[measure]][rows])) || !length(given)) next
    if (!all(c(measure, given[1L]) %in% rates) || any(band_periods(bands) != 1)) {
      stop_lexi(c(
        "{.val {label_rows(take_rows(x, rows[1L]), bands$meta$strata)}} has {.field {given[1L]}}
         where others have {.field {measure}}.",
        i = "Give all the same function, or make a table of each."
      ), "column")
    }
    values <- check_table_values(take_rows(x, rows), given[1L])
    mu <- switch(given[1L], q = -log1p(-values), px = -log(values), values)
    x[[measure]][rows] <- if (measure == "q") -expm1(-mu) else mu
  }
  x
}

#' Life tables may leave the rate of an open age blank, and give its force in another column
#'
#' @inheritParams check_measures_agree
#' @return `x`, with a certain exit in these blanks.
#' @noRd
with_open_rates <- function(x, bands, measure) {
  if (measure %in% c("mu", "q") && is.numeric(x[[measure]]) && span_axis(bands$meta) != "year") {
    x[[measure]][is.na(x[[measure]]) & is.na(band_widths(bands))] <- measure_bounds[[measure]][2L]
  }
  x
}

#' @inheritParams table_from_values
#' @param bands Named list from `table_bands()`.
#' @return `NULL`, invisibly, if it does not matter whether `q` or `mu` is read.
#' @noRd
check_measures_agree <- function(x, bands, spacing) {
  if (!is.numeric(x[["q"]]) || !is.numeric(x[["mu"]])) {
    return(invisible())
  }
  periods <- band_periods(bands)
  differs <- function(periods) abs(x$q + expm1(-x$mu * periods)) > 1e-8
  open <- is.na(band_widths(bands)) & x$q %in% 1
  check_table_rows(
    x, differs(1) & differs(periods) & !open, "`q` is not 1 - exp(-mu)",
    "Name the column to trust in `measure`."
  )
  if (!spacing$single && length(spacing$width) && !is.null(x[["lx"]]) && any(periods > 1) &&
    !any(differs(1), na.rm = TRUE)) {
    stop_lexi(c(
      "These rates were already taken as per {rate_unit(bands$meta)}, so {.arg width} is unclear.",
      i = 'Add {.code measure = "q"} if {.field q} is over the whole band, and
           {.code measure = "mu"} if not.'
    ), "argument")
  }
}

#' @inheritParams check_measures_agree
#' @param values Numeric vector, the column `measure`.
#' @return `bands` with their force.
#' @noRd
bands_from_rates <- function(x, bands, values, measure, spacing) {
  periods <- band_periods(bands)
  if (measure == "moves") values <- values / periods
  bands$mu <- if (measure %in% c("mu", "mx")) values else -log1p(-values)
  if (!is.null(spacing$periods)) {
    bands$mu <- bands$mu / spacing$periods
  } else if (measure == "q" && any(periods != 1) && !is_per_period(x, spacing)) {
    tell_band_q(x, bands, spacing)
    bands$mu <- bands$mu / periods
  }
  bands
}

#' @inheritParams table_from_values
#' @return Flag: `q` is for one period even in a wider band, as that of crude rates is.
#' @noRd
is_per_period <- function(x, spacing) {
  spacing$per_period || (is.numeric(x[["mu"]]) && is.null(x[["lx"]]) &&
    isTRUE(all(abs(x$q + expm1(-x$mu)) < 1e-8)))
}

#' Life tables give `q` over a band, but tariffs and crude rates give it for a year
#'
#' @inheritParams check_measures_agree
#' @return `NULL`, invisibly, after a message unless something shows which is meant.
#' @noRd
tell_band_q <- function(x, bands, spacing) {
  axis <- span_axis(bands$meta)
  life_table <- any(x$q == 1) || any(c("lx", "mx", "ex", "Lx") %in% names(x))
  if (!length(spacing$width) && !spacing$abridged && !life_table) {
    inform_lexi(c(
      "{.field q} is read as the probability over each whole band of {axis}.",
      i = "If it is per {rate_unit(bands$meta)}, give {.code width = 1}."
    ), "bands")
  }
}

#' A crude rate is a mean weighted by exposure, which a table's mean over the band is not
#'
#' @inheritParams check_measures_agree
#' @param table The `lexi_table` made from them.
#' @return `NULL`, invisibly, after a warning if it does not give back some band's events.
#' @noRd
check_crude_bands <- function(x, bands, table) {
  counts <- lapply(.subset(x, intersect(c("events", "central"), names(x))), `[`, bands$row)
  sound <- vapply(counts, function(count) is.numeric(count) && isTRUE(all(count >= 0)), NA)
  if (sum(sound) < 2L || nrow(table) == length(bands$mu)) {
    return(invisible())
  }
  spread <- spread_bands(new_frame(c(bands$cells, counts["central"])), bands$meta)
  mean_rate <- sum_by(spread$share * table$mu[table_rows(table, spread$cells)], spread$row)
  error <- abs(log(mean_rate / bands$mu))
  wrong <- which(is.finite(error) & error > pmax(log(1.02), 2 / sqrt(counts$events)))
  if (length(wrong)) {
    worst <- wrong[which.max(error[wrong])]
    place <- label_rows(take_rows(bands$cells, worst), c(bands$meta$strata, bands$meta$by))
    warn_lexi(c(
      "The exposure lies unevenly within {length(wrong)} band{?s}, so the table's rates are off
       there: by {round(100 * abs(mean_rate[worst] / bands$mu[worst] - 1), 1)}% from {place}.",
      i = "Make the table from {.fn graduate} of the experience, which allows for that."
    ), "bands")
  }
}
