equivalent_sentence <- paste(
  "Where the central exposure would misstate the probability, the exposure here is the one that",
  "gives back events over initial exposure."
)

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
    text_block(if (any(uneven_cells(fit$experience))) equivalent_sentence),
    list_rates(with_band_names(fit), fit$meta),
    if (!is.null(table)) {
      c(text_block("Adopted table", kind = "subheading"), list_rates(table, frame_meta(table)))
    }
  )
}

#' @inheritParams report_sections
#' @return Data frame of its cells. A band's counts are in one row, whose `.band` names it.
#' @noRd
with_band_names <- function(fit) {
  cells <- as.data.frame(fit)
  if (has_bands(fit$experience)) {
    holders <- experience_places(fit)
    cells[-holders, c("events", "central")] <- NA
    cells$.band <- ""
    cells$.band[holders] <- axis_labels(fit$experience, names(band_columns(fit$meta))[1L], fit$meta)
  }
  cells
}

#' @param cells Data frame of a fit or of a table.
#' @param meta Named list from `describe_axes()`.
#' @return List of blocks.
#' @noRd
list_rates <- function(cells, meta) {
  layout <- cell_layout(meta, cells)
  stratum_blocks(cells, meta$strata, function(cells) {
    shown <- spaced_cells(cells, meta$by, most_cells_listed)
    c(
      text_block(if (nrow(shown) < nrow(cells)) {
        "The table is too large to list, so this is a sample. write_rate_table() writes all of it."
      }),
      switch(layout$shape,
        curve = long_table(shown, meta),
        map = c(
          text_block("The table gives q."),
          cross_tables(shown, format_count(shown$q, rate_decimals(shown$q)), meta, layout)
        )
      )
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
  whole <- all(cells[["events"]] %% 1 == 0, na.rm = TRUE)
  digits <- c(events = if (whole) 0L else 1L, central = 1L, lx = 1L)[names(titles)]
  columns <- Map(function(values, digits) {
    ifelse(is.finite(values), format_count(values, digits), "")
  }, cells[names(titles)], replace(digits, is.na(digits), rate_decimals(cells$q)))
  bands <- if (!is.null(cells[[".band"]])) list(`Band of the data` = cells$.band)
  table_block(c(axis_columns(cells, meta$by, meta), bands, rlang::set_names(columns, titles)))
}

#' @inheritParams list_rates
#' @param axes Character vector of its axes.
#' @return Named list of character vectors, those axes under their titles.
#' @noRd
axis_columns <- function(cells, axes, meta) {
  columns <- lapply(axes, function(axis) axis_labels(cells, axis, meta))
  rlang::set_names(columns, vapply(axes, axis_title, "", meta))
}

#' @param cells Data frame of one stratum.
#' @param text Character vector, what to show for each cell.
#' @inheritParams list_rates
#' @param layout Named list from `cell_layout()`, a map.
#' @return List of blocks: for each value of the further axes, tables narrow enough for a page,
#'   with the first axis down.
#' @noRd
cross_tables <- function(cells, text, meta, layout) {
  axes <- setdiff(meta$by, layout$further)
  titles <- vapply(axes, axis_title, "", meta)
  cells[meta$by] <- lapply(meta$by, function(axis) axis_factor(cells, axis, meta))
  cells$.text <- text
  c(
    text_block(sprintf("Columns: %s.", tolower(titles[[2L]]))),
    stratum_blocks(cells, layout$further, function(cells) {
      grid <- tapply(cells$.text, droplevels(cells[axes]), identity, default = "")
      groups <- split(colnames(grid), (seq_len(ncol(grid)) - 1L) %/% columns_per_table)
      do.call(c, lapply(unname(groups), function(columns) {
        table_block(c(
          rlang::set_names(list(rownames(grid)), titles[[1L]]),
          lapply(rlang::set_names(columns), function(column) unname(grid[, column]))
        ))
      }))
    })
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
  layout <- cell_layout(meta, reserves)
  most <- rlang::rep_named(meta$by, 15L)
  most[["duration"]] <- c(curve = 15L, map = columns_per_table - 1L)[[layout$shape]]
  c(
    text_block(
      "The reserve is the present value of what is still to be paid while the state lasts.",
      paste0(c(reserve_terms(meta), cover_phrase(meta)), ".")
    ),
    stratum_blocks(reserves, meta$strata, function(cells) {
      for (axis in meta$by) {
        cells <- take_rows(cells, cells[[axis]] %in% round_values(cells[[axis]], most[[axis]]))
      }
      reserve <- format_count(cells$reserve, 3L)
      switch(layout$shape,
        curve = table_block(c(axis_columns(cells, meta$by, meta), list(
          Reserve = reserve, `Residual expectancy` = format_count(cells$expectancy, 3L)
        ))),
        map = cross_tables(cells, reserve, meta, layout)
      )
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
      if (any(is_open_cell(table, meta))) {
        "The last cell has no upper end: its force holds for the rest of life."
      } else if (!is_closed(table)) {
        "The table is not closed: each value stops at its end, after the term that is shown."
      },
      sprintf("Each value holds the %s fixed.", tolower(axis_titles(meta)[meta$by != "age"]))
    ),
    stratum_blocks(table, meta$strata, function(cells) {
      for (axis in held) cells <- take_rows(cells, cells[[axis]] %in% range(cells[[axis]]))
      table_block(stack_frames(lapply(group_rows(cells, held), function(rows) {
        values <- line_values(take_rows(cells, rows), meta, interest)
        c(axis_columns(take_rows(cells, rep(rows[1L], length(values$Age))), held, meta), values)
      })))
    })
  )
}

#' @param cells Data frame, one line of a table in order of age.
#' @param meta Named list, the description of that table.
#' @inheritParams report_sections
#' @return Named list of columns, a row for each round age.
#' @noRd
line_values <- function(cells, meta, interest) {
  table <- new_rate_table(cells, cells$mu, redescribe(cell_description(meta), "age", NULL))
  open <- is.na(axis_widths(cells, "age", meta))
  ages <- cells$age[open | cells$age %in% round_values(cells$age, 15L)]
  terms <- (if (any(open)) Inf else max(cells$age)) + 1L - ages
  list(
    Age = as.character(ages), Term = ifelse(is.finite(terms), as.character(terms), "for life"),
    `Curtate expectancy` = format_count(life_expectancy(table, ages, term = terms), 3L),
    Annuity = format_count(life_annuity(table, ages, interest, terms), 4L),
    Insurance = format_count(life_insurance(table, ages, interest, terms), 5L)
  )
}
