# The section that lists the table and what it is worth.

most_cells_listed <- 6000L
columns_per_table <- 9L

#' @inheritParams report_sections
#' @return List of blocks.
#' @noRd
table_section <- function(fit, table, interest) {
  c(
    text_block("Values", kind = "subheading"),
    text_block(if (!is.null(table)) "The values come from the adopted table."),
    describe_values(table %||% as_rate_table(fit), interest),
    text_block("Graduated rates", kind = "subheading"),
    list_rates(as.data.frame(fit), fit$meta),
    if (!is.null(table)) {
      c(text_block("Adopted table", kind = "subheading"), list_rates(table, frame_meta(table)))
    }
  )
}

#' @param cells Data frame of a fit or of a table.
#' @inheritParams stratum_blocks
#' @return List of blocks.
#' @noRd
list_rates <- function(cells, meta) {
  stratum_blocks(cells, meta, function(cells) {
    shown <- spaced_cells(cells, meta$by, most_cells_listed)
    c(
      text_block(if (nrow(shown) < nrow(cells)) {
        "The table is too large to list, so this is a sample. write_rate_table() writes all of it."
      }),
      if (length(meta$by) == 2L) {
        rates <- format_count(shown$q, rate_decimals(shown$q))
        c(text_block("The table gives q."), cross_table(shown, rates, meta))
      } else {
        long_table(shown, meta)
      }
    )
  })
}

#' @inheritParams list_rates
#' @return List of one block, with those of the usual columns that `cells` has.
#' @noRd
long_table <- function(cells, meta) {
  titles <- c(
    events = "Events", central = "Exposure", crude = "Crude rate", mu = "mu", q = "q",
    q_lower = "Lower q", q_upper = "Upper q", lx = "Survivors"
  )
  titles <- titles[names(titles) %in% names(cells)]
  whole <- all(cells[["events"]] %% 1 == 0)
  digits <- c(events = if (whole) 0L else 1L, central = 1L, lx = 1L)[names(titles)]
  columns <- Map(function(values, digits) {
    ifelse(is.finite(values), format_count(values, digits), "")
  }, cells[names(titles)], replace(digits, is.na(digits), rate_decimals(cells$q)))
  table_block(rlang::set_names(c(cells[meta$by], columns), c(axis_titles(meta), titles)))
}

#' @param cells Data frame of one stratum on two axes.
#' @param text Character vector, what to show for each cell.
#' @inheritParams stratum_blocks
#' @return List of blocks: tables narrow enough for a page, with the first axis down.
#' @noRd
cross_table <- function(cells, text, meta) {
  values <- lapply(cells[meta$by], function(axis) sort(unique(axis)))
  grid <- matrix("", length(values[[1L]]), length(values[[2L]]), dimnames = values)
  grid[do.call(cbind, Map(match, cells[meta$by], values))] <- text
  titles <- axis_titles(meta)
  groups <- split(colnames(grid), (seq_len(ncol(grid)) - 1L) %/% columns_per_table)
  c(
    text_block(sprintf("Columns: %s.", tolower(titles[2L]))),
    do.call(c, lapply(unname(groups), function(columns) {
      table_block(c(
        rlang::set_names(values[1L], titles[1L]),
        lapply(rlang::set_names(columns), function(column) unname(grid[, column]))
      ))
    }))
  )
}

#' @param cells Data frame.
#' @param axes Character vector of its columns.
#' @param most Number of cells to keep at most.
#' @return The rows of `cells` at regular steps along the longest axes.
#' @noRd
spaced_cells <- function(cells, axes, most) {
  while (nrow(cells) > most) {
    values <- lapply(cells[axes], unique)
    axis <- axes[which.max(lengths(values))]
    kept <- round_values(values[[axis]], length(values[[axis]]) / 2)
    cells <- take_rows(cells, cells[[axis]] %in% kept)
  }
  cells
}

#' @inheritParams report_sections
#' @return List of blocks: reserves for a table by duration, and life values for one by age.
#' @noRd
describe_values <- function(table, interest) {
  meta <- frame_meta(table)
  running <- intersect(meta$by, running_axes)
  if (identical(running, "duration")) {
    list_reserves(disability_reserve(table, interest))
  } else if ("age" %in% running) {
    describe_life_values(table, interest)
  } else {
    text_block("A table on these axes follows no life, so it has no values.")
  }
}

#' @param reserves A `lexi_reserve`.
#' @return List of blocks.
#' @noRd
list_reserves <- function(reserves) {
  meta <- frame_meta(reserves)
  meta$by <- c(setdiff(meta$by, "duration"), "duration")
  c(
    text_block(
      "The reserve is the present value of what is still to be paid while the state lasts.",
      paste0(c(reserve_terms(meta), cover_phrase(meta)), ".")
    ),
    stratum_blocks(reserves, meta, function(cells) {
      for (axis in meta$by) {
        most <- if (axis == "duration" && length(meta$by) == 2L) columns_per_table - 1L else 15L
        cells <- take_rows(cells, cells[[axis]] %in% round_values(cells[[axis]], most))
      }
      if (length(meta$by) == 2L) {
        return(cross_table(cells, format_count(cells$reserve, 3L), meta))
      }
      table_block(c(rlang::set_names(cells["duration"], axis_titles(meta)), list(
        Reserve = format_count(cells$reserve, 3L),
        `Residual expectancy` = format_count(cells$expectancy, 3L)
      )))
    })
  )
}

#' @inheritParams report_sections
#' @return List of blocks.
#' @noRd
describe_life_values <- function(table, interest) {
  meta <- frame_meta(table)
  held <- setdiff(meta$by, "age")
  if (rate_unit(meta) != "year") {
    return(text_block("The rates are not yearly, so no values are shown."))
  }
  c(
    text_block(
      "The annuity pays 1 a year in advance, the insurance 1 at the end of the year of the event.",
      sprintf("Interest: %s.", interest_phrase(as_interest(interest))),
      if (!is_closed(table)) {
        "The table is not closed: each value stops at its end, after the term that is shown."
      },
      sprintf("Each value holds the %s fixed.", tolower(axis_titles(meta)[meta$by != "age"]))
    ),
    stratum_blocks(table, meta, function(cells) {
      for (axis in held) cells <- take_rows(cells, cells[[axis]] %in% range(cells[[axis]]))
      values <- stack_frames(lapply(group_rows(cells, held), function(rows) {
        with_keys(take_rows(cells[held], rows[1L]), line_values(take_rows(cells, rows), interest))
      }))
      table_block(rlang::set_names(values, function(names) {
        replace(names, seq_along(held), axis_titles(meta)[meta$by != "age"])
      }))
    })
  )
}

#' @param cells Data frame of `age` and `mu`, in order of age.
#' @inheritParams report_sections
#' @return Named list of columns, a row for each round age.
#' @noRd
line_values <- function(cells, interest) {
  table <- as_rate_table(new_frame(cells[c("age", "mu")]), by = "age")
  ages <- round_values(cells$age, 15L)
  terms <- max(cells$age) + 1L - ages
  list(
    Age = ages, Term = terms,
    `Curtate expectancy` = format_count(life_expectancy(table, ages, term = terms), 3L),
    Annuity = format_count(life_annuity(table, ages, interest, terms), 4L),
    Insurance = format_count(life_insurance(table, ages, interest, terms), 5L)
  )
}
