# The search for jumps along one direction: a curve, or the totals of a surface's lines.

#' @param grid Named list from `stratum_grid()`.
#' @param name String, an axis or the diagonal.
#' @param value Number, a value of it.
#' @return Numeric vector of two: the first and last value of the band that holds `value`.
#' @noRd
band_extent <- function(grid, name, value) {
  bands <- grid[["bands"]]
  if (is.null(bands)) {
    return(c(value, value))
  }
  values <- jump_coordinates(grid_cells(grid$axes), grid$meta)[[name]]
  held <- which(values[bands$holder] == value)
  extent <- range(value, values[bands$place[bands$band %in% held]])
  open <- anyNA(bands$width[held]) && extent[2L] > extent[1L] && extent[2L] == max(values)
  if (open) c(extent[1L], Inf) else extent
}

#' Find the jumps along one direction, or settle the kinds of those that were declared
#'
#' @param grid Named list from `stratum_grid()`.
#' @param name String, one of its `jump_coordinates()`.
#' @param line Named list like a grid on one axis: `grid` itself, or its totals along `name`.
#' @param request Named list from `read_jumps()`.
#' @param log_mu Numeric vector, a fit of `line` without jumps.
#' @param priors List of `curve_prior()`s.
#' @return Named list: the `sites`, in order; the `doubt` that other jumps leave on each log rate of
#'   `line`, as a variance; `suspects`, sites that are likely but not kept; `cautions`; and
#'   the flag `poisson`: the search found jumps, and no overdispersion beside them.
#' @noRd
find_line_jumps <- function(grid, name, line, request, log_mu, priors) {
  values <- line$axes[[1L]]
  declared <- line$observed & !request$search
  declared[declared] <- vapply(values[declared], function(value) {
    any(findInterval(request$lines[[name]], band_extent(grid, name, value) + 0:1) == 1L)
  }, NA)
  if (!request$search && !any(declared)) {
    return(list(doubt = 0))
  }
  smooth <- function(line) smooth_curve(line, NULL, priors)$log_mu
  apart <- if (request$search) set_cells_apart(grid, name, line, log_mu, smooth)
  searched <- replace(line$observed, apart$places, FALSE)
  found <- search_line(grid, name, line, searched, declared, log_mu, priors)
  locate <- function(place, step = FALSE, ...) {
    ends <- lapply(band_extent(grid, name, values[place]), stats::setNames, name)
    kind <- if (step) "step" else if (length(grid$axes) == 1L) "cell" else "line"
    new_site(kind, ends[[1L]], ends[[2L]], ...)
  }
  sites <- lapply(seq_along(found$place), function(k) {
    locate(found$place[k], found$step[k], estimate = found$size[k])
  })
  poisson <- found$established && !found$scattered && !length(apart$caution)
  result <- list(doubt = found$doubt, cautions = apart$caution, poisson = poisson)
  if (!found$established && length(sites)) {
    result$suspects <- sites
    sites <- list()
  }
  recurring <- apart$recurring
  sites <- c(sites, lapply(seq_len(NROW(recurring)), function(k) {
    locate(recurring$place[k], prior = c(recurring$centre[k], recurring$spread[k]))
  }))
  c(result, list(sites = sites[order(vapply(sites, `[[`, 0, "from"))]))
}

#' @inheritParams find_line_jumps
#' @inheritParams find_recurring
#' @return Named list: the `places` that the search is to pass over; any `caution` on heaping; and
#'   any `recurring` jumps, from `find_recurring()`.
#' @noRd
set_cells_apart <- function(grid, name, line, log_mu, smooth) {
  if (length(grid[["bands"]])) {
    # Mortality falls so steeply after birth that any two bands of it look like a jump.
    return(list(places = which(name == "age" & line$axes[[1L]] < jump_tuning$infancy)))
  }
  if (name != "duration") {
    return(find_heaping(line, name, log_mu))
  }
  recurring <- find_recurring(line, log_mu, smooth)
  list(places = recurring$place, recurring = recurring)
}

#' @inheritParams find_line_jumps
#' @param searched,declared Logical vectors: the cells to go by, and those that must have a jump.
#' @return Named list: each jump's `place`, `step` (a flag) and `size`; the flags `established`
#'   and `scattered`; and `doubt`.
#' @noRd
search_line <- function(grid, name, line, searched, declared, log_mu, priors) {
  tuning <- jump_tuning
  if (!any(declared) && (sum(searched) < tuning$least_cells || !any(line$events[searched] > 0))) {
    return(list(established = FALSE, doubt = 0))
  }
  if (length(grid$axes) > 1L) tuning[names(surface_jump_tuning)] <- surface_jump_tuning
  if (name == "year") {
    if (isTRUE(line[["distinct"]])) tuning[names(odd_year_tuning)] <- odd_year_tuning
    priors <- c(priors, lapply(tuning$trend_memories, function(memory) {
      curve_prior(
        "", line$log_reference, line$axes[[1L]], memory, tuning$trend_slope, tuning$trend_doubt,
        prior = tuning$trend_weight
      )
    }))
  } else if (name == "duration" && has_shock_after_band(grid, line)) {
    tuning[names(banded_shock_tuning)] <- banded_shock_tuning
    priors <- list(replace(priors[[1L]], c("slope", "doubt"), tuning[c("slope", "doubt")]))
  }
  task <- list(
    events = searched * line$weights * line$events, log_rate = log_mu, required = declared,
    exposure = searched * line$weights * line$central
  )
  task <- c(task, jump_costs(task, name, grid, tuning), tuning)
  found <- find_jumps_cpp(task, lapply(priors, drift_form))
  if (name == "year" && found$established) as_passing_shocks(found, searched) else found
}

