# Findings whose count is of the source's rows and not of the records audited.
source_checks <- c("set_aside", "row_limit", "coded_exit")

# For each flag of `audit_tally()` that is a finding as it stands: severity, finding and effect.
flag_wording <- list(
  repeated = c(
    "warning", "Rows that repeat an earlier row in every column.",
    "They are kept. If they are the same risk, it weighs double and the intervals are too narrow."
  ),
  overlap = c(
    "warning", "Records that overlap an earlier record of the same id, if only by a day.",
    "The shared time is exposed twice, and an event in it may count twice. Merge them by id."
  ),
  birth_conflict = c(
    "problem", "Records whose birth differs from that of the first record of their id.",
    "One of the births is wrong, or the id is shared: exposure may fall at the wrong ages."
  ),
  rounded_id = c(
    "problem", "Ids that have lost their last digits, as long numbers do.",
    "Different lives may share an id, and pass for repeats or overlaps. Export the ids as text."
  ),
  birth_year = c(
    "warning", "Births known only to the year, and taken at its middle.",
    "Ages are right on average, but each may be out by half a year, which blurs the rates by age."
  ),
  birth_month = c(
    "note", "Births known only to the month, and taken at its middle.",
    "Ages are right on average, and each to within half a month."
  ),
  old_age = c(
    "warning", "Records that reach an age past 120.",
    "A birth or an exit is wrong, or a death was never recorded: rates at old ages are too low."
  ),
  distant_time = c(
    "warning", "Records that last over 120 years, or have a date before 1800 or after 2199.",
    "These are slips or stand-ins. They add exposure that never was: correct them, or set `to`."
  ),
  bad_amount = c(
    "problem", "Amounts that are missing, zero, negative or infinite.",
    "Rates by amount leave these records out, or cannot be computed."
  ),
  no_status = c(
    "warning", "Exits without a status.",
    "They count as censorings. If some are events, the rates are too low."
  ),
  repeated_id = c(
    "note", "Further, different records of an id that already has one.",
    "Rates are by record and not by life; several records of one life are not independent."
  ),
  in_force = c(
    "note", "Records without an exit.",
    "They count as in force up to `to`, which a study must give."
  ),
  same_day = c(
    "note", "Records that exit on the day of entry.",
    "Each has one day at risk. With `exit_day = \"excluded\"` they drop out, with their events."
  ),
  late_entry = c(
    "note", "Records that enter after their origin (left truncation).",
    "They are at risk only from entry, so the first durations rest on the other records."
  ),
  leap_birth = c(
    "note", "Births on 29 February.", "In other years their birthday is taken as 28 February."
  ),
  outside_window = c(
    "note", "Records with no time in the window.", "They add neither exposure nor events."
  )
)

#' @param tally Named list from `audit_tally()`.
#' @param flag String, or several flags of which no record has two.
#' @return Number of records that have the flag.
#' @noRd
flag_count <- function(tally, flag) {
  sum(tally$counts$flags$n[tally$counts$flags$flag %in% flag])
}

#' @inheritParams flag_count
#' @param wording Character vector: severity, finding and effect.
#' @param check String, the finding's name.
#' @return Data frame from `new_finding()`, or `NULL` if no record has the flag.
#' @noRd
flag_finding <- function(tally, flag, wording, check = flag) {
  count <- flag_count(tally, flag)
  rows <- tally$examples[[flag]]
  if (count) new_finding(check, wording[1L], count, wording[2L], wording[3L], rows)
}

#' @inheritParams flag_count
#' @return List of findings on the source and on single records.
#' @noRd
record_findings <- function(tally) {
  totals <- as.list(tally$totals)
  aside <- grep("^set_aside:", tally$counts$flags$flag, value = TRUE)
  wording <- flag_wording
  wording$distant_time[3L] <- paste0(wording$distant_time[3L], describe_span(tally))
  c(
    lapply(aside, function(flag) {
      flag_finding(tally, flag, c(
        "problem", sprintf("Rows set aside (%s).", sub("set_aside:", "", flag, fixed = TRUE)),
        "Their exposure and events are left out; set_aside_rows() gives them back to be corrected."
      ), "set_aside")
    }),
    list(
      if (totals$row_limit) {
        new_finding(
          "row_limit", "problem", totals$row_limit, "The rows fill a spreadsheet to its row limit.",
          "The extract was probably cut there. If it was sorted, the rates are biased."
        )
      },
      if (totals$open_end) {
        new_finding(
          "open_end", "note", NA, "The file's last line has no line end.",
          "Some programs write so, but a file cut short does too: check the number of rows."
        )
      }
    ),
    lapply(names(wording), function(flag) {
      flag_finding(tally, flag, wording[[flag]], sub("^birth_(month|year)$", "partial_birth", flag))
    }),
    list(if (totals$coded_exit) {
      new_finding(
        "coded_exit", "note", totals$coded_exit, "Exits that were a stand-in, such as 9999-12-31.",
        "They were read as empty: the records are still in force."
      )
    })
  )
}

