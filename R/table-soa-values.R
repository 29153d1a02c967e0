# What the values in the Society of Actuaries' files are, and the faults that these have.

#' @inheritParams soa_grid
#' @return String, what its content type or its name says it holds in place of rates; or `NULL`.
#' @noRd
named_content <- function(document) {
  if (says(document$content, "cost") || says(document$name, "\\bclaims? costs?\\b")) {
    "claim costs"
  } else if (says(document$content, "factor") && !is_soa_scale(document)) {
    "factors"
  }
}

#' @inheritParams soa_grid
#' @inheritParams with_note
#' @return String, the measure of the grid's values, if they make a table.
#' @noRd
soa_measure <- function(document, grid) {
  if (is_soa_scale(document)) {
    return("improvement")
  }
  typical <- stats::median(grid$data$.value)
  # A table of rates may be named after the factors that were applied to it.
  factors <- says(document$name, "^((?!\\bwith(out)?\\b).)*\\bfactors?\\b") && typical > 0.1
  other <- named_content(document) %||% if (factors) "factors"
  if (is.null(other) && (isTRUE(grid[["continuance"]]) || are_survivors(grid, document))) {
    return("lx")
  }
  if (says(document$content, "persistency") && typical > 0.5) other <- "rates of persistency"
  if (!is.null(other)) {
    stop_lexi(c(
      "The file holds {other}, not rates of exit.",
      i = "Its name is {.val {strtrim(document$name, 200L)}}, and its content type
           {.val {strtrim(document$content, 60L)}}.",
      i = "If its values are probabilities of exit after all, give {.code measure = \"q\"}."
    ), "file", content = other)
  }
  "q"
}

#' @inheritParams with_note
#' @return Its `data` in the order that lives meet them, with `.first` and `.last` to flag the ends
#'   of each line.
#' @noRd
grid_lines <- function(grid) {
  along <- c(intersect(c("duration", "age"), grid$by), grid$by)[1L]
  other <- setdiff(grid$by, along)
  line <- if (length(other)) grid$data[[other]] else integer(nrow(grid$data))
  sorted <- order(line, grid$data[[along]])
  cells <- take_rows(grid$data, sorted)
  cells$.first <- !duplicated(line[sorted])
  cells$.last <- c(cells$.first[-1L], TRUE)
  cells
}

#' @inheritParams soa_measure
#' @return Flag: the values fall, and either start from a radix or are called a life table.
#' @noRd
are_survivors <- function(grid, document) {
  if (max(grid$data$.value) < 1) {
    return(FALSE)
  }
  cells <- grid_lines(grid)
  changes <- diff(cells$.value)[!cells$.first[-1L]]
  starts <- cells$.value[cells$.first]
  named <- says(c(document$content, document$name), "life table|survivors")
  length(changes) > 1L && mean(changes <= 0) >= 0.9 && any(changes < 0) &&
    (all(starts %in% c(1, 10^(3:9))) || (named && all(starts > 1)))
}

#' @inheritParams soa_measure
#' @param measure String among `names(measure_bounds)`.
#' @inheritParams soa_table
#' @return `grid`, with values that are what `measure` says, or a note on why they may not be.
#' @noRd
mend_values <- function(grid, measure, document, given) {
  if (measure != "q" || !is.null(given[["width"]])) grid$data$.width <- NULL
  grid <- switch(measure,
    q = grid |>
      without_incidence() |>
      in_stated_scale(document) |>
      note_period(document, given[["step"]]) |>
      without_padding(),
    lx = without_misprints(as_continuance(grid)),
    improvement = as_improvements(grid, document),
    grid
  )
  if (measure == "lx" || !is.null(grid$data[[".width"]]) || !is.null(given[["width"]])) {
    # Each band is to be split into its single values.
    cells <- grid_lines(grid)
    along <- cells[[c(intersect(c("duration", "age"), grid$by), grid$by)[1L]]]
    check_soa_size(sum(along[cells$.last] - along[cells$.first] + 1))
  }
  grid
}

#' Nobody is on claim in the elimination period, so some tables put the rate of claims there
#'
#' @inheritParams with_note
#' @return `grid` without such a row.
#' @noRd
without_incidence <- function(grid) {
  waiting <- said(grid$description, "([0-9]+)[ -](day|week|month)s? (?:elimination|waiting)")
  if (!identical(tolower(waiting[2L]), grid[["step"]]) || !"duration" %in% grid$by) {
    return(grid)
  }
  early <- grid$data$duration < as.numeric(waiting[1L])
  if (all(early) || !any(grid$data$.value[early] > 1) || any(grid$data$.value[!early] > 1)) {
    return(grid)
  }
  grid$data <- take_rows(grid$data, !early)
  with_note(grid, "warning", "data", c(
    sprintf("Values up to %s %s, the elimination period, are left out.", grid$step, waiting[1L]),
    i = "Some are above 1: they look like claims per 1,000 lives, not rates of termination."
  ))
}

#' @inheritParams soa_measure
#' @return `grid`, per 1 if its descriptions give a scale that its values bear out.
#' @noRd
in_stated_scale <- function(grid, document) {
  pattern <- "\\brates?,? \\(?((?:in )?(?:per [0-9a-z,]{3,10}|%|percent))"
  phrase <- said(c(grid$description, document$description, document$name), pattern)
  divisor <- if (length(phrase) && !grid$scaled) header_scales(phrase)$divisor else 1
  if (divisor == 1) {
    return(grid)
  }
  if (max(grid$data$.value) <= 1) {
    return(with_note(grid, "warning", "units", c(
      sprintf("The rates are described as %s, but none is above 1, so they stay as given.", phrase),
      i = sprintf("If they have not been divided yet, divide `q` by %s.", format_count(divisor))
    )))
  }
  grid$data$.value <- grid$data$.value / divisor
  with_note(grid, "message", "units", sprintf("The rates are %s, and are divided.", phrase))
}

