#' Read an experience from the Human Mortality Database
#'
#' Reads a population's deaths and exposed to risk from a pair of its period text files, by single
#' calendar year: `Deaths_1x1.txt` with `Exposures_1x1.txt`, or the `5x1` pair, which gives ages in
#' bands.
#'
#' The files may have been saved again as delimited text or as a workbook, in any of the forms that
#' [lexi_files] lists, with or without their title. Each may hold up to 50 MB.
#'
#' In files by single age, the open age `110+` is read as age 110, so that the ages are not in
#' bands. A cell is set aside, and counted in a message, if it is missing (`.`) in either file or
#' has deaths but no exposure. For the database's life tables, use [read_rate_table()].
#'
#' @param deaths,exposures Strings, the paths of the two files.
#' @param sex Character vector of the columns to read: `"Female"`, `"Male"`, or `"Total"` alone.
#' @param decimal String, `"."` or `","`, or `NULL` to detect the decimal mark.
#' @param sheet Names or numbers: which file of a zip archive, or sheet of a workbook, holds the
#'   deaths, then the exposures. One serves both, and `NULL` finds them.
#' @return A `lexi_experience` by `age` and `year`, with the stratum `sex` if there are two.
#' @concept exposed to risk
#' @examples
#' write_file <- function(title, rows) {
#'   file <- tempfile(fileext = ".txt")
#'   writeLines(c(title, "", "Year Age Female Male Total", rows), file)
#'   file
#' }
#' deaths <- write_file("Utopia, Deaths (period 1x1)", c("2020 60 8 12 20", "2020 61 9 14 23"))
#' exposures <- write_file(
#'   "Utopia, Exposure to risk (period 1x1)", c("2020 60 990 980 1970", "2020 61 970 950 1920")
#' )
#' read_hmd(deaths, exposures)
#' @export
read_hmd <- function(deaths, exposures, sex = c("Female", "Male"), decimal = NULL, sheet = NULL) {
  chosen <- hmd_sexes(sex)
  reading <- reading_options(decimal = decimal)
  if (!is.null(sheet) && !(is.atomic(sheet) && length(sheet) %in% 1:2)) {
    stop_argument(sheet, "one or two names or numbers", "sheet")
  }
  events <- read_hmd_file(check_string(deaths), "Deaths", chosen, reading, sheet[1L])
  central <- read_hmd_file(check_string(exposures), "Exposure", chosen, reading, rev(sheet)[1L])
  rows <- match_rows(events, central, c("year", "age", "width"))
  places <- unique(c(events$place, central$place))
  if (anyNA(rows) || length(rows) != length(central$age) || length(places) > 1L) {
    stop_file(
      exposures, "does not cover the same country, years and ages as the deaths",
      "Download both files for the same country, on the same day."
    )
  }
  cells <- stack_frames(lapply(chosen, function(column) {
    new_frame(c(events[c("age", "width", "year")], list(
      sex = rep(column, length(rows)), events = events[[column]], central = central[[column]][rows]
    )))
  }))
  if (sum(cells$events - cells$central, na.rm = TRUE) > 0) {
    stop_file(deaths, "holds more deaths than there is exposure", "Give the deaths first.")
  }
  if (all(cells$width %in% c(1L, NA))) cells$width <- NULL
  as_experience(usable_hmd_cells(cells), c("age", "year"), strata = if (length(chosen) > 1L) "sex")
}

#' @param sex Any value, the user's argument.
#' @return Character vector, the columns that it names.
#' @noRd
hmd_sexes <- function(sex) {
  sexes <- c("Female", "Male", "Total")
  chosen <- if (is.character(sex)) sexes[match(tolower(sex), tolower(sexes))]
  repeats <- anyDuplicated(chosen) || ("Total" %in% chosen && length(chosen) > 1L)
  if (!length(chosen) || anyNA(chosen) || repeats) {
    stop_argument(sex, '"Female", "Male", both, or "Total" alone', "sex")
  }
  chosen
}

#' @param cells Data frame of `sex`, `age`, `year`, `events` and `central`.
#' @return Its rows that can make an experience.
#' @noRd
usable_hmd_cells <- function(cells) {
  unusable <- is.na(cells$events + cells$central) | (cells$events > 0 & cells$central == 0)
  if (any(unusable)) {
    lost <- take_rows(cells, unusable)
    places <- first_few(paste0("(", label_rows(lost, c("sex", "age", "year")), ")"), 2L)
    inform_lexi(
      "Set aside {nrow(lost)} cell{?s} with a missing value or with deaths but no exposure,
       holding {format_number(sum(lost$events, na.rm = TRUE))} known deaths: {places}.",
      "set_aside",
      cells = lost
    )
  }
  take_rows(cells, !unusable)
}

