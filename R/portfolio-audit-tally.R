# The audit in two stages: each part of a portfolio is reduced to a tally of bounded size, tallies
# add up, and findings are drawn from their sum.

#' The calendar of the audit
#'
#' @return Integer vector, the first day of each month from January 1800 to January 2200.
#' @noRd
audit_months <- function() {
  # Most checks need it, and `month_starts()` would take a sixth of the audit.
  years <- 1800:2199
  lengths <- matrix(month_lengths, 12L, length(years))
  lengths[2L, ] <- 28L + (years %% 4L == 0L & (years %% 100L != 0L | years %% 400L == 0L))
  cumsum(c(as.integer(as.Date("1800-01-01")), lengths))
}

#' Reduce a portfolio, or one piece of it, to what the audit needs
#'
#' @param portfolio A `lexi_portfolio`.
#' @param terms Named list from `audit_terms()`.
#' @return Named list: `roles`; `totals`, a named numeric vector; `examples`, a named list of the
#'   first source rows that each flag concerns; and `counts`, a named list of data frames from
#'   `count_by()`.
#' @noRd
audit_tally <- function(portfolio, terms) {
  meta <- frame_meta(portfolio)
  x <- lapply(.subset(portfolio, intersect(time_roles, names(portfolio))), unclass)
  status <- portfolio$status
  calendar <- if (meta$clock == "date") place_in_calendar(x)
  partial <- partial_birth_rows(portfolio)
  # A day that the reader supplied is no evidence of a heap.
  if (length(partial)) calendar$birth$day[unlist(partial)] <- NA
  flags <- c(
    flag_times(x, terms), flag_repeats(portfolio, x, partial), flag_days(calendar),
    list(no_status = which(is.na(status) & !is.na(x$exit)), rounded_id = rounded_ids(portfolio$id)),
    prefix_names(partial, "birth_"),
    flag_amounts(portfolio$amount)
  )
  distant <- unlist(lapply(x, `[`, flags$distant_time), use.names = FALSE)
  if (length(distant)) distant <- range(distant, na.rm = TRUE)
  open <- flags$in_force
  flags <- c(flags, prefix_names(split(open, status[open], drop = TRUE), "open:"))
  examples <- lapply(flags, function(rows) portfolio$.row[utils::head(rows, audit_examples)])
  aside <- prefix_names(split(meta$set_aside$row, meta$set_aside$reason), "set_aside:")
  flags <- c(flags, aside)
  list(
    roles = intersect(portfolio_roles, names(portfolio)),
    totals = c(
      parts = 1, records = nrow(portfolio), rows_read = meta$rows_read,
      set_aside = nrow(meta$set_aside), coded_exit = meta$coded_exits, open_end = meta$open_end,
      row_limit = meta$rows_read * is_at_row_limit(meta$rows_read)
    ),
    examples = c(examples, lapply(aside, utils::head, audit_examples)),
    counts = c(
      list(flags = count_by(list(flag = names(flags)), list(n = lengths(flags)))),
      count_times(x, status, meta$clock), count_flows(calendar, status),
      count_anniversaries(x, status, portfolio$.row),
      list(durations = count_durations(calendar, status)),
      list(extremes = if (length(calendar) && length(distant)) count_by(list(day = distant))),
      list(amounts = count_amounts(portfolio$amount, portfolio$.row)),
      list(labels = count_column_labels(portfolio), currencies = count_amount_currencies(portfolio))
    )
  )
}

#' @param tallies List of tallies from `audit_tally()`, in the order of the parts.
#' @return The tally of all the parts.
#' @noRd
add_audit_tallies <- function(tallies) {
  gather <- function(field, combine) {
    all <- unlist(lapply(tallies, `[[`, field), recursive = FALSE)
    lapply(split(unname(all), factor(names(all), unique(names(all)))), combine)
  }
  total <- list(
    roles = tallies[[1L]]$roles, totals = Reduce(`+`, lapply(tallies, `[[`, "totals")),
    examples = gather("examples", function(rows) utils::head(unlist(rows), audit_examples)),
    counts = gather("counts", function(frames) {
      all <- unclass(stack_frames(frames))
      sums <- names(all) %in% c("n", "days")
      if (length(all)) count_by(all[!sums & names(all) != "row"], all[sums], all$row)
    })
  )
  total$counts$bunched <- first_bunched(total$counts$bunched)
  total
}