#' @inheritParams flag_count
#' @return String, a sentence on the extreme dates that follows another; empty without dates.
#' @noRd
describe_span <- function(tally) {
  days <- tally$counts$extremes$day
  if (!length(days)) {
    return("")
  }
  sprintf(
    " Their dates run from %s to %s.", format(new_date(min(days))), format(new_date(max(days)))
  )
}

#' @inheritParams flag_count
#' @return List of findings on dates heaped on the first of a month.
#' @noRd
heaping_findings <- function(tally) {
  nouns <- c(birth = "Births", origin = "Origins", entry = "Entries", exit = "Exits")
  days <- c(on_1_january = "1 January", on_1st = "the 1st of the other months")
  units <- c(on_1_january = "year", on_1st = "month")
  chance <- c(on_1_january = 1, on_1st = 11) / 365.25
  effects <- c(
    birth = "Probably unknown days filled in: these lives look older than they are, by half a %s.",
    other = "Natural if contracts run by the %s. If dates were rounded, exposure is shifted."
  )
  cases <- expand.grid(day = names(days), role = names(nouns), stringsAsFactors = FALSE)
  unname(Map(function(role, day) {
    flag <- paste0(role, "_", day)
    count <- flag_count(tally, flag)
    undated <- list(exit = "in_force", birth = c("birth_month", "birth_year"))[[role]]
    dated <- tally$totals[["records"]] - flag_count(tally, undated)
    bound <- bounding_count(tally, role, day == "on_1_january")
    by_chance <- stats::pbinom(count - bound - 1, dated - bound, chance[[day]], lower.tail = FALSE)
    if (count - bound > 3 * chance[[day]] * (dated - bound) && by_chance < 1e-4) {
      flag_finding(tally, flag, c(
        if (role == "birth") "warning" else "note",
        sprintf(
          "%s heaped on %s, where chance would put %s.", nouns[[role]], days[[day]],
          format_share(chance[[day]])
        ),
        sprintf(effects[[if (role == "birth") role else "other"]], units[[day]])
      ))
    }
  }, cases$role, cases$day))
}

#' The records that enter when observation opens, or exit when it closes, are not a heap
#'
#' @inheritParams flag_count
#' @param role String.
#' @param january Flag: the days in question are 1 January, and not the 1st of the other months.
#' @return Number of entries or exits on the busiest of those days; 0 for other roles.
#' @noRd
bounding_count <- function(tally, role, january) {
  times <- switch(role, entry = tally$counts$entries, exit = tally$counts$exits)
  month <- match(times$time, audit_months())
  rows <- which((month %% 12L == 1L) == january)
  if (length(rows)) max(rowsum(times$n[rows], month[rows])) else 0
}

#' @param counts Data frame from `count_by()`, or some of its rows.
#' @param key String, its numeric column.
#' @param share Number from 0 to 1.
#' @return Number, that quantile of the key among the records; or `NULL` if none has one.
#' @noRd
counted_quantile <- function(counts, key, share) {
  sorted <- order(counts[[key]], na.last = NA)
  reached <- cumsum(counts$n[sorted]) >= share * sum(counts$n[sorted])
  if (length(sorted)) counts[[key]][sorted][which.max(reached)]
}

#' @inheritParams flag_count
#' @return List of at most one finding, on amounts far above the rest.
#' @noRd
amount_findings <- function(tally) {
  sizes <- tally$counts$amounts
  if (is.null(sizes)) {
    return(NULL)
  }
  large <- sizes$size > counted_quantile(sizes, "size", 0.5) + 20L
  list(if (any(large)) {
    new_finding(
      "large_amount", "warning", sum(sizes$n[large]), "Amounts over a hundred times the median.",
      "They dominate rates by amount. Check their unit, and whether they are stand-ins.",
      rev(sizes$row[large])
    )
  })
}

#' @inheritParams audit_findings
#' @return Two numbers, `from` and `to` or else the span of the bulk of the records; or `NULL`.
#' @noRd
audit_window <- function(tally, terms) {
  entries <- tally$counts$entries
  exits <- tally$counts$exits
  if (!nrow(entries)) {
    return(NULL)
  }
  # Planned exits lie far ahead, but the status that ends first ends with the observation.
  ends <- lapply(split(exits, exits$status), counted_quantile, "time", 0.999)
  to <- max(
    counted_quantile(entries, "time", 0.999), counted_quantile(exits, "time", 0.9),
    if (length(unlist(ends))) min(unlist(ends))
  )
  from <- counted_quantile(entries, "time", 0.001)
  # Times within a month of the bulk are not strays, unless a closing date comes before them.
  month <- if (terms$clock == "date") 31 else 1 / 12
  closes <- sum(exits$n[which(exits$time == to)]) > 0.05 * sum(exits$n)
  if (!closes) to <- max(to, exits$time[which(exits$time <= to + month)])
  from <- terms$from %||% min(entries$time[entries$time >= from - month], terms$to)
  c(from, terms$to %||% max(to, from))
}

