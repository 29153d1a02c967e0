# Ages such as 40 + 7 / 12 fall a hair short of the period that they mean.
time_tolerance <- 1e-9

#' The forces that lives meet, period by period, to the end of a table of any kind
#'
#' A life is placed by whichever of `age`, `entry_age`, `duration` (in the table's steps), `year`
#' (now) and `birth_year` the table needs; the others are worked out where they can be. Without
#' `entry_age` or `duration` it has just entered. A stratum with one value need not be given.
#'
#' @param table A `lexi_table`.
#' @param lives Named list of vectors of one length, or of length 1; `NULL`s are passed over.
#' @param arg String, the name under which the user passed `table`.
#' @return List with a named list per life: `mu`, the force per period from the period that the
#'   life is in, up to a gap, the table's end or the first `Inf`; `closed`, a flag: `mu` ends
#'   with `Inf`; `offset`, the share of the first period already lived; `unit`, the period: the
#'   table's step if it has a duration, otherwise a year; `life`, an integer that lives placed
#'   alike share.
#' @noRd
table_paths <- function(table, lives, arg = "table") {
  meta <- frame_meta(check_rate_table(table, arg))
  lives <- place_lives(table, lives, arg)
  first <- match_rows(lives, lives, names(lives))
  distinct <- unique(first)
  found <- path_rows(table, take_rows(lives, distinct))
  outside <- distinct[!lengths(found$rows)]
  if (length(outside)) stop_outside(take_rows(lives, outside), names(lives), arg)
  scale <- periods_per_year[[rate_unit(meta)]] / periods_per_year[[found$unit]]
  mu <- table$mu * scale
  paths <- Map(function(rows, offset, life) {
    closed <- mu[rows[length(rows)]] == Inf
    list(mu = mu[rows], closed = closed, offset = offset, unit = found$unit, life = life)
  }, found$rows, found$offset, distinct)
  paths[match(first, distinct)]
}

#' @inheritParams table_paths
#' @return Data frame with the table's strata and axes, a row per life; axes may be fractional.
#' @noRd
place_lives <- function(table, lives, arg) {
  meta <- frame_meta(table)
  lives <- check_lives(lives[!vapply(lives, is.null, NA)], meta)
  check_axes_agree(lives, periods_per_year[[duration_step(meta)]])
  lives <- derive_axes(lives, periods_per_year[[duration_step(meta)]])
  for (stratum in setdiff(meta$strata, names(lives))) {
    values <- unique(table[[stratum]])
    if (length(values) == 1L) lives[[stratum]] <- rep(values, length(lives[[1L]]))
  }
  absent <- setdiff(c(meta$strata, meta$by), names(lives))
  if (length(absent)) {
    stop_lexi(c(
      "{.arg {arg}} is {axes_phrase(meta)}, so it needs {.arg {absent}}.",
      i = "Give each by name; a stratum can also be picked with {.fn subset}."
    ), "argument")
  }
  new_frame(lives[c(meta$strata, meta$by)])
}

#' @param lives Named list of vectors.
#' @param meta Named list that describes the table.
#' @return `lives` recycled to one length, if every name and value makes sense.
#' @noRd
check_lives <- function(lives, meta) {
  given <- rlang::names2(lives)
  do.call(check_dots_empty, lives[!given %in% c(table_axes, meta$strata) | duplicated(given)])
  if (!length(lives)) stop_argument(NULL, "a finite number", "age")
  size <- max(lengths(lives))
  for (column in given) {
    if (column %in% meta$strata) {
      if (!is_labels(lives[[column]]) || !length(lives[[column]]) %in% c(1L, size)) {
        stop_argument(lives[[column]], "one label, or one for each life", column)
      }
    } else {
      whole <- column %in% c("year", "birth_year")
      check_number(lives[[column]], 0, whole = whole, size = c(1L, size), arg = column)
    }
  }
  lapply(lives, rep, length.out = size)
}

#' Each axis may be rounded, so only a gap of two years is a contradiction
#'
#' @inheritParams derive_axes
#' @return `NULL`, invisibly, if the axes that were given can belong to one life.
#' @noRd
check_axes_agree <- function(lives, per_year) {
  remedy <- "Give two of the three: the other follows."
  check_rows(
    abs(lives[["age"]] - lives[["entry_age"]] - lives[["duration"]] / per_year) >= 2,
    "`age` is not `entry_age` plus `duration`", remedy
  )
  check_rows(
    abs(lives[["year"]] - lives[["birth_year"]] - lives[["age"]]) >= 2,
    "`year` is not `birth_year` plus `age`", remedy
  )
}