#' @param rows Number of rows read.
#' @return Flag: with a header and a few titles they would fill a spreadsheet, old or new.
#' @noRd
is_at_row_limit <- function(rows) {
  any(c(2^16, 2^20) - rows >= 0 & c(2^16, 2^20) - rows <= 10)
}

#' @param x Named list of the time columns, as plain numbers.
#' @inheritParams audit_tally
#' @return Named list of integer vectors, the rows that each check of times concerns.
#' @noRd
flag_times <- function(x, terms) {
  dated <- terms$clock == "date"
  lifetime <- if (dated) 120 * 365.25 else 120
  last <- pmax(x$entry, x$exit, na.rm = TRUE)
  distant <- last - x$origin > lifetime
  if (dated) {
    span <- range(audit_months())
    distant <- distant | last >= span[2L] | (x$birth %||% x$origin) < span[1L]
  }
  if (!is.null(terms$to)) last[is.na(x$exit) & x$entry <= terms$to] <- terms$to
  rounding <- if (dated) 0L else time_rounding
  from <- (terms$from %||% -Inf) + rounding
  to <- (terms$to %||% Inf) - rounding
  outside <- if (dated) x$entry > to | x$exit < from else x$entry >= to | x$exit <= from
  list(
    old_age = which(last - x$birth > lifetime), distant_time = which(distant),
    in_force = which(is.na(x$exit)), same_day = which(x$exit == x$entry),
    late_entry = which(x$entry > x$origin + rounding),
    outside_window = which(outside)
  )
}

#' @inheritParams audit_tally
#' @inheritParams flag_times
#' @param partial Named list from `partial_birth_rows()`.
#' @return Named list of integer vectors, the rows that repeat or contradict an earlier one.
#' @noRd
flag_repeats <- function(portfolio, x, partial = list()) {
  columns <- .subset(portfolio, names(portfolio) != ".row")
  columns <- Filter(function(x) is.atomic(x) && is.null(dim(x)) && !is.raw(x), columns)
  id <- portfolio$id
  rows <- seq_len(nrow(portfolio))
  if (!is.null(id)) {
    life <- if (is.character(id)) data.table::chmatch(id, id) else match(id, id)
    rows <- which(tabulate(life, length(life))[life] > 1L)
    columns$id <- life
  }
  again <- data.table::rowidv(lapply(columns, function(x) unclass(x)[rows])) > 1L
  flags <- list(repeated = rows[again])
  if (is.null(id)) {
    return(flags)
  }
  rows <- rows[!again & !is.na(id[rows])]
  rows <- rows[order(life[rows], x$entry[rows], method = "radix")]
  later <- duplicated(life[rows])
  dated <- is.integer(x$entry)
  rounding <- if (dated) 0L else time_rounding
  # Ranks raised by life make one running maximum serve all the lives.
  exit <- replace(as.double(x$exit[rows]), is.na(x$exit[rows]), Inf)
  ranks <- data.table::frankv(c(x$entry[rows], exit - rounding), ties.method = "dense")
  ranks <- matrix(ranks + cumsum(!later) * (2 * length(rows)), ncol = 2L)
  reached <- data.table::shift(cummax(ranks[, 2L]), fill = 0)
  shared <- if (dated) ranks[, 1L] <= reached else ranks[, 1L] < reached
  birth <- x$birth[rows]
  first <- which(!later)[cumsum(!later)]
  # A birth known to the month or the year agrees with any other in that period.
  doubt <- pmax(30L * rows %in% partial$month, 365L * rows %in% partial$year)
  conflicts <- abs(birth - birth[first]) > rounding + pmax(doubt, doubt[first])
  c(flags, lapply(list(
    repeated_id = rows[later], overlap = rows[shared],
    birth_conflict = rows[which(conflicts)]
  ), sort))
}

