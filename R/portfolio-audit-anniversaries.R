# Exits that crowd on the anniversaries of a record's own dates, or a fixed few days from them.

# In the order of `DayTable` in C++.
day_tables <- c("year", "month", "anchor", "exit", "exact", "number", "square")

# The days from an anniversary on which exits are looked for: the eve, and a grace period.
bunch_days <- list(year = -1:92, month = -1:10, birthday = -1:0)

bunch_effects <- c(
  start = paste(
    "By default they count in the period that starts that day, which takes the rate of the one",
    'before. Study them with `exit_day = "excluded"` and `periods = "complete"`.'
  ),
  late = paste(
    "They count in the period that has just started. If they follow a grace period, date them at",
    'its start, and study them with `exit_day = "excluded"` and `periods = "complete"`.'
  ),
  birthday = paste(
    "By default they count at the age then reached. A year of age that the window cuts has a",
    'biased rate: study them with `periods = "complete"`.'
  ),
  end = paste(
    "They count in the period that ends then. A period that the window cuts has a biased rate:",
    'study them with `periods = "complete"`.'
  )
)

#' @param x Named list of the time columns, as plain numbers.
#' @param status Factor.
#' @param rows Vector of source rows.
#' @return Named list of data frames from `count_by()`, by the `role` counted from, `status`, one of
#'   the `day_tables` and its `day`: `anniversaries`; and `bunched`, the first rows as `example`.
#' @noRd
count_anniversaries <- function(x, status, rows) {
  dated <- is.integer(x$exit)
  # Numeric times without a birth count from one at zero.
  roles <- c("origin", if (length(x$birth) && !identical(x$birth, x$origin)) "birth")
  found <- stack_frames(lapply(roles, function(role) {
    counts <- anniversaries_cpp(x[[role]], x$exit, status, dated && role == "origin")
    new_frame(c(list(role = rep(role, length(counts$n))), counts))
  }))
  found$status <- levels(status)[found$status]
  keys <- c("role", "status", "table", "day")
  sums <- take_rows(found, found$n > 0)
  examples <- take_rows(found, found$example > 0 & found$day %in% bunch_days$year)
  examples$example <- as.double(rows[examples$example])
  list(
    anniversaries = count_by(.subset(sums, keys), list(n = sums$n)),
    bunched = count_by(.subset(examples, c(keys, "example")))
  )
}

#' @param bunched Data frame from `count_anniversaries()`, of several parts; or `NULL`.
#' @return Its first few examples of each day.
#' @noRd
first_bunched <- function(bunched) {
  if (!NROW(bunched)) {
    return(bunched)
  }
  rank <- data.table::rowidv(.subset(bunched, c("role", "status", "table", "day")))
  take_rows(bunched, rank <= audit_examples)
}

#' @param count Number of exits on one day of their periods.
#' @param usual Number that chance would put there.
#' @return Flag: they are over three times as many, and chance would hardly ever give that.
#' @noRd
is_bunched <- function(count, usual) {
  count >= 5 && count > 3 * usual && stats::ppois(count - 1, usual, lower.tail = FALSE) < 1e-7
}

#' @param counts Numeric vector, the exits on each day of a period.
#' @param day Whole number, a position in it.
#' @return Flag: it is not one of a row of such days, as rounded times or monthly premiums make.
#' @noRd
stands_alone <- function(counts, day) {
  others <- counts[abs(seq_along(counts) - day) > 3L]
  counts[day] > 3 * mean(sort(others, decreasing = TRUE)[1:3])
}

#' @inheritParams audit_findings
#' @return List of findings on exits bunched on anniversaries, for each of the commonest statuses.
#' @noRd
anniversary_findings <- function(tally, terms) {
  counts <- tally$counts$anniversaries
  exits <- take_rows(tally$counts$exits, !is.na(tally$counts$exits$time))
  sizes <- sort(vapply(split(exits$n, exits$status), sum, 0), decreasing = TRUE)
  statuses <- as.character(names(sizes))
  is_event <- fold_text(statuses) %in% fold_text(as.character(terms$event))
  findings <- lapply(which(sizes >= 5 & (is_event | seq_along(sizes) <= 20L)), function(i) {
    own <- counts$status == statuses[i]
    days <- function(role) day_counts(take_rows(counts, own & counts$role == role))
    daily <- take_rows(exits, exits$status %in% statuses[i])
    closing <- max(daily$n[daily$time == max(daily$time)], daily$n[daily$n > sizes[i] / 2])
    origin <- days("origin")
    yearly <- find_bunches(origin, "year", closing)
    birthdays <- find_bunches(days("birth"), "birthday", closing)
    bunches <- list(
      year = Filter(function(x) is_event[i] || !is_fixed_term(origin, x, terms$clock), yearly),
      month = find_bunches(origin, "month", closing, yearly),
      # Lives who enter on a birthday have one anniversary.
      birthday = birthdays[!birthdays %in% yearly]
    )
    studied <- is_event[i] || is.null(terms$event)
    Map(function(bunch, kind) {
      bunch_finding(bunch, kind, statuses[i], sizes[[i]], studied, tally, terms$clock)
    }, do.call(c, bunches), rep(names(bunches), lengths(bunches)))
  })
  unname(unlist(findings, recursive = FALSE))
}

