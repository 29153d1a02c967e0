# Jumps: free terms that a fit adds to its smooth log force.

# The third direction of a surface of years: its name, and the sign of each axis in it.
surface_diagonals <- list(
  cohort = c(year = 1L, age = -1L), cohort = c(year = 1L, duration = -1L),
  age = c(entry_age = 1L, duration = 1L), entry_age = c(age = 1L, duration = -1L)
)

#' @param cells Data frame of axes.
#' @param meta Named list from `describe_axes()`.
#' @return `cells`, with their diagonal if they have one: all that a jump can be placed by.
#' @noRd
jump_coordinates <- function(cells, meta) {
  yearly <- !"duration" %in% names(cells) || duration_step(meta) == "year"
  found <- Filter(function(signs) yearly && setequal(names(signs), names(cells)), surface_diagonals)
  new_frame(c(cells, lapply(found, function(signs) {
    Reduce(`+`, Map(`*`, .subset(cells, names(signs)), signs))
  })))
}

#' The record of where a jump lies, a `site`
#'
#' @param kind String: one `"cell"`, a whole `"line"` of a surface, or a `"step"` in level.
#' @param from,to Named numeric vectors, its first and last value on some of `jump_coordinates()`.
#' @param estimate Number, its logarithm as far as it is known.
#' @param prior Numeric vector, the mean and variance of that logarithm. The default leaves it as
#'   good as free, but keeps the rate finite in a cell without events.
#' @return Named list of these. Once fitted, it gains the `se` of its logarithm, its `places` on the
#'   grid, and its log `effect`: one for all of them, or one for each.
#' @noRd
new_site <- function(kind, from, to = from, estimate = 0, prior = c(0, max(estimate^2, 4))) {
  if (kind == "step") to <- from + Inf
  list(kind = kind, from = from, to = to, estimate = estimate, prior = prior)
}

#' @param site Named list from `new_site()`.
#' @param coordinates Data frame from `jump_coordinates()`.
#' @return Logical vector: the jump covers that cell.
#' @noRd
site_covers <- function(site, coordinates) {
  Reduce(`&`, Map(
    function(values, from, to) values >= from & values <= to,
    .subset(coordinates, names(site$from)), site$from, site$to
  ))
}

#' @inheritParams name_sites
#' @inheritParams site_covers
#' @return `sites`, each with the `places` that it covers.
#' @noRd
place_sites <- function(sites, coordinates) {
  lapply(sites, function(site) replace(site, "places", list(which(site_covers(site, coordinates)))))
}

#' @inheritParams site_covers
#' @return String such as "duration 9", "age 60-64" or, for a step, "age 65+".
#' @noRd
site_label <- function(site) {
  ends <- ifelse(is.infinite(site$to), "+", ifelse(site$to > site$from, paste0("-", site$to), ""))
  paste(names(site$from), paste0(site$from, ends), collapse = " x ")
}

#' @param sites List of `new_site()`s.
#' @return String that names the first few.
#' @noRd
name_sites <- function(sites) {
  first_few(vapply(sites, site_label, ""))
}

#' @param sites List of fitted `new_site()`s.
#' @param cells Integer, the number of cells of the grid.
#' @return Numeric vector, their joint log effect on each cell.
#' @noRd
jump_effect <- function(sites, cells) {
  Reduce(function(total, site) {
    replace(total, site$places, total[site$places] + site$effect)
  }, sites, numeric(cells))
}

#' @param stratum_fit Named list from `new_stratum_fit()`.
#' @return `stratum_fit` with the smooth part alone, which is all that a trend may be read from.
#' @noRd
without_jumps <- function(stratum_fit) {
  sites <- stratum_fit[["jumps"]]
  stratum_fit$log_mu <- stratum_fit$log_mu - jump_effect(sites, length(stratum_fit$log_mu))
  # A freed cell says nothing of the curve beneath it.
  for (site in Filter(function(site) site$kind != "step", sites)) {
    stratum_fit$se[site$places] <- pmax(stratum_fit$se[site$places], site$se)
  }
  stratum_fit
}