#' @param file String, a path.
#' @param content String, the word that its title must hold.
#' @param sexes Character vector, the columns of counts to read.
#' @param reading Named list from `reading_options()`.
#' @param sheet String or number, or `NULL`.
#' @return Named list: the country as `place` if the title tells it, and the vectors `year`, `age`,
#'   `width` and those of `sexes`.
#' @noRd
read_hmd_file <- function(file, content, sexes, reading, sheet) {
  wanted <- c("Year", "Age", sexes)
  input <- read_records(file, wanted, sheet)
  top <- function(records) find_header(utils::head(records, header_search), wanted)
  records <- input$records
  # The database aligns its columns with spaces, so that a comma or a tab is then no separator.
  aligned <- length(records) && top(records)$matched < length(wanted)
  if (aligned) {
    lines <- vapply(records, paste, "", collapse = input$sep %||% " ")
    records <- strsplit(trimws(lines), "[ \t\u00a0]+")
  }
  if (!length(records) || top(records)$matched < length(wanted)) {
    check_not_life_table(utils::head(records, header_search), file)
    stop_file(
      file, paste("has no header with the columns", toString(wanted)),
      "Give a file of deaths or exposures from the Human Mortality Database, or change `sex`."
    )
  }
  above <- seq_len(top(records)$index)
  place <- hmd_place(vapply(records[above], paste, "", collapse = " "), content, file)
  header <- records[[length(above)]]
  body <- list(file = file, lines = input$line[-above], line_offset = 0L)
  records <- records[-above]
  if (!length(records)) stop_file(file, "has no rows", "Download it again.")
  widths <- lengths(records)
  refuse_hmd_rows(widths > length(header) | (aligned & widths < length(header)), body)
  columns <- lapply(wanted, function(name) {
    clean_text(vapply(records, `[`, "", locate_column(name, header, "sex")))
  })
  if (isTRUE(input$open_end) && ends_early(records, header)) {
    stop_truncated(file, c(body, list(rows = length(records))))
  }
  c(list(place = place), parse_hmd_columns(rlang::set_names(columns, wanted), body, reading))
}

#' @param records List of character vectors, the first rows of a file.
#' @inheritParams read_hmd_file
#' @return `NULL`, invisibly, unless one is the header of a life table.
#' @noRd
check_not_life_table <- function(records, file) {
  if (any(vapply(records, function(row) all(c("q", "lx") %in% standard_column(row)), NA))) {
    stop_file(
      file, "is a life table, and holds neither deaths nor exposures",
      "Read it with `read_rate_table()`."
    )
  }
}

#' @param titles Character vector, the lines down to the header.
#' @inheritParams read_hmd_file
#' @return String, the country in the database's own title; `NULL` if that title is gone.
#' @noRd
hmd_place <- function(titles, content, file) {
  title <- grep("\\((period|cohort)|last modified:", fold_text(titles), value = TRUE)[1L]
  if (is.na(title)) {
    return(NULL)
  }
  if (!grepl(tolower(content), title, fixed = TRUE) || grepl("cohort", title, fixed = TRUE)) {
    stop_file(
      file, sprintf('is not a period file of the Human Mortality Database titled "%s"', content),
      "Give the deaths, then the exposures, both by calendar year."
    )
  }
  letters_and_digits(sub(paste0(tolower(content), ".*"), "", title))
}

#' @param records List of character vectors, the rows of a file that has no final line end.
#' @param header Character vector, its header.
#' @return Flag: the last row lacks a field, or its last number has fewer decimals than all others.
#' @noRd
ends_early <- function(records, header) {
  last <- vapply(records, `[`, "", length(header))
  decimals <- nchar(sub("^[^.,]*", "", last[!last %in% "."]))
  others <- unique(decimals[-length(decimals)])
  is.na(last[length(last)]) || (length(others) == 1L && isTRUE(decimals[length(decimals)] < others))
}

#' @param faulty Logical vector, a value per row.
#' @param body Named list: the `file`, and the `lines` of its rows.
#' @param problem String.
#' @return `NULL`, invisibly, if no row is faulty.
#' @noRd
refuse_hmd_rows <- function(faulty, body, problem = "a row that cannot be read") {
  if (any(faulty)) {
    stop_file(
      body$file, sprintf("has %s on line %d", problem, body$lines[faulty][1L]),
      "Each line holds one year, an age or a band, and its counts. Use a 1x1 or a 5x1 file."
    )
  }
}

#' @param columns Named list of character vectors: years, ages, then the counts of each sex.
#' @inheritParams refuse_hmd_rows
#' @inheritParams read_hmd_file
#' @return Named list of vectors: `year`, `age`, `width`, and the counts.
#' @noRd
parse_hmd_columns <- function(columns, body, reading) {
  years <- sub("[.,]0+$", "", columns$Year)
  ages <- gsub(" |[.,]0+$", "", columns$Age)
  refuse_hmd_rows(!grepl("^\\d{4}$", years) | !grepl("^\\d{1,3}(\\+|-\\d{1,3})?$", ages), body)
  text <- lapply(columns[-(1:2)], function(x) replace(x, tolower(x) %in% missing_words, NA))
  counts <- parse_numbers(text, reading)$numbers
  for (sex in names(text)) {
    refuse_hmd_rows(!is.na(text[[sex]]) & (is.na(counts[[sex]]) | counts[[sex]] < 0), body)
  }
  year <- as.integer(years)
  age <- as.integer(sub("[-+].*", "", ages))
  width <- as.integer(sub(".*[-+]", "", ages)) - age + 1L
  refuse_hmd_rows(
    duplicated(1000L * year + age) | width %in% -999:0, body, "a repeated cell or a reversed band"
  )
  c(list(year = year, age = age, width = width), counts)
}
