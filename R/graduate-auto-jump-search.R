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

#' What the search needs to know of one direction
#'
#' @param grid Named list from `stratum_grid()`.
#' @param name String, one of its `jump_coordinates()`.
#' @param line Named list like a grid on one axis: `grid` itself, or its totals along `name`.
#' @param request Named list from `read_jumps()`.
#' @param log_mu Numeric vector, a fit of `line` without jumps.
#' @param priors List of `curve_prior()`s.
#' @return Named list: the `sites`; the `doubt` that other jumps leave on each log rate of `line`,
#'   as a variance; `notes` and `cautions`.
#' @noRd
find_line_jumps <- function(grid, name, line, request, log_mu, priors) {
  values <- line$axes[[1L]]
  extent <- function(value) band_extent(grid, name, value)
  searched <- line$observed
  declared <- logical(length(values))
  heaping <- NULL
  if (request$search) {
    if (is.null(grid[["bands"]])) heaping <- find_heaping(line, name, log_mu)
    searched[heaping$places] <- FALSE
    # Mortality falls so steeply after birth that any two bands of it look like a jump.
    if (name == "age" && length(grid[["bands"]])) searched[values < jump_tuning$infancy] <- FALSE
  } else {
    declared[searched] <- vapply(values[searched], function(value) {
      any(findInterval(request$lines[[name]], extent(value) + 0:1) == 1L)
    }, NA)
  }
  if (!any(declared) && (!request$search || sum(searched) < jump_tuning$least_cells)) {
    return(list(doubt = 0, cautions = heaping$caution))
  }
  task <- list(
    events = searched * line$weights * line$events, log_rate = log_mu, required = declared,
    exposure = searched * line$weights * line$central
  )
  tuning <- jump_tuning
  if (name == "year" && isTRUE(line[["distinct"]])) tuning[names(odd_year_tuning)] <- odd_year_tuning
  if (name == "duration" && has_shock_after_band(grid, line)) {
    tuning[names(banded_shock_tuning)] <- banded_shock_tuning
    priors <- list(replace(priors[[1L]], c("slope", "doubt"), tuning[c("slope", "doubt")]))
  }
  task <- c(task, jump_costs(task, name, grid, tuning), tuning)
  found <- find_jumps_cpp(task, lapply(priors, drift_form))
  established <- found$established
  if (name == "year" && established) found <- as_passing_shocks(found, searched)
  kinds <- ifelse(found$step, "step", if (length(grid$axes) == 1L) "cell" else "line")
  sites <- Map(function(kind, place, size) {
    ends <- lapply(extent(values[place]), stats::setNames, name)
    new_site(kind, ends[[1L]], ends[[2L]], size)
  }, kinds, found$place, found$size, USE.NAMES = FALSE)
  list(
    sites = if (established) sites, doubt = found$doubt, cautions = heaping$caution,
    notes = if (!established && length(sites)) {
      sprintf(paste(
        "The rates at %s may stand apart from the rest. The evidence is too weak to follow them,",
        "but the intervals allow for it."
      ), name_sites(sites))
    }
  )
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
    cell[task$required] <- tuning$declared_cost
    step[intersect(inner, which(task$required))] <- tuning$declared_step_cost
    return(list(cell_cost = cell, step_cost = step, most_jumps = 2L * sum(task$required)))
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
  list(cell_cost = cell, step_cost = step, most_jumps = min(round(count * tuning$jump_share), tuning$jump_limit))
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
      years <- setdiff(years[observed[years]], jumps$place)
      first <- take_rows(first, rep(1L, length(years)))
      first[c("place", "step")] <- list(years, logical(length(years)))
    }
    jumps <- stack_frames(list(jumps, first))
    steps <- take_rows(steps, -seq_len(1L + undone))
  }
  c(take_rows(jumps, order(jumps$place)), found["doubt"])
}

#' @param site Named list from `new_site()`.
#' @return Number, the variance of the prior on its logarithm: wide, but it keeps a rate finite in
#'   a cell without events.
#' @noRd
site_variance <- function(site) {
  max(site$estimate^2, jump_tuning$free_variance)
}