#' @inheritParams without_jumps
#' @return What `extend_fit()` reads of `stratum_fit`, up to its last year that is no jump; `NULL`
#'   if that is its last year.
#' @noRd
before_odd_years <- function(stratum_fit) {
  grid <- stratum_fit$grid
  years <- grid$axes[["year"]]
  odd <- Filter(function(site) is_calendar(site) && site$kind != "step", stratum_fit[["jumps"]])
  normal <- years[!Reduce(`|`, lapply(odd, site_covers, list(year = years)), FALSE)]
  if (length(normal) < 2L || max(normal) == max(years)) {
    return(NULL)
  }
  kept <- grid_cells(grid$axes)$year <= max(normal)
  grid$axes$year <- years[years <= max(normal)]
  grid$log_reference <- grid$log_reference[kept]
  list(grid = grid, log_mu = stratum_fit$log_mu[kept], se = stratum_fit$se[kept])
}

#' @inheritParams without_jumps
#' @return Numeric vector, the ages at which the rates of every year or duration jump; or `NULL`.
#' @noRd
jump_ages <- function(stratum_fit) {
  unlist(lapply(stratum_fit[["jumps"]], function(site) {
    if (identical(names(site$from), "age")) c(site$from, site$to[is.finite(site$to)])
  }), use.names = FALSE)
}

#' @inheritParams site_covers
#' @return Flag: it is a whole calendar year, or a step from one.
#' @noRd
is_calendar <- function(site) {
  identical(names(site$from), "year")
}

#' Carry each jump to the new cells that it covers, at its size in its nearest cell
#'
#' @param estimate Named list from `extend_fit()`, for the smooth part.
#' @inheritParams extend_fit
#' @return `estimate`, with those jumps.
#' @noRd
extend_jumps <- function(estimate, stratum_fit, cells) {
  grid <- stratum_fit$grid
  coordinates <- jump_coordinates(cells, grid$meta)
  for (site in stratum_fit[["jumps"]]) {
    covered <- which(site_covers(site, coordinates))
    nearest <- 1L
    if (length(site$effect) > 1L) {
      own <- t(as.matrix(take_rows(grid_cells(grid$axes), site$places)))
      new <- as.matrix(cells)
      nearest <- vapply(covered, function(row) which.min(colSums((own - new[row, ])^2)), 0L)
    }
    estimate$log_mu[covered] <- estimate$log_mu[covered] + site$effect[nearest]
    if (site$kind == "line") estimate$se[covered] <- sqrt(estimate$se[covered]^2 + site$se^2)
  }
  estimate
}

#' The data cannot say whether a jump in the last year seen will last, or a step be undone
#'
#' @inheritParams extend_fit
#' @return `NULL`, invisibly, once the user is told what cells beyond the last year assume.
#' @noRd
tell_calendar_jumps <- function(stratum_fit, cells) {
  last <- max(stratum_fit$grid$axes[["year"]], -Inf)
  if (!any(cells[["year"]] > last)) {
    return(invisible())
  }
  suspects <- Filter(is_calendar, stratum_fit[["suspects"]])
  warn_cautions(list(grid = stratum_fit$grid, cautions = if (length(suspects)) {
    sprintf(paste(
      "The rates at %s may be a jump that was taken for trend, and so carried into later years. If",
      "it has a cause, declare it in `jumps`."
    ), name_sites(suspects))
  }))
  reaching <- Filter(function(site) is_calendar(site) && site$to >= last, stratum_fit[["jumps"]])
  steps <- vapply(reaching, `[[`, "", "kind") == "step"
  assumed <- label_sentences(stratum_fit, c(
    if (any(!steps)) {
      sprintf(paste(
        "The jump at %s is taken to be over, so later years go back to the trend. If it lasts,",
        "multiply their rates by its ratio."
      ), name_sites(reaching[!steps]))
    },
    if (any(steps)) {
      sprintf(paste(
        "The step at %s is no part of the trend, but later years keep the level that it set. If it",
        "is undone, divide their rates by its ratio."
      ), name_sites(reaching[steps]))
    }
  ))
  for (sentence in assumed) inform_lexi("{sentence}", "jumps")
}