#' @param lives Named list of vectors of one length.
#' @param per_year Number of duration periods in a year.
#' @return `lives` with the axes that follow from those given.
#' @noRd
derive_axes <- function(lives, per_year) {
  has <- function(...) all(c(...) %in% names(lives))
  if (has("age", "entry_age")) {
    elapsed <- lives[["age"]] - lives$entry_age
    check_rows(elapsed < 0, "`age` is below `entry_age`", "Give the age reached, not a duration.")
    if (!has("duration")) lives$duration <- elapsed * per_year
  }
  if (!has("duration")) lives$duration <- numeric(length(lives[[1L]]))
  elapsed <- lives$duration / per_year
  if (has("entry_age") && !has("age")) lives$age <- lives$entry_age + elapsed
  if (has("age")) {
    if (!has("entry_age")) lives$entry_age <- lives$age - elapsed
    completed <- floor(lives$age + time_tolerance)
    if (has("birth_year") && !has("year")) lives$year <- lives$birth_year + completed
    if (has("year") && !has("birth_year")) lives$birth_year <- lives$year - completed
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
  running <- intersect(running_axes, meta$by)
  clock <- intersect(c("duration", "age", "year"), running)[1L]
  unit <- if (clock == "duration") duration_step(meta) else "year"
  offset <- pmax(lives[[clock]] - floor(lives[[clock]] + time_tolerance), 0)
  # A path cannot be longer than the clock has values, whatever lies between them.
  periods <- length(unique(table[[clock]]))
  check_path_size(periods, nrow(lives))
  # Lives that start in one cell follow the same rows, unless a second axis runs at its own pace.
  lives <- .subset(lives, c(meta$strata, meta$by))
  whole <- if (unit == "year") meta$by else setdiff(meta$by, setdiff(running, clock))
  lives[whole] <- lapply(lives[whole], function(x) floor(x + time_tolerance))
  first <- match_rows(lives, lives, names(lives))
  lives <- take_rows(lives, unique(first))
  life <- rep(seq_len(nrow(lives)), each = periods)
  cells <- take_rows(lives, life)
  elapsed <- rep(seq_len(periods) - 1, nrow(lives))
  for (axis in meta$by) {
    pace <- if (axis == clock) 1 else if (axis %in% running) 1 / periods_per_year[[unit]] else 0
    cells[[axis]] <- floor(cells[[axis]] + elapsed * pace + time_tolerance)
  }
  certain <- table$mu == Inf
  rows <- lapply(split(match_rows(cells, table, names(cells)), life), function(rows) {
    rows[seq_len(min(which(is.na(rows)) - 1L, which(certain[rows]), periods))]
  })
  list(rows = unname(rows)[match(first, unique(first))], offset = offset, unit = unit)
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
  if (!path$closed && periods > left + time_tolerance) {
    stop_lexi(c(
      "{.arg {arg}} is not closed: this life's rates end in {format_number(left)} {path$unit}(s).",
      i = "Extend it with {.fn close_table}, or keep to a shorter term.",
      i = 'If no life outlasts the table, say so: {.code close_table({arg}, "last_age")}.',
      i = "It must also have no gap, and reach any calendar year that the life does."
    ), "range")
  }
  invisible(path)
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
  check_path_covers(path, max(periods), arg)
  time <- pmin(path$offset + c(0, periods), length(path$mu))
  whole <- floor(time + time_tolerance)
  share <- (time - whole) * (time - whole >= time_tolerance)
  alive <- exp(-cumsum(c(0, path$mu)))[whole + 1] *
    survive_within(c(path$mu, 0)[whole + 1], share, assumption)
  # Inside a period where q is 1, only the uniform assumption leaves anyone alive.
  if (alive[1L] > 0) alive[-1L] / alive[1L] else as.numeric(periods == 0)
}

#' Probabilities of survival, at whole or fractional ages
#'
#' The probability that a life survives a further `time`, on a table of any kind. On a table by age
#' and year the life moves along the diagonal; on a select table it keeps its entry age.
#'
#' Within a period whose rate is `q`, the probability of surviving a share `s` of it is
#' `(1 - q)^s` under a constant force, `1 - s q` under uniform deaths, and
#' `(1 - q) / (1 - (1 - s) q)` under Balducci's assumption.
#'
#' An age outside the table is an error, and so is a time beyond its end unless the table is
#' closed: see [close_table()].
#'
#' @param table A rate table.
#' @param age Numeric vector, the age now; `NULL` for a table that does not need it.
#' @param time Numeric vector, in years; in the table's steps if it has a duration.
#' @param assumption String: `"constant"`, `"uniform"` or `"balducci"`.
#' @param ... Named vectors that place the life, as far as the table needs: `birth_year` or `year`
#'   (now); `entry_age` or `duration`, without which the life has just entered; and strata, such as
#'   `sex = "F"`.
#' @return Numeric vector. All arguments are of its length, or of length 1.
#' @examples
#' table <- as_rate_table(data.frame(age = 60:64, q = c(0.010, 0.011, 0.013, 0.014, 0.016)))
#' survival_probability(table, age = 60, time = 0:5)
#' survival_probability(table, age = 60.25, time = 1.5, assumption = "uniform")
#' @export
survival_probability <- function(table, age = NULL, time = 1,
                                 assumption = c("constant", "uniform", "balducci"), ...) {
  assumption <- check_choice(assumption, c("constant", "uniform", "balducci"))
  paths <- table_paths(table, list(age = age, ...))
  check_number(time, 0, size = if (length(paths) > 1L) c(1L, length(paths)))
  if (length(paths) == 1L) {
    return(path_survival(paths[[1L]], time, assumption))
  }
  unlist(Map(path_survival, paths, time, assumption))
}
