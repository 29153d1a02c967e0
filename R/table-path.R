#' The forces that lives meet, period by period, to the end of a table of any kind
#'
#' A life is placed by whichever of `age`, `entry_age`, `duration` (in the table's steps), `year`
#' (now) and `birth_year` the table needs; the others are worked out where they can be. Without
#' `entry_age` or `duration` it has just entered. A stratum, year or generation with one value need
#' not be given.
#'
#' @param table A `lexi_table`.
#' @param lives Named list of vectors of one length, or of length 1; `NULL`s are passed over.
#' @param arg String, the name under which the user passed `table`.
#' @param into_year Number, the share of the calendar year that has gone by now; `NULL` if unknown,
#'   when the year is taken to turn with the life's age.
#' @return List with a named list per life: `mu`, the force per period from the period that the
#'   life is in, up to a gap, the table's end, an open end or the first `Inf`; `closed`, a flag:
#'   `mu` ends with `Inf`; `open`, a flag: its last force goes on for ever; `offset`, the share of
#'   the first period already lived; `unit`, the period: the table's step if it has a duration,
#'   otherwise a year; and the `table`, all the `lives` and this `life`'s row among them, which
#'   lives placed alike share.
#' @noRd
table_paths <- function(table, lives, arg = "table", into_year = NULL) {
  meta <- frame_meta(check_rate_table(table, arg))
  lives <- place_lives(table, lives, arg)
  first <- match_rows(lives, lives, names(lives))
  distinct <- unique(first)
  found <- path_rows(table, take_rows(lives, distinct))
  outside <- distinct[!lengths(found$rows)]
  if (length(outside)) stop_lives_outside(table, take_rows(lives, outside), arg)
  scale <- periods_per_year[[rate_unit(meta)]] / periods_per_year[[found$unit]]
  forces <- if (!is.null(into_year) && "year" %in% moving_axes(table)) {
    calendar_forces(table, found, lives$year[distinct] + into_year)
  } else {
    lapply(found$rows, function(rows) table$mu[rows])
  }
  endless <- is_final_row(table)
  in_open_end <- is_open_end(table, closing_axis(meta))
  paths <- Map(function(rows, force, offset, life) {
    last <- rows[length(rows)]
    force <- force * scale
    # The years may run out under an open last age, after the lives have.
    if (in_open_end[last] && !endless[last] && sum(force) > fading_force) force <- c(force, Inf)
    closed <- force[length(force)] == Inf
    list(
      mu = force, closed = closed, open = endless[last] && !closed, offset = offset,
      unit = found$unit, table = table, lives = lives, life = life
    )
  }, found$rows, forces, found$offset, distinct)
  paths[match(first, distinct)]
}

#' A period of a life straddles two calendar years, unless it starts on 1 January
#'
#' @inheritParams table_paths
#' @param found Named list from `path_rows()`.
#' @param now Numeric vector, the exact calendar time for each life.
#' @return List with a numeric vector per life: the mean force in what is left of each period. Where
#'   the table lacks one of the two years, the path's own serves.
#' @noRd
calendar_forces <- function(table, found, now) {
  rows <- unlist(found$rows)
  life <- rep(seq_along(now), lengths(found$rows))
  ahead <- sequence(lengths(found$rows)) - found$offset[life]
  from <- now[life] + pmax(ahead - 1, 0) / periods_per_year[[found$unit]]
  to <- now[life] + ahead / periods_per_year[[found$unit]]
  year <- floor(from + time_tolerance)
  force_in <- function(year) {
    # Each row's neighbour is found once for each distance in years, however many lives need it.
    shift <- year - table$year[rows]
    mu <- table$mu[rows]
    for (years in setdiff(shift, 0)) {
      cells <- table_cells(table)
      cells$year <- cells$year + years
      other <- table$mu[table_rows(table, cells)]
      moved <- which(shift == years & is.finite(mu) & is.finite(other)[rows])
      mu[moved] <- other[rows[moved]]
    }
    mu
  }
  later <- pmax(to - year - 1, 0) / (to - from)
  mu <- force_in(year)
  mu <- ifelse(mu < Inf, mu + later * (force_in(year + 1) - mu), Inf)
  unname(split(mu, life))
}

