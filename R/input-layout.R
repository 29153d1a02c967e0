# The layout of text: delimited, aligned under a header, or in the widths that the user gives.

# Aligned text is read by eye, and no eye follows more.
max_aligned_columns <- 2000L

#' Find the header of text, and how its lines are cut
#'
#' @inheritParams find_layout
#' @param widths Named numeric vector from `check_widths()`, or `NULL`.
#' @return Named list as from `find_layout()`; for printed text also with a `printout`.
#' @noRd
text_layout <- function(bytes, file, wanted = character(), sep = NULL, widths = NULL,
                        whole = TRUE) {
  if (identical(bytes[text_start(bytes) + 1:5], charToRaw("<?xml"))) {
    stop_file(file, "is XML, from which records cannot be read", "Get the data as CSV.")
  }
  if (!is.null(widths)) {
    return(given_layout(read_page(bytes, whole), file, wanted, widths))
  }
  layout <- find_layout(bytes, file, wanted, sep, whole)
  below <- slice_bytes_cpp(bytes, layout$end, min(layout$end + 1000, length(bytes)))
  below <- sub("(?s)[\r\n].*", "", rawToChar(below), perl = TRUE, useBytes = TRUE)
  ruled <- is_rule(below)
  complete <- layout$matched == length(unique(fold_text(wanted))) && length(layout$names) > 1L
  # SQL*Plus pads with tabs, which its rule gives away.
  padded <- all(ruled, layout$sep == "\t", !grepl("\t", below, useBytes = TRUE))
  settled <- any(!is.null(sep), complete & !padded)
  if (settled && !ruled) {
    return(layout)
  }
  page <- read_page(bytes, whole)
  aligned <- if (!settled) find_aligned(page, wanted, layout$matched - complete)
  if (!is.null(aligned) && (aligned$matched > 0L || length(layout$names) == 1L)) {
    return(checked_layout(aligned, bytes, file, wanted, whole))
  }
  if (!settled && !layout$matched) check_has_header(page, file, wanted, layout$line)
  if (ruled) layout$printout <- new_printout(page, which(page$number == layout$line))
  layout
}

#' @param aligned Named list from `find_aligned()`.
#' @inheritParams find_layout
#' @return A layout, unless it is in doubt.
#' @noRd
checked_layout <- function(aligned, bytes, file, wanted, whole) {
  if (!is.null(aligned$moved)) stop_moved(file, aligned$moved)
  if (!is.null(aligned$doubt)) {
    problem <- 'is fixed-width text in which the end of column "%s" is in doubt'
    stop_file(file, sprintf(problem, aligned$doubt), widths_remedy(wanted), "ambiguous")
  }
  if (isTRUE(aligned$spaced)) find_layout(bytes, file, wanted, " ", whole) else aligned
}

#' @inheritParams new_printout
#' @inheritParams find_layout
#' @param line Integer, the number of the line that would be taken for the header.
#' @return `NULL`, invisibly, unless that line is a record of fixed width.
#' @noRd
check_has_header <- function(page, file, wanted, line) {
  lines <- page$lines
  even <- mean(nchar(lines) == stats::median(nchar(lines))) > 0.9 || mean(grepl("  ", lines)) > 0.5
  separated <- mean(grepl("[;\t|]|,.*,.*,", lines)) > 0.5
  if (length(wanted) && isTRUE(even && !separated) &&
    any(grepl("([0-9].?){4}", lines[page$number == line], perl = TRUE))) {
    stop_file(
      file, paste("seems to be fixed-width text with no header that names", toString(wanted)),
      widths_remedy(wanted), "column"
    )
  }
}

#' @inheritParams new_printout
#' @inheritParams find_layout
#' @return List of integer vectors, the lines that may be the header, the likeliest first.
#' @noRd
header_candidates <- function(page, wanted) {
  top <- utils::head(page$lines, header_search)
  top[nchar(top, "bytes") > 50L * max_aligned_columns] <- ""
  words <- find_words_cpp(top, 0L)
  folded <- fold_text(words$text)
  parts <- unique(unlist(strsplit(fold_text(c(wanted, gsub("_", "_ ", wanted))), " ")))
  hits <- folded %in% parts & !duplicated(paste(words$line, folded))
  score <- tabulate(words$line[hits], length(top)) + 0.5 * is_rule(c(top[-1L], ""))
  score[duplicated(gsub("[ \t0-9]", "", top, perl = TRUE)) | is_rule(top)] <- -1
  best <- utils::head(order(-score), max(min(sum(score > 0), 3L), 1L))
  # Names may be stacked on two or three lines.
  stacks <- lapply(list(-1:0, 0:1, -2:0, -1:1, 0:2), `+`, best[1L])
  plain <- which(!is_rule(top) & !grepl("[0-9]{4}", top, perl = TRUE) & nzchar(top))
  stacked <- function(stack) all(stack %in% plain) && all(diff(page$number[stack]) == 1L)
  c(as.list(best[nzchar(top[best])]), Filter(stacked, stacks))
}

#' @inheritParams header_candidates
#' @param least Integer, how many of `wanted` have been found another way.
#' @return The layout whose names have `matched` the most of `wanted`, as from `aligned_layout()`;
#'   `NULL` if none does better than `least`.
#' @noRd
find_aligned <- function(page, wanted, least) {
  wanted <- unique(fold_text(wanted))
  best <- NULL
  most <- if (least > 0L) least else -0.25
  for (header in if (length(page$lines)) header_candidates(page, wanted)) {
    layout <- aligned_layout(page, header, wanted)
    if (length(layout$names) < 2L) next
    layout$matched <- sum(wanted %in% fold_text(layout$names))
    # Names that are all wrong are still worth listing, but not if they are a record's values.
    if (!layout$matched && any(grepl("^[-0-9/.,]{4}|[0-9]{6}", layout$names))) next
    score <- layout$matched - 0.5 * !is.null(layout$doubt)
    if (score > most) {
      best <- layout
      most <- score
    }
    if (most == length(wanted)) break
  }
  best
}