#' Cover that runs out on its last day is in order, and so is a follow-up of one length for all
#'
#' @inheritParams find_bunches
#' @param bunch Named list, one from `find_bunches()` on anniversaries.
#' @param clock String.
#' @return Flag: the bunch lies about one anniversary alone, and is not dated on it.
#' @noRd
is_fixed_term <- function(on, bunch, clock) {
  if (!bunch$day && clock == "date") {
    return(FALSE)
  }
  means <- c(on("number", bunch$day), on("square", bunch$day)) / bunch$count
  means[2L] - means[1L]^2 < 0.05
}

#' @param counts Data frame from `count_anniversaries()`, the rows of one role and status.
#' @return Function of one of the `day_tables` and an integer vector of days that gives their exits.
#' @noRd
day_counts <- function(counts) {
  function(table, days) {
    rows <- which(counts$table == match(table, day_tables) - 1L)
    c(counts$n[rows], 0)[match(days, counts$day[rows], length(rows) + 1L)]
  }
}

#' Dates that are heaped on the same days of the calendar meet without any link between them
#'
#' @param on Function from `day_counts()`.
#' @param table String, `"year"` or `"month"`.
#' @param day Whole number of days from the anniversary.
#' @return Number, the share of exits that would fall there if they were shuffled among the records.
#' @noRd
shuffled_share <- function(on, table, day) {
  anchors <- on("anchor", 0:364)
  exits <- on("exit", 0:364)
  dates <- matrix(0:364)
  if (table == "month") {
    days <- outer(month_lengths, sequence(month_lengths), pmin)
    dates <- t(days + cumsum(month_lengths) - month_lengths - 1L)
  }
  # A leap day may lie between an anniversary and the exit.
  met <- vapply(day + if (day) -1:1 else 0L, function(shift) {
    sum(anchors * exits[(dates + shift) %% 365 + 1])
  }, 0)
  max(met) / sum(exits)^2
}

#' @inheritParams shuffled_share
#' @param kind String among `names(bunch_days)`.
#' @param closing Number of the exits that are those of the day on which observation closed.
#' @param yearly List of the bunches on anniversaries that are already found.
#' @return List of bunches, the largest first. Each is a named list: the `day` from the anniversary
#'   and the `count` of its exits.
#' @noRd
find_bunches <- function(on, kind, closing, yearly = list()) {
  table <- if (kind == "month") "month" else "year"
  span <- if (kind == "month") -15:15 else -183:183
  counts <- on(table, span)
  sought <- span %in% bunch_days[[kind]]
  known <- vapply(yearly, `[[`, 0, "count")
  found <- list()
  repeat {
    place <- which.max(counts * sought)
    day <- span[place]
    count <- counts[place] - sum(known)
    usual <- max(mean(counts[span %in% (day + c(-5:-2, 2:5))]), sum(counts) / length(span))
    large <- sought[place] && is_bunched(count, usual) &&
      count - usual >= 0.02 * sum(on("exit", 0:364))
    # A row of such days would go on through the rest of the year.
    alone <- kind == "month" || stands_alone(counts * (!sought | span == day), place)
    if (!large || !alone || !is_linked(on, kind, day, count, closing)) {
      return(found)
    }
    same_day <- vapply(yearly, `[[`, 0, "day") == day
    found <- c(found, list(list(day = day, count = counts[place] - sum(known[same_day]))))
    counts[place] <- 0
  }
}

#' @inheritParams find_bunches
#' @inheritParams shuffled_share
#' @param count Number of exits on that day.
#' @return Flag: they follow their records' own dates, and are no closing date or rounding.
#' @noRd
is_linked <- function(on, kind, day, count, closing) {
  total <- sum(on("exit", 0:364))
  share <- shuffled_share(on, if (kind == "month") "month" else "year", day)
  if (count > 1.25 * share * total && stats::pbinom(count - 1, total, share, FALSE) < 1e-7) {
    return(TRUE)
  }
  if (kind == "birthday" || !is_bunched(count - closing, total / 365)) {
    return(FALSE)
  }
  # Where origins share their day, shuffling tells nothing; but rounding spares no origin.
  exact <- on("exact", 0:12)
  if (kind == "month") {
    return(!day && exact[2L] >= 10 && exact[1L] < exact[2L] / 4)
  }
  max(on("anchor", 0:364)) > total / 2 && exact[1L] <= exact[13L] / 2
}

#' @param bunch Named list, one from `find_bunches()`.
#' @inheritParams find_bunches
#' @param status,clock Strings.
#' @param size Number of exits with that status.
#' @param studied Flag: the status may be the event.
#' @inheritParams audit_findings
#' @return Data frame from `new_finding()`.
#' @noRd
bunch_finding <- function(bunch, kind, status, size, studied, tally, clock) {
  day <- bunch$day
  rows <- tally$counts$bunched
  rows <- rows$example[
    rows$role == (if (kind == "birthday") "birth" else "origin") & rows$status == status &
      rows$table == (kind == "month") & rows$day == day
  ]
  dates <- c(
    year = "an anniversary of the origin", month = "a monthiversary of the origin",
    birthday = "a birthday"
  )
  when <- c("the day before", "on", "the day after", paste(day, "days after"))[min(day, 2L) + 2L]
  case <- if (day > 0L) "late" else if (day < 0L || clock == "numeric") "end" else "start"
  if (case == "start" && kind == "birthday") case <- "birthday"
  new_finding(
    paste0("exit_on_", sub("^an? (\\w+).*", "\\1", dates[[kind]])),
    if (studied && case %in% c("start", "late")) "warning" else "note", bunch$count,
    sprintf(
      'Of the exits as "%s", %s fall %s %s.', status, format_share(bunch$count / size), when,
      dates[[kind]]
    ),
    bunch_effects[[case]], whole_numbers(rows)
  )
}