#' @param table A `lexi_table`.
#' @return Named numeric vector: how far a life moves along each axis in a period of its path. The
#'   first axis is the clock, whose steps are these periods.
#' @noRd
path_paces <- function(table) {
  meta <- frame_meta(table)
  moving <- intersect(c("duration", "age", "year"), moving_axes(table))
  per_year <- vapply(axis_records(meta)[moving], function(axis) periods_per_year[[axis$unit]], 0)
  c(per_year / per_year[[1L]], vapply(setdiff(meta$by, moving), function(axis) 0, 0))
}

#' @param lives Data frame with a table's strata and axes.
#' @param paces Named numeric vector from `path_paces()`.
#' @param elapsed Numeric vector of whole periods, one for each life.
#' @return Data frame, the cell that each life is then in.
#' @noRd
cells_ahead <- function(lives, paces, elapsed) {
  for (axis in names(paces)) {
    lives[[axis]] <- floor(lives[[axis]] + elapsed * paces[[axis]] + time_tolerance)
  }
  lives
}

#' @param table A `lexi_table`.
#' @param lives Data frame with its strata and axes.
#' @return Named list: `rows`, a list of each life's rows of the table, empty where it starts
#'   outside; `offset`, a numeric vector; and `unit`, a string. See `table_paths()`.
#' @noRd
path_rows <- function(table, lives) {
  meta <- frame_meta(table)
  paces <- path_paces(table)
  clock <- names(paces)[1L]
  offset <- pmax(lives[[clock]] - floor(lives[[clock]] + time_tolerance), 0)
  # A path cannot be longer than the clock has values, unless it waits in an open end.
  limiting <- if (clock %in% names(width_columns(meta))) names(paces)[paces > 0] else clock
  periods <- ceiling(max(lengths(lapply(.subset(table, limiting), unique)) / paces[limiting]))
  check_path_size(periods, nrow(lives))
  # Lives that start in one cell follow the same rows, unless a second axis runs at its own pace.
  lives <- cells_ahead(.subset(lives, c(meta$strata, meta$by)), paces[paces %in% 0:1], 0)
  first <- match_rows(lives, lives, names(lives))
  lives <- take_rows(lives, unique(first))
  life <- rep(seq_len(nrow(lives)), each = periods)
  cells <- cells_ahead(take_rows(lives, life), paces, rep(seq_len(periods) - 1, nrow(lives)))
  final <- table$mu == Inf | is_final_row(table)
  rows <- lapply(split(table_rows(table, cells), life), function(rows) {
    rows[seq_len(min(which(is.na(rows)) - 1L, which(final[rows]), periods))]
  })
  list(
    rows = unname(rows)[match(first, unique(first))], offset = offset,
    unit = axis_records(meta)[[clock]]$unit
  )
}

#' @param force Number, the force per period in an open end, with that of any interest.
#' @param periods Number of periods that are asked for in it, which may be `Inf`.
#' @return Whole number: how many of them can count in a value.
#' @noRd
open_periods <- function(force, periods) {
  periods <- max(ceiling(min(periods, exhausting_force / max(force, 0))), 0)
  if (periods > 1e6) {
    stop_lexi(c(
      "The force in the table's open end is too low for this value to have a limit.",
      i = "Give the cover an end, or end the table with {.fn close_table} and its {.arg omega}."
    ), "range")
  }
  periods
}

#' @inheritParams check_path_covers
#' @param interest Number, the lowest force of interest per period.
#' @return `path`. An open end is written out for as long as it counts, and then closed.
#' @noRd
unroll_path <- function(path, periods = Inf, interest = 0) {
  if (path$open) {
    force <- path$mu[length(path$mu)]
    more <- open_periods(force + interest, periods + path$offset - length(path$mu)) + 1
    path[c("mu", "closed", "open")] <- list(c(path$mu, rep(force, more), Inf), TRUE, FALSE)
  }
  path
}

#' @param periods,lives Numbers.
#' @return `NULL`, invisibly, if that many paths fit in memory.
#' @noRd
check_path_size <- function(periods, lives) {
  if (as.numeric(periods) * lives > 5e7) {
    stop_lexi(c(
      "{format_count(lives)} distinct lives by {format_count(periods)} periods is over the limit.",
      i = "Work in batches of at most 50 million periods, or round the ages."
    ), "limit")
  }
}

