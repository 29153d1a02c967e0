# Several files as one input, so that dates, numbers and types are settled from all of them.

#' @param inputs List of inputs, as `read_input()` describes them, each with some rows.
#' @param labels Character vector, the name of each.
#' @param reading Named list from `reading_options()`.
#' @return An input. Its `lines` are those within each file, or the rows where it has no lines.
#' @noRd
stack_inputs <- function(inputs, labels, reading) {
  rows <- vapply(inputs, function(input) as.integer(input$rows), 0L)
  typed <- vapply(inputs, function(input) !is.null(input$frame), NA)
  columns <- align_columns(lapply(inputs, function(x) as.list(x$frame %||% x$columns)), labels)
  told <- function(field) unique(lapply(inputs, `[[`, field))
  origin <- unique(do.call(c, told("sheet_origin")))
  mark <- if (length(told("likely_decimal")) == 1L) inputs[[1L]]$likely_decimal
  if (length(origin) > 1L) {
    stop_lexi(c(
      "Some of the workbooks count days from 1904, and some do not.",
      i = "Use {.fn open_portfolio}, which reads each file in its own way."
    ), "ambiguous")
  }
  stacked <- list(
    rows = sum(rows), likely_decimal = mark, sheet_origin = origin,
    lines = unlist(Map(function(input, count) {
      lines <- input_lines(input, seq_len(count))
      if (anyNA(lines)) seq_len(count) else lines
    }, inputs, rows)),
    misfits = stack_frames(Map(function(input, before) {
      if (NROW(input$misfits)) replace(input$misfits, "row", list(input$misfits$row + before))
    }, inputs, cumsum(rows) - rows))
  )
  if (!NROW(stacked$misfits)) stacked$misfits <- NULL
  if (all(typed)) {
    stacked$frame <- new_frame(lapply(columns, stack_typed, rows, reading$tz))
  } else {
    decimal <- if (any(typed)) reading$decimal %||% written_decimal(inputs[!typed])
    stacked$columns <- lapply(columns, stack_coded, rows, typed, reading$tz, decimal %||% ".")
  }
  stacked
}

#' @inheritParams stack_inputs
#' @return String, the decimal mark that the first values of their text show; or `NULL`.
#' @noRd
written_decimal <- function(inputs) {
  text <- unlist(lapply(inputs, function(input) lapply(input$columns, first_values)))
  shown_decimal(under_both_marks(unique(text)))
}

#' @param files List of named lists, the columns of each file.
#' @inheritParams stack_inputs
#' @return Named list with, for each column, a list of what each file has of it, or `NULL`.
#' @noRd
align_columns <- function(files, labels) {
  keys <- lapply(files, function(columns) make.unique(fold_text(names(columns)), "\r"))
  first <- !duplicated(unlist(keys))
  names <- unlist(lapply(files, names), use.names = FALSE)[first]
  places <- lapply(keys, match, x = unlist(keys)[first])
  lacking <- lapply(places, function(place) names[is.na(place) & nzchar(names)])
  if (any(lengths(lacking))) {
    absent <- unique(unlist(lacking))
    inform_lexi(c(
      "Some files lack {first_few(absent)}, so their rows have missing values there.",
      i = "They are {first_few(labels[lengths(lacking) > 0L])}."
    ), "column")
  }
  rlang::set_names(lapply(seq_along(names), function(k) {
    Map(function(columns, place) if (!is.na(place[k])) columns[[place[k]]], files, places)
  }), names)
}

#' @param pieces List of vectors, or `NULL` where a file lacks the column.
#' @param rows Integer vector, the rows of each file.
#' @inheritParams exact_text
#' @return Vector; text if the pieces are of different kinds.
#' @noRd
stack_typed <- function(pieces, rows, tz = NULL) {
  empty <- vapply(pieces, function(x) all(is.na(x)), NA)
  kinds <- unique(lapply(pieces[!empty], function(x) {
    c(sub("integer", "numeric", class(x)), attr(x, "tzone"), attr(x, "labels"))
  }))
  if (length(kinds) > 1L) pieces[!empty] <- lapply(pieces[!empty], exact_text, tz)
  model <- Find(Negate(is.null), c(pieces[!empty], pieces))
  pieces[empty] <- lapply(rows[empty], function(count) model[rep(NA_integer_, count)])
  stack_frames(lapply(pieces, function(x) new_frame(list(x = x))))$x
}

#' @param typed Logical vector: the piece is a vector, and not a coded column.
#' @inheritParams stack_typed
#' @param decimal String, the mark with which to write their numbers.
#' @return Coded column.
#' @noRd
stack_coded <- function(pieces, rows, typed, tz, decimal) {
  pieces <- Map(function(x, count, is_typed) {
    if (is.null(x)) {
      return(list(values = "", codes = rep(1L, count)))
    }
    if (!is_typed) {
      return(x)
    }
    x <- plain_column(x)
    text <- exact_text(x, tz)
    as_coded(if (is.double(x) && !is.object(x)) chartr(".", decimal, text) else text)
  }, pieces, rows, typed)
  values <- lapply(pieces, function(x) replace(x$values, is.na(x$values), ""))
  distinct <- unique(unlist(values))
  places <- split(match(unlist(values), distinct), rep(seq_along(values), lengths(values)))
  list(values = distinct, codes = unlist(Map(by_row, pieces, places), use.names = FALSE))
}

#' @param x Vector.
#' @param tz String, the time zone in which date-times fall on their day; or `NULL` for their own.
#' @return Character vector that reads back as the same numbers, days or labels.
#' @noRd
exact_text <- function(x, tz = NULL) {
  text <- if (inherits(x, c("Date", "POSIXct"))) {
    format(x, "%Y-%m-%d", tz = tz %||% attr(x, "tzone")[1L] %||% "UTC")
  } else if (inherits(x, "haven_labelled")) {
    exact_text(plain_column(x))
  } else if (is.double(x) && !is.object(x)) {
    number_text(x)
  } else {
    as.character(x)
  }
  replace(text, is.na(x), NA)
}
