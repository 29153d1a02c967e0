# The columns of a block as series: those that belong to one table share a `sex`, a `year` and a
# `label`. The others are keys, which place each row, or are not used.

#' @inheritParams split_above
#' @inheritParams sheet_table
#' @return `block`, with its `axis`; `keys`, rows of `read_header()`; `series`, others with a
#'   `label`; the axis `across` of their years, if known; and a flag `plain`: the columns go to
#'   `as_rate_table()` as they are headed.
#' @noRd
read_columns <- function(block, grid, words, given) {
  header <- read_header(block, grid, words)
  header <- with_joined_names(header, block)
  anchor <- header$place == block$anchor
  # "Time" in the corner is said of the columns.
  if (header$column[anchor] %in% setdiff(table_axes, "year")) block$axis <- header$column[anchor]
  if (!header$column[anchor] %in% block$axis) header$rank[anchor] <- NA
  header$column[anchor] <- block$axis
  valued <- header$place %in% block$valued
  check_headed(grid, block, header)
  header <- take_header(header, anchor | !is.na(header$text) | !valued)
  header$text[is.na(header$text)] <- ""
  header$name <- ifelse(is.na(header$name), header$text, header$name)
  block$indicator <- find_indicator(block, header, grid, attr(words, "columns"))
  valued <- is_series(header, block, given)
  block$keys <- take_header(header, !valued)
  block$series <- take_header(header, valued)
  block$plain <- is.null(block$indicator) && is_plain(block, given)
  if (block$plain) as_headed(block) else as_series(block, grid, given)
}

#' A narrow column has its header broken over several rows
#'
#' @inheritParams take_header
#' @inheritParams split_above
#' @return `header`, with what the rows say together where none names a rate.
#' @noRd
with_joined_names <- function(header, block) {
  if (length(block$header) > 1L && !any(is_rate_column(header$column))) {
    joined <- read_headers(header$whole)
    found <- which(is_rate_column(joined$column) & is.na(header$year))
    header$column[found] <- joined$column[found]
    header$name[found] <- without_sex(header$whole[found])
    header$rest[found, ] <- ""
  }
  header
}

#' A value under no header may be half of a number, or another table's; but workings may be left
#' beside a whole life table
#'
#' @inheritParams split_above
#' @inheritParams take_header
#' @return `NULL`, invisibly, if every value that matters has a header.
#' @noRd
check_headed <- function(grid, block, header) {
  headed <- !is.na(header$text)
  valued <- header$place %in% block$valued
  later <- header$place > block$anchor
  whole <- sum(valued & !is.na(header$column)) > 2L && any(is_rate_column(header$column))
  apart <- cumsum(later & !headed & !valued) > 0L & any(is_rate_column(header$column))
  inside <- !grid$guarded | rev(cumsum(rev(headed))) > 0L
  columns <- header$place[valued & later & !headed & !apart & !(whole & inside)]
  if (length(columns) && (block$strip == 1L || any(valued & headed))) {
    stray <- block$rows[rowSums(is_number_kind(grid$kinds[block$rows, columns, drop = FALSE])) > 0L]
    stop_faulty("At {grid$places[stray[1L]]}, a value is under no header.")
  }
}

#' @inheritParams take_header
#' @inheritParams read_columns
#' @return Logical vector: the column may hold a table's values, and does not place its rows.
#' @noRd
is_series <- function(header, block, given) {
  asked <- unlist(Filter(is.character, c(given["strata"], as.list(given[["width"]]))))
  key <- header$place %in% c(block$anchor, block$indicator$place) |
    bare_header(header$text) %in% bare_header(c(asked, usual_width_columns, "n")) |
    (header$column %in% c(table_axes, "sex") & is.na(header$year) & !grepl("[0-9]", header$text))
  # A column of a wide table may be empty, and one of rates may be at fault.
  valued <- !key & (header$place %in% block$valued | is_rate_column(header$column) |
    grepl("[0-9]$", header$text))
  bare <- is.na(header$column) & is.na(header$sex) & is.na(header$year)
  early <- bare & header$place < block$anchor & any(valued & header$place > block$anchor)
  valued & !early
}

#' @inheritParams read_columns
#' @return Flag: one row of headers says all, or the user has said what its columns are.
#' @noRd
is_plain <- function(block, given) {
  series <- block$series
  rates <- is_rate_column(series$column)
  bare <- rates & is.na(series$sex) & is.na(series$year) & series$rank < 3L
  across <- !all(bare_header(given[["strata"]]) %in% bare_header(block$keys$text))
  if (across && !any(rates) && !anyDuplicated(series$text)) {
    return(TRUE)
  }
  told <- length(given[["by"]]) > 1L && all(is.na(series$sex))
  !nrow(series) ||
    (length(block$header) == 1L && !anyDuplicated(series$text[rates | told]) && (any(bare) || told))
}

#' @inheritParams read_columns
#' @return `block`, whose series are all of one table and keep their headers.
#' @noRd
as_headed <- function(block) {
  series <- block$series
  series$name <- data.table::fifelse(series$rank %in% 0L, series$name, series$text)
  series$sex <- series$year <- rep(NA_character_, nrow(series))
  series$label <- rep("", nrow(series))
  block$series <- series
  block
}

