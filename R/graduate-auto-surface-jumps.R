# A surface's jumps. Single cells are found against their neighbours, and lines and steps in the
# totals along each direction. The smooth surface then passes under them, and each line gets a curve
# of its own, as a pandemic or a claim review does not strike all ages alike.

#' @param grid Named list from `stratum_grid()`, on two axes.
#' @param family String or `NULL`, the user's argument.
#' @param request Named list from `read_jumps()`.
#' @return Named list from `blend_candidates()`, with any `jumps` and `cautions`.
#' @noRd
graduate_surface <- function(grid, family, request) {
  found <- grid[["decided"]] %||% within_shape(find_surface_jumps(grid, request), request)
  sites <- found$sites
  if (length(sites) && !can_carry_surface(under_jumps(grid, sites))) {
    if (!request$search) {
      stop_lexi(c(
        "The declared {.arg jumps} leave too few cells or events for a smooth surface.",
        i = "Declare fewer, or make one axis a stratum with {.fn as_experience}."
      ), "data")
    }
    found <- list(doubt = 0)
    sites <- list()
  }
  estimate <- blend_surfaces(under_jumps(grid, sites), family)
  variance <- estimate$se^2 + found$doubt
  steps <- vapply(sites, `[[`, "", "kind") == "step"
  for (site in sites[steps]) {
    share <- sum((grid$weights * grid$events)[site$places]) / sum(grid$weights * grid$events)
    covered <- seq_along(variance) %in% site$places
    variance <- variance + (site$se * (covered - share))^2
    estimate$log_mu <- estimate$log_mu + covered * site$estimate
    estimate$leverage <- estimate$leverage + grid$observed / sum(grid$observed)
  }
  estimate$se <- sqrt(variance)
  # Single cells come last, so that each is measured against any line that it lies on.
  lines <- which(!steps)
  lines <- lines[order(vapply(sites[lines], `[[`, "", "kind") == "cell")]
  for (k in seq_along(lines)) {
    later <- sites[lines[-seq_len(k)]]
    fitted <- fit_own_line(estimate, under_jumps(grid, later), sites[[lines[k]]], grid)
    estimate <- fitted$estimate
    sites[[lines[k]]] <- fitted$site
  }
  estimate$edf <- sum(estimate$leverage)
  if (length(sites)) estimate$jumps <- sites
  c(estimate, list(suspects = found$suspects, cautions = found$cautions, decided = found))
}

#' @inheritParams graduate_surface
#' @param sites List of `new_site()`s with their `places`, and steps with their `estimate`.
#' @return `grid` as its smooth part sees it: steps are in its exposure, other jumps left out.
#' @noRd
under_jumps <- function(grid, sites) {
  for (site in sites) {
    if (site$kind == "step") {
      grid$central[site$places] <- grid$central[site$places] * exp(site$estimate)
    } else {
      grid$weights[site$places] <- 0
      grid$observed[site$places] <- FALSE
    }
  }
  grid
}

#' @inheritParams graduate_surface
#' @return Flag: it has events, and enough values on each axis and cells in all.
#' @noRd
can_carry_surface <- function(grid) {
  seen <- lapply(take_rows(grid_cells(grid$axes), grid$observed), unique)
  any(grid$events[grid$observed] > 0) && all(lengths(seen) >= auto_tuning$least_cells) &&
    sum(grid$observed) >= auto_tuning$least_cells^2
}

#' @inheritParams graduate_surface
#' @return Named list as from `find_line_jumps()`, for the cells of `grid`; each site has `places`.
#' @noRd
find_surface_jumps <- function(grid, request) {
  coordinates <- jump_coordinates(grid_cells(grid$axes), grid$meta)
  if (!is.null(grid[["bands"]])) coordinates <- coordinates[names(grid$axes)]
  along <- function(found, name) add_line_jumps(found, grid, name, coordinates, request)
  found <- list(doubt = 0)
  found$sites <- place_sites(single_cell_sites(grid, coordinates, request), coordinates)
  straight <- Reduce(along, names(grid$axes), found)
  all <- Reduce(along, setdiff(names(coordinates), names(grid$axes)), straight)
  if (length(all$sites) == length(straight$sites)) {
    return(all)
  }
  # Where a diagonal enters and leaves the grid it passes for steps, so look again without it.
  found$sites <- c(found$sites, utils::tail(all$sites, length(all$sites) - length(straight$sites)))
  Reduce(along, names(grid$axes), found)
}

#' @param found Named list, what `find_surface_jumps()` has so far.
#' @inheritParams total_lines
#' @inheritParams single_cell_sites
#' @return `found`, with the jumps of the lines along `name`.
#' @noRd
add_line_jumps <- function(found, grid, name, coordinates, request) {
  values <- coordinates[[name]]
  smooth <- under_jumps(grid, found$sites)
  if (!(request$search || length(request$lines[[name]])) || !can_carry_surface(smooth)) {
    return(found)
  }
  line <- total_lines(smooth, name, values)
  priors <- line_priors(line)
  first <- try_candidate(smooth_curve(line, NULL, priors[2L]))
  if (inherits(first, "error")) {
    return(found)
  }
  more <- find_line_jumps(grid, name, line, request, first$log_mu, priors)
  if (length(more$sites)) {
    names(line$axes) <- name
    more$sites <- place_sites(smooth_curve(line, NULL, priors, more$sites)$jumps, coordinates)
  }
  found$doubt <- found$doubt + rep_len(more$doubt, length(line$events))[values - min(values) + 1L]
  for (field in c("sites", "suspects", "cautions")) {
    found[[field]] <- c(found[[field]], more[[field]])
  }
  found
}