#' Stop unless a path covers what a value needs
#'
#' @param path Named list, one element of `table_paths()`.
#' @param periods Number of periods from now, `Inf` for the whole of life.
#' @param arg String, the name under which the user passed the table.
#' @return `path`, invisibly.
#' @noRd
check_path_covers <- function(path, periods, arg = "table") {
  left <- length(path$mu) - path$offset
  if (!path$closed && !path$open && periods > left + time_tolerance) {
    cause <- path_end_cause(path)
    stop_lexi(c(
      "{.arg {arg}} {cause$fault}: this life's rates end in {format_number(left)} {path$unit}(s).",
      rlang::set_names(c(cause$remedies, "Or keep to a shorter term."), "i")
    ), "range")
  }
  invisible(path)
}

#' @inheritParams check_path_covers
#' @return Named list: the table's `fault`, a string; and `remedies`, a character vector for cli.
#' @noRd
path_end_cause <- function(path) {
  table <- path$table
  meta <- frame_meta(table)
  along <- closing_axis(meta)
  cell <- cells_ahead(take_rows(path$lives, path$life), path_paces(table), length(path$mu))
  for (axis in setdiff(moving_axes(table), c(along, names(width_columns(meta))))) {
    last <- max(table[[axis]])
    if (cell[[axis]] > last) {
      return(list(fault = sprintf("stops at %s %d", axis, last), remedies = c(
        sprintf("Give it rates for every %s that the life reaches.", axis),
        if (axis == "year") {
          sprintf(
            "{.code subset(table, year == %d)} has one year's rates serve every year, and
             {.fn improve_table} projects these by {.arg birth_year}.", last
          )
        }
      )))
    }
  }
  starts <- replace(as.list(cell), along, list(table[[along]]))
  line <- table_rows(table, lapply(starts, rep, length.out = nrow(table)))
  line <- line[!is.na(line)]
  if (length(line) && max(table[[along]][line]) < cell[[along]] && all(table$mu[line] < Inf)) {
    return(list(fault = "is not closed", remedies = closure_remedies(meta)))
  }
  list(
    fault = paste("has a gap at", label_rows(cell, names(cell))),
    remedies = "Fill it: a life needs a rate for every period that it goes through."
  )
}

#' @param mu Numeric vector, the force of a period.
#' @param share Numeric vector, a share of that period, from 0 to 1.
#' @param assumption String: `"constant"`, `"uniform"` or `"balducci"`.
#' @return Numeric vector, the probability of surviving that share from the period's start.
#' @noRd
survive_within <- function(mu, share, assumption) {
  q <- -expm1(-mu)
  survival <- switch(assumption,
    constant = exp(-mu * share),
    uniform = 1 - share * q,
    balducci = (1 - q) / (1 - (1 - share) * q)
  )
  replace(survival, rep_len(share == 0, length(survival)), 1)
}

#' @inheritParams check_path_covers
#' @param periods Numeric vector, times from now in the path's periods.
#' @inheritParams survive_within
#' @return Numeric vector, the probability of surviving to each; an error beyond an open path.
#' @noRd
path_survival <- function(path, periods, assumption = "constant", arg = "table") {
  path <- unroll_path(check_path_covers(path, max(periods), arg), max(periods))
  time <- pmin(path$offset + c(0, periods), length(path$mu))
  whole <- floor(time + time_tolerance)
  share <- (time - whole) * (time - whole >= time_tolerance)
  alive <- exp(-cumsum(c(0, path$mu)))[whole + 1] *
    survive_within(c(path$mu, 0)[whole + 1], share, assumption)
  # Inside a period where q is 1, only the uniform assumption leaves anyone alive.
  if (alive[1L] > 0) alive[-1L] / alive[1L] else as.numeric(periods == 0)
}

#' Released tables may have a stratum named `unit`, which wins over the argument
#'
#' @inheritParams table_paths
#' @param unit Any value, the argument of that name.
#' @return Named list: `paths` from `table_paths()`, and `unit`, a string or `NULL`.
#' @noRd
paths_and_unit <- function(table, lives, unit) {
  if ("unit" %in% frame_meta(check_rate_table(table))$strata) {
    lives$unit <- unit
    unit <- NULL
  }
  list(
    paths = table_paths(table, lives),
    unit = if (!is.null(unit)) check_choice(unit, names(periods_per_year))
  )
}