#' @inheritParams read_columns
#' @return `block`, whose series have a `name`, `"value"` if nothing says what they hold.
#' @noRd
as_series <- function(block, grid, given) {
  series <- block$series
  ages <- label_starts(series$text)
  if (block$axis %in% c("year", "birth_year") && heads_ages(series, ages)) {
    block$across <- "age"
    series$year <- bare_labels(series$text)
    series$rest[series$rest == series$text] <- ""
    series <- take_header(series, !is.na(ages))
  } else if (is.null(block$indicator) && is_wide(series, block, grid, given)) {
    return(as_wide(block))
  }
  series <- take_header(series, is_read(series, block))
  unnamed <- is.na(series$column) | series$column %in% table_axes
  series$name <- with_scale(replace(series$name, unnamed, "value"), series$divisor)
  named <- ifelse(unnamed, "", ifelse(series$rank %in% 1L, series$name, series$column))
  series$label <- series_labels(series, named, unnamed | is_rate_column(series$column))
  block$series <- series
  block
}

#' @inheritParams is_read
#' @param ages Numeric vector, the `label_starts()` of their lowest headers.
#' @return Flag: these are ages, as they say, or as they run over a lifetime.
#' @noRd
heads_ages <- function(series, ages) {
  ages <- replace(ages, ages > 130, NA)
  said <- any(series$column %in% "age") || all(grepl("[^0-9]", series$text[!is.na(ages)]))
  sum(!is.na(ages)) > 1L && (said || max(ages, na.rm = TRUE) >= 80)
}

#' @param series Data frame, rows of `read_header()`.
#' @inheritParams read_columns
#' @return Logical vector: the column is worth reading, as the others show.
#' @noRd
is_read <- function(series, block) {
  placed <- !is.na(series$sex) | !is.na(series$year)
  known <- !is.na(series$column) & !series$column %in% table_axes
  if (!is.null(block$indicator)) {
    values <- "^(obs |fact ?)?(values?|valeur|valor|valore|wert|waarde|total)( ?numeric)?$"
    likely <- placed | grepl(values, gsub("_", " ", tolower(series$text)))
    return(if (any(likely)) likely else series$place %in% block$valued)
  }
  if (any(is_rate_column(series$column))) {
    known & series$column != "other"
  } else {
    !known | all(known)
  }
}

#' @inheritParams is_read
#' @param named Character vector, what each stands for; `""` if that is not known.
#' @param counted Logical vector: a table can be made from it.
#' @return Character vector, what tells each from others of its name, sex and year; or `""`.
#' @noRd
series_labels <- function(series, named, counted) {
  levels <- lapply(rev(seq_len(ncol(series$rest))), function(row) series$rest[, row])
  own <- replace(series$name, !nzchar(named), "")
  key <- key_codes(list(named, series$sex, series$year))
  run <- data.table::rowidv(list(key))
  levels <- c(levels, list(own, paste("column", series$place[match(run, run)])))
  used <- telling_keys(key, levels, counted)
  # "Male employee" and "Female pensioner" are not of one table.
  if (!any(nzchar(named)) && length(unique(levels[[1L]])) > 1L) used <- union(1L, used)
  stack_text(do.call(rbind, c(list(character(nrow(series))), levels[rev(used)])), ", ")
}

#' @inheritParams is_read
#' @inheritParams read_columns
#' @return Flag: the lowest headers number an axis that `as_rate_table()` knows how to read.
#' @noRd
is_wide <- function(series, block, grid, given) {
  numbered <- grepl("[0-9][+]?$", header_scales(without_footnotes(series$text))$headers)
  if (mean(numbered) < 0.5 || all(series$rank[numbered] %in% 0L)) {
    return(FALSE)
  }
  years <- split_years(without_sex(series$text))$year
  if (anyNA(years[numbered])) {
    return(all(is.na(sex_of(series$text))))
  }
  if (length(block$header) > 1L || !all(is.na(series$sex))) {
    return(FALSE)
  }
  # Survivors by year are as often those of generations, whose first ages tell them.
  present <- lapply(series$place[numbered], function(j) {
    under_either_mark(grid$cells[block$rows, j])
  })
  ages <- list(age = label_starts(grid$cells[block$rows, block$anchor]))
  all(series$column[numbered] %in% "lx") ||
    starts_on_a_diagonal(new_frame(c(ages, present)), label_starts(years[numbered]))
}

#' @inheritParams read_columns
#' @return `block`, whose series keep their numbered headers, with any axis that is named above.
#' @noRd
as_wide <- function(block) {
  series <- block$series
  if (length(block$header) == 1L) {
    block$plain <- TRUE
    return(as_headed(block))
  }
  series$rest[series$rest == series$text] <- ""
  axis <- c(intersect(c(series$column, standard_column(series$rest)), table_axes), "")[1L]
  bare <- grepl("^[0-9]", series$text)
  series$name <- with_scale(trimws(paste(ifelse(bare, axis, ""), series$text)), series$divisor)
  series$label <- series_labels(series, series$text, TRUE)
  series$year[!is.na(split_years(series$text)$year)] <- NA
  block$measure <- intersect(series$column, names(measure_bounds))[1L]
  block$series <- series
  block
}