#' @inheritParams new_printout
#' @param wanted Character vector of folded names.
#' @return Named list: a layout from `printed_layout()`; or only the `names`, with the one in
#'   `doubt`, the line where they `moved`, or the flag `spaced`: single spaces part the fields.
#' @noRd
aligned_layout <- function(page, header, wanted) {
  body <- page_body(page, header)
  titles <- page$lines[header]
  measure <- best_measure(c(titles, body$lines))
  heads <- find_words_cpp(titles, measure)
  slots <- header_slots(heads, page$lines[max(header) + 1L], wanted)
  if (length(slots$from) > max_aligned_columns) {
    return(NULL)
  }
  names <- column_names(heads, slots$from[-1L][!slots$joined %in% TRUE])
  simple <- !any(length(header) > 1L, slots$joined, slots$ruled, na.rm = TRUE)
  if (simple && is_spaced(titles, body$lines)) {
    return(list(names = gsub('"', "", names, fixed = TRUE), spaced = TRUE))
  }
  gaps <- find_gaps(slots, typical_words(find_words_cpp(body$lines, measure)))
  failed <- is.null(gaps$cover) || !is.na(body$moved)
  blanks <- if (failed) blanks_between(body$lines, length(names))
  if (length(blanks)) {
    return(printed_layout(page, header, names, "words", length = blanks))
  }
  if (!is.na(body$moved)) {
    return(list(names = names, moved = body$moved))
  }
  if (is.null(gaps$cover)) {
    before <- sum(!slots$joined[seq_len(gaps$after - 1L)] %in% TRUE)
    return(list(names = names, doubt = names[before + 1L]))
  }
  gaps <- join_overhangs(gaps, slots)
  printed_layout(page, header, column_names(heads, gaps$to), "gaps", gaps$from, gaps$to, measure)
}

#' @param heads Named list from `find_words_cpp()`, the header.
#' @param below String, the next line; or `NA`.
#' @inheritParams aligned_layout
#' @return Named list of slots, as `find_gaps()` takes them, and whether they are `ruled`.
#' @noRd
header_slots <- function(heads, below, wanted) {
  if (is_rule(below)) {
    rule <- find_words_cpp(gsub("[+|]", " ", below), 0L)
    slot <- findInterval(heads$from, rule$from)
    if (length(rule$from) > 1L && all(slot > 0L) && all(heads$to <= rule$to[slot])) {
      return(c(rule[c("from", "to")], list(joined = logical(length(rule$to) - 1L), ruled = TRUE)))
    }
  }
  slots <- marked_runs(word_cover(heads, max(heads$to)) > 0L)
  count <- length(slots$from)
  apart <- c(TRUE, slots$from[-1L] - slots$to[-count] > 1L, TRUE)
  joined <- rep(NA, count + 1L)
  text <- column_names(heads, slots$from[-1L])
  slots$small <- grepl("^[a-z]", text, perl = TRUE)
  text <- fold_text(text)
  names <- strsplit(wanted, " ", fixed = TRUE)
  for (name in names[order(-lengths(names))]) {
    more <- seq_along(name)[-1L] - 1L
    fits <- function(k) {
      identical(text[k + c(0L, more)], name) &&
        !any(apart[k + more], joined[k + c(0L, length(name))] %in% TRUE)
    }
    # "Status" is the one that stands alone, if there is also a "Smoker status".
    found <- Filter(fits, which(text == name[1L]))
    k <- found[which.max(apart[found] + apart[found + length(name)])]
    if (length(k)) joined[k + 0:length(name)] <- c(FALSE, more > 0L, FALSE)
  }
  c(slots, list(joined = joined[-c(1L, count + 1L)], ruled = FALSE))
}

#' @inheritParams header_slots
#' @param starts Integer vector, the places before each column but the first.
#' @return Character vector, the words over each column, line by line.
#' @noRd
column_names <- function(heads, starts) {
  column <- factor(findInterval(heads$from, starts), 0:length(starts))
  # SAS breaks a long name after an underscore.
  names <- vapply(split(heads$text, column), paste, "", collapse = " ", USE.NAMES = FALSE)
  if (max(heads$line) > 1L) gsub("_ ", "_", names, fixed = TRUE) else names
}

#' @param header String.
#' @param lines Character vector, the records.
#' @return Flag: one space stands between all fields, which may be quoted.
#' @noRd
is_spaced <- function(header, lines) {
  spaces <- nchar(gsub('"[^"]*"|[^ ]', "", c(header, lines), perl = TRUE))
  !grepl("^ |  |\t", header) && all(spaces == spaces[1L])
}

#' @inheritParams is_spaced
#' @param count Integer, the number of names.
#' @return Integer, 1 or 2: the least blanks by which nearly every line falls into that many fields,
#'   wherever they stand; empty if neither does.
#' @noRd
blanks_between <- function(lines, count) {
  fits <- vapply(c("[ \t]+", "[ \t]{2,}|\t"), function(gap) {
    mean(lengths(strsplit(trimws(lines), gap, perl = TRUE)) == count)
  }, 0)
  unname(which.max(fits)[max(fits) >= 0.95])
}