#' Add a surface up along one direction, allowing for the level of the lines that cross it
#'
#' @inheritParams graduate_surface
#' @param name String, an axis or the diagonal.
#' @param values Integer vector, its value in each cell.
#' @return Named list like a grid on one axis, whose weights allow for the scatter of the cells. Its
#'   flag `distinct` says that lines differ from their neighbours far more than that explains.
#' @noRd
total_lines <- function(grid, name, values) {
  cells <- grid_cells(grid$axes)
  own <- names(cells) == name
  total <- function(x) as.vector(rowsum(grid$weights * x, values))
  crossing <- function(events) {
    raw <- raw_margins(grid$weights * events, grid$weights * grid$central, cells)
    grid$central * exp(Reduce(`+`, raw[!own]))
  }
  exposure <- crossing(grid$events)
  # A cohort is a year, as far as the priors go.
  axis <- if (name %in% names(axis_origins)) name else "year"
  line <- list(
    axes = stats::setNames(list(min(values):max(values)), axis), meta = grid$meta,
    events = total(grid$events), central = total(exposure),
    has_reference = grid$has_reference || !any(own)
  )
  line$observed <- line$central > 0
  within <- neighbour_scatter(grid$weights * grid$events, grid$weights * exposure, values)$mean
  between <- neighbour_scatter(line$events, line$central, 0 * line$events)$median
  line$weights <- line$observed / within
  line$distinct <- between > jump_tuning$distinct_scatter * within
  line$log_reference <- 0 * line$central
  if (grid$has_reference) {
    expected <- grid$central * exp(grid$log_reference)
    ratio <- log(total(expected) / total(crossing(expected)))
    line$log_reference <- replace(ratio, !line$observed, mean(ratio[line$observed]))
  }
  line
}

#' Fit a line, or a single cell, as a smooth multiple of the surface beneath it
#'
#' @param estimate Named list from `blend_candidates()`.
#' @param seen Named list, `grid` without the cells of the jumps that are yet to be fitted.
#' @param site Named list from `new_site()`, with its `places`.
#' @inheritParams graduate_surface
#' @return Named list: the `estimate` with this jump, and the fitted `site`.
#' @noRd
fit_own_line <- function(estimate, seen, site, grid) {
  places <- site$places
  weights <- (if (any(seen$observed[places])) seen else grid)$weights[places] / estimate$dispersion
  events <- weights * grid$events[places]
  expected <- weights * grid$central[places] * exp(estimate$log_mu[places])
  cells <- take_rows(grid_cells(grid$axes), places)
  axis <- names(cells)[which.max(vapply(cells, function(x) length(unique(x)), 0L))]
  along <- (cells[[axis]] - min(cells[[axis]])) * (site$kind == "line") + 1L
  total <- function(x) as.vector(rowsum(x, along))
  curve <- fit_ratio(total(events), total(expected), axis, min(cells[[axis]]), site$prior)
  fitted <- expected * exp(curve$log_mu[along])
  beneath <- estimate$se[places]^2
  site$effect <- curve$log_mu[along]
  site$estimate <- log(sum(fitted) / sum(expected))
  site$se <- site[["se"]] %||% sqrt(curve$se[1L]^2 + stats::weighted.mean(beneath, expected))
  estimate$log_mu[places] <- estimate$log_mu[places] + site$effect
  # A cell's own events bound its error, however little is known of the surface beneath it.
  estimate$se[places] <- sqrt(pmin(beneath + curve$se[along]^2, 1 / fitted))
  share <- fitted / pmax(total(fitted)[along], 1e-300)
  estimate$leverage[places] <- pmin(estimate$leverage[places] + curve$leverage[along] * share, 1)
  list(estimate = estimate, site = site)
}

#' @param events,expected Numeric vectors, along a line.
#' @param axis String, along which it runs.
#' @param start Integer, its first value.
#' @param prior Numeric vector from `new_site()`, for a line that has few events.
#' @return Named list of `log_mu`, `se` and `leverage`: the log ratio of `events` to `expected`.
#' @noRd
fit_ratio <- function(events, expected, axis, start, prior) {
  rich <- sum(events) >= jump_tuning$least_line_events
  if (rich && sum(expected > 0) >= jump_tuning$least_cells) {
    priors <- curve_priors(start + seq_along(events) - 1L, axis, 0 * events)
    flat <- Filter(function(prior) all(prior$offset == 0), priors)
    return(blend_curves(fit_curves(flat[c(2L, length(flat) - 0:1)], events, expected), 1))
  }
  score <- function(level) sum(events - expected * exp(level)) - (level - prior[1L]) / prior[2L]
  level <- stats::uniroot(score, c(-30, 30), extendInt = "downX", tol = 1e-8)$root
  variance <- 1 / (sum(expected) * exp(level) + 1 / prior[2L])
  list(
    log_mu = level + 0 * events, se = sqrt(variance) + 0 * events,
    leverage = variance * expected * exp(level)
  )
}