#' @inheritParams find_line_jumps
#' @return Flag: among a few bands of duration, a single period follows a band and is far above it.
#' @noRd
has_shock_after_band <- function(grid, line) {
  seen <- which(line$observed)
  if (is.null(grid[["bands"]]) || length(seen) > banded_shock_tuning$most_bands) {
    return(FALSE)
  }
  wide <- vapply(line$axes[[1L]][seen], function(value) {
    diff(band_extent(grid, "duration", value)) > 0
  }, NA)
  events <- (line$weights * line$events)[seen]
  exposure <- (line$weights * given_exposure(line))[seen]
  lowest <- (events - 2 * sqrt(events)) / exposure
  highest <- (events + 2 * sqrt(events) + 4) / exposure
  before <- -length(seen)
  any(wide[before] & !wide[-1L] & lowest[-1L] > banded_shock_tuning$least_rise * highest[before])
}

#' @param task Named list with a value per cell: `events`, `exposure`, `log_rate` and `required`.
#' @inheritParams find_line_jumps
#' @param tuning Named list like `jump_tuning`.
#' @return Named list: `cell_cost` and `step_cost`, minus the log prior odds of a jump in each cell;
#'   and `most_jumps`.
#' @noRd
jump_costs <- function(task, name, grid, tuning) {
  seen <- which(task$exposure > 0)
  count <- length(seen)
  cell <- step <- rep(Inf, length(task$events))
  # A step beside an end is the same as a jump in the cell at that end. It is the better name only
  # after a band, or where the user put it.
  inner <- seen[-c(1L, if (is.null(grid[["bands"]]) && !any(task$required)) 2L, count)]
  if (any(task$required)) {
    # A shock takes some cells to fade, which may follow it on their own evidence.
    after <- outer(which(task$required[seen]), seq_len(tuning$aftermath), `+`)
    cell[seen[after[after <= count]]] <- log(count) + tuning$cell_cost
    cell[task$required] <- tuning$declared_cost
    step[intersect(inner, which(task$required))] <- tuning$declared_step_cost
    most <- max(count - 2L, sum(task$required))
    return(list(cell_cost = cell, step_cost = step, most_jumps = most))
  }
  filled <- pmax(task$events, task$exposure * exp(task$log_rate)) >= tuning$least_events
  cell[filled] <- log(count) + tuning$cell_cost
  step[inner] <- log(count) + tuning$step_cost
  if (name == "year") {
    recent <- seen[seen > seen[count] - tuning$recent_years]
    cell[recent[filled[recent]]] <- step[intersect(recent, inner)] <- tuning$recent_cost
  } else {
    cell[seen[1L]] <- cell[seen[1L]] + tuning$start_cost
  }
  most <- min(round(count * tuning$jump_share), tuning$jump_limit)
  list(cell_cost = cell, step_cost = step, most_jumps = most)
}

#' @param prior Named list from `curve_prior()`.
#' @return Named list, the same prior as the core's search takes it.
#' @noRd
drift_form <- function(prior) {
  moves <- slope_moves(prior)
  list(
    offset = prior$offset, reach = moves$reach, kept = c(moves$kept, 0), slope = prior$slope,
    doubt = prior$doubt, log_weight = log(prior$prior / prior$doubt)
  )
}

#' A change of level that was soon undone, or is too recent to have lasted, is a run of odd years
#'
#' @param found Named list from the core's search, along calendar years.
#' @param observed Logical vector, one per year.
#' @return `found`, with a jump in each of those years in place of its steps.
#' @noRd
as_passing_shocks <- function(found, observed) {
  jumps <- new_frame(found[c("place", "step", "size")])
  steps <- take_rows(jumps, jumps$step)
  jumps <- take_rows(jumps, !jumps$step)
  while (nrow(steps)) {
    first <- take_rows(steps, 1L)
    undone <- nrow(steps) > 1L && first$size * steps$size[2L] < 0 &&
      steps$place[2L] - first$place < jump_tuning$lasting_years
    years <- first$place:(if (undone) steps$place[2L] - 1L else length(observed))
    if (length(years) < jump_tuning$lasting_years) {
      # If the level before was as brief, the higher of the two is taken for the shock.
      if (!undone && first$size < 0 && first$place <= jump_tuning$lasting_years) {
        years <- seq_len(first$place - 1L)
        first$size <- -first$size
      }
      # A year that came back down by itself is an ordinary one.
      cancels <- !jumps$step & jumps$place %in% years & abs(jumps$size / first$size + 1) < 1 / 3
      years <- setdiff(years[observed[years]], jumps$place)
      jumps <- take_rows(jumps, !cancels)
      first <- take_rows(first, rep(1L, length(years)))
      first[c("place", "step")] <- list(years, logical(length(years)))
    }
    jumps <- stack_frames(list(jumps, first))
    steps <- take_rows(steps, -seq_len(1L + undone))
  }
  c(take_rows(jumps, order(jumps$place)), found[c("established", "scattered", "doubt")])
}