#' @inheritParams flag_times
#' @return Named list by role of lists: `month`, an index into `audit_months()`, and `day` of the
#'   month from 0; both `NA` for a date that is missing or outside them.
#' @noRd
place_in_calendar <- function(x) {
  months <- audit_months()
  month <- rep(seq_along(diff(months)), diff(months))
  day <- sequence(diff(months)) - 1L
  lapply(x, function(days) {
    place <- pmax(days - months[1L] + 1L, 0L)
    place[place == 0L] <- NA
    list(month = month[place], day = day[place])
  })
}

#' @param calendar Named list from `place_in_calendar()`, or `NULL`.
#' @return Named list of integer vectors, the rows dated on days of note.
#' @noRd
flag_days <- function(calendar) {
  if (identical(calendar$origin, calendar$entry)) calendar$origin <- NULL
  flags <- list()
  for (role in names(calendar)) {
    first <- which(calendar[[role]]$day == 0L)
    january <- calendar[[role]]$month[first] %% 12L == 1L
    flags[paste0(role, c("_on_1_january", "_on_1st"))] <- list(first[january], first[!january])
  }
  late <- which(calendar$birth$day == 28L)
  c(flags, list(leap_birth = late[calendar$birth$month[late] %% 12L == 2L]))
}

#' @param amount Numeric vector, or `NULL`.
#' @return Named list of an integer vector, the rows whose amount is impossible.
#' @noRd
flag_amounts <- function(amount) {
  list(bad_amount = which(!is.finite(amount) | amount <= 0))
}

#' @inheritParams flag_amounts
#' @param rows Vector of source rows, or `NULL`.
#' @return Data frame from `count_by()` by `size`, in tenths of a power of ten; or `NULL`.
#' @noRd
count_amounts <- function(amount, rows) {
  sound <- which(is.finite(amount) & amount > 0)
  if (length(sound)) {
    count_by(list(size = as.integer(floor(10 * log10(amount[sound])))), rows = rows[sound])
  }
}

#' @inheritParams flag_times
#' @param status Factor.
#' @param clock String.
#' @return Named list of data frames from `count_by()`: `entries` by `time`, `exits` by `status` and
#'   `time` (a day, or a hundredth of a year).
#' @noRd
count_times <- function(x, status, clock) {
  coarse <- if (clock == "date") identity else function(time) signif(round(time, 2L), 6L)
  list(
    entries = count_by(list(time = coarse(x$entry))),
    exits = count_by(list(status = status, time = coarse(x$exit)))
  )
}

#' @inheritParams count_flows
#' @return Data frame from `count_by()`, exits by `status` and `month` of duration; or `NULL`.
#' @noRd
count_durations <- function(calendar, status) {
  month <- calendar$exit$month - calendar$origin$month - (calendar$exit$day < calendar$origin$day)
  if (length(month)) count_by(list(status = status, month = month))
}

#' Entries and exits by calendar month, from which exposure follows for any window
#'
#' @inheritParams flag_days
#' @inheritParams count_times
#' @return Named list of data frames from `count_by()`, entries and exits by year of birth and by
#'   month of origin: `cohort`, `month`, for exits `status`, and `days` elapsed in those months.
#' @noRd
count_flows <- function(calendar, status) {
  cohorts <- list(
    birth = (calendar$birth$month - 1L) %/% 12L * 12L + 7L, origin = calendar$origin$month
  )
  flows <- list()
  for (role in names(cohorts)[lengths(cohorts) > 0L]) {
    cohort <- cohorts[[role]]
    exit_days <- calendar$exit$day + 1L
    flows[[paste0(role, "_entries")]] <- count_by(
      list(cohort = cohort, month = calendar$entry$month),
      list(days = replace(calendar$entry$day, is.na(calendar$entry$day), 0L))
    )
    flows[[paste0(role, "_exits")]] <- count_by(
      list(cohort = cohort, month = calendar$exit$month, status = status),
      list(days = replace(exit_days, is.na(exit_days), 0L))
    )
  }
  flows
}