#' @inheritParams soa_measure
#' @param step String, as the user gave it; or `NULL`.
#' @return `grid`, with a note if its rates are for a shorter period than its cells.
#' @noRd
note_period <- function(grid, document, step) {
  pattern <- "\\b(month|quarter|week|dai)ly\\b[^.,]{0,40}\\brates"
  period <- sub("dai", "day", tolower(said(c(grid$description, document$name), pattern)))
  if (!length(period) || !is.null(step %||% grid[["step"]])) {
    return(grid)
  }
  with_note(grid, "warning", "units", c(
    sprintf("The file's rates are per %s, but they stand in the table as if per year.", period),
    i = if ("duration" %in% grid$by) sprintf('If durations are too, give `step = "%s"`.', period),
    i = sprintf(
      "Check whether they are per 1 or per 1,000. Then convert them: `1 - (1 - q)^%s`.",
      round(periods_per_year[[period]], 2)
    )
  ))
}

#' @inheritParams with_note
#' @return `grid`, without the zeros that fill its lines after nearly every life has ended.
#' @noRd
without_padding <- function(grid) {
  ages <- intersect(c("age", "entry_age"), grid$by)
  if (!length(ages) || all(grid$data$.value != 0)) {
    return(grid)
  }
  cells <- grid_lines(grid)
  yearly <- ages[1L] == "entry_age" && (grid[["step"]] %||% "year") == "year"
  age <- cells[[ages[1L]]] + if (yearly) cells[["duration"]] %||% 0 else 0
  # Each zero belongs to the run that follows a rate, or that starts its line.
  leads <- cells$.value != 0 | cells$.first
  run <- cumsum(leads)
  padded <- cells$.value[leads] > 0.5 & age[leads] >= 95 & seq_len(max(run)) %in% run[cells$.last]
  padding <- !leads & padded[run]
  if (!any(padding)) {
    return(grid)
  }
  grid$data <- take_rows(cells[names(grid$data)], !padding)
  with_note(grid, "warning", "data", c(
    "The zeros that follow the rates of the oldest ages are left out.",
    i = "They fill the file's grid, and are not rates."
  ))
}

#' @inheritParams with_note
#' @return `grid`; in a continuance table, the survivors of week 1 are those left after one week.
#' @noRd
as_continuance <- function(grid) {
  if (!isTRUE(grid[["continuance"]])) {
    return(grid)
  }
  grid$data$duration <- grid$data$duration + grid$shift
  with_note(grid, "warning", "data", c(
    "The values are read as the numbers still disabled at the end of each period, not as rates.",
    i = "They fall on where the step changes, as rates would not.",
    i = 'If they are rates after all, give `measure = "q"`.'
  ))
}

#' @inheritParams with_note
#' @return `grid`, in which each lone survivor that is out of order lies between its neighbours.
#' @noRd
without_misprints <- function(grid) {
  cells <- grid_lines(grid)
  lx <- cells$.value
  before <- replace(c(NA, lx[-length(lx)]), cells$.first, NA)
  after <- replace(c(lx[-1L], NA), cells$.last, NA)
  between <- sqrt(pmax(before * after, 0))
  error <- ifelse((before >= after & (lx > before | lx < after)) %in% TRUE, abs(lx - between), 0)
  # Either side of a rise may be to blame: it is the one further from its neighbours.
  wrong <- which(error > c(0, error[-length(lx)]) & error >= c(error[-1L], 0))
  if (!length(wrong) || length(wrong) > max(1, length(lx) / 50)) {
    return(grid)
  }
  where <- sprintf("%s (%s)", lx[wrong], label_rows(take_rows(cells, wrong), grid$by))
  cells$.value[wrong] <- between[wrong]
  grid$data <- cells[names(grid$data)]
  with_note(grid, "warning", "data", c(
    sprintf("Survivors are out of order, as if misprinted: %s.", first_few(where, 3L)),
    i = "The geometric mean of the values on either side is used. Check it against the source."
  ))
}

#' @inheritParams soa_measure
#' @return `grid`, whose values are positive where mortality falls, with notes on how they apply.
#' @noRd
as_improvements <- function(grid, document) {
  if (all(grid$data$.value <= 0) && any(grid$data$.value < 0)) {
    falls <- says(document$comments, "negative[^.]{0,60}(decreas|reduc|improv|fall|declin)")
    if (falls) grid$data$.value <- -grid$data$.value
    grid <- with_note(grid, "warning", "data", if (falls) {
      "The file gives falls in mortality as negative values, so their sign is changed."
    } else {
      c("No improvement is positive, so mortality rises.", i = "If it falls, change their sign.")
    })
  }
  if (says(document$comments, "\\be *\\^|\\bexp *[[(]")) {
    grid <- with_note(grid, "warning", "units", c(
      "The file's comments apply these trends by an exponential formula of their own.",
      i = "`improve_table()` multiplies by one less each value every year, which is not the same."
    ))
  }
  if ("duration" %in% grid$by) {
    grid <- with_note(grid, "warning", "units", c(
      "The scale counts years from its base year, so they are read as `duration`, from 0.",
      i = "For `improve_table()`, give it the column `year = base_year + 1 + duration` instead."
    ))
  }
  grid
}