#' @inheritParams audit_findings
#' @param window Two numbers from `audit_window()`.
#' @return List of findings on which statuses occur, and with what exits.
#' @noRd
extract_findings <- function(tally, terms, window) {
  exits <- take_rows(tally$counts$exits, !is.na(tally$counts$exits$status))
  statuses <- unique(exits$status)
  is_event <- fold_text(statuses) %in% fold_text(as.character(terms$event))
  absent <- terms$event[!fold_text(as.character(terms$event)) %in% fold_text(statuses)]
  end <- min(window[2L], max(exits$time, -Inf, na.rm = TRUE))
  early <- unique(exits$status[which(exits$time < end)])
  filtered <- length(early) &&
    if (is.null(terms$event)) length(early) == 1L else all(early %in% statuses[is_event])
  c(
    lapply(seq_along(statuses), function(i) {
      flag <- paste0("open:", statuses[i])
      rare <- flag_count(tally, flag) < 0.05 * sum(exits$n[exits$status == statuses[i]])
      if (is_event[i] || (is.null(terms$event) && rare)) {
        flag_finding(tally, flag, c(
          if (is_event[i]) "problem" else "warning",
          sprintf('Records of status "%s" without an exit.', statuses[i]),
          "An event without a time cannot be placed, so a study of it is refused until it has one."
        ), "event_without_exit")
      }
    }),
    list(
      if (length(absent)) {
        new_finding(
          "no_event", "problem", NA,
          sprintf("No record has the status %s.", toString(dQuote(absent, FALSE))),
          sprintf("It adds no event. The statuses are %s.", first_few(dQuote(statuses, FALSE), 10L))
        )
      },
      if (filtered) {
        new_finding(
          "only_events", if (length(statuses) == 1L) "problem" else "warning",
          sum(exits$n[exits$status %in% early & !is.na(exits$time)]),
          sprintf("No record leaves early except as %s.", first_few(dQuote(early, FALSE))),
          "If other exits were filtered out, exposure is missing and rates are too high."
        )
      }
    )
  )
}

#' @inheritParams flag_count
#' @return List of at most one finding, on statuses that differ only in accents or punctuation.
#' @noRd
spelling_findings <- function(tally) {
  exits <- tally$counts$exits
  sizes <- sort(vapply(split(exits$n, exits$status), sum, 0), decreasing = TRUE)
  statuses <- as.character(names(sizes))
  plain <- paste(accents$letter[seq_len(nchar(accents$smalls))], collapse = "")
  bare <- gsub("[ _.,;:!'\"-]", "", chartr(accents$smalls, plain, fold_text(statuses)))
  bare <- ifelse(grepl("[a-z]", bare), bare, bare_codes(statuses))
  stray <- which(duplicated(bare))
  list(if (length(stray)) {
    pairs <- sprintf('"%s" and "%s"', statuses[match(bare[stray], bare)], statuses[stray])
    new_finding(
      "status_spelling", "warning", sum(sizes[stray]),
      sprintf("Statuses that look like another: %s.", first_few(pairs, 3L)),
      "They are different statuses. If they are events, list each spelling in `event`."
    )
  })
}

#' @inheritParams audit_findings
#' @return List of findings on the length of the window that the user gave.
#' @noRd
window_findings <- function(terms) {
  if (is.null(terms$from) || is.null(terms$to)) {
    return(NULL)
  }
  after <- period_on(terms$to + 1, terms$from, "year", month_starts(terms$from, terms$to + 800))
  spare <- terms$to + 1 - (after$end - after$days)
  days <- terms$to + 1 - terms$from
  years <- after$index + spare / after$days
  list(
    if (spare > 0) {
      new_finding(
        "window_months", "warning", NA,
        sprintf("The window of %s days is not a multiple of twelve months.", format_count(days)),
        "Some seasons weigh more than others, and bias rates that vary through the year."
      )
    },
    if (years < 3 || years > 5) {
      new_finding(
        "window_length", "warning", NA,
        sprintf("The window is %s years long, and not three to five.", format_number(years, 3L)),
        if (years < 3) "One unusual year can sway the rates." else "Old years may be unlike today."
      )
    }
  )
}
