# The choice among several tables in one file.

# The most choices that a message lists; its field `choices` has them all.
max_listed_parts <- 60L

#' @param part Any value: the user's number, name or piece of a name; or `NULL`.
#' @param labels Character vector, the name of each part.
#' @param what String that completes "The file holds 3", as "tables" does.
#' @param kind Character vector, the kinds of the error if a choice is needed and none is given.
#' @return Integer, the number of the part that is meant.
#' @noRd
choose_part <- function(part, labels, what = "tables", kind = "file") {
  if (is.null(part)) {
    if (length(labels) == 1L) {
      return(1L)
    }
    stop_choice("The file holds {format_count(length(labels))} {what}.", kind, labels)
  }
  if (!rlang::is_string(part) || !nzchar(trimws(part)) || !validEnc(part)) {
    if (is.numeric(part) && length(part) == 1L && part %in% seq_along(labels)) {
      return(as.integer(part))
    }
    stop_choice(
      "{.arg part} must be a name or a number from 1 to {length(labels)}, not
       {describe_value(part)}.", "argument", labels
    )
  }
  found <- matching_parts(part, labels)
  if (!length(found)) stop_choice("No {.arg part} is named {.val {part}}.", "argument", labels)
  if (length(found) > 1L) {
    stop_choice(
      "{.arg part} is {.val {part}}, which fits {length(found)} names.", "argument", labels, found
    )
  }
  found
}

#' A piece is whole words, so that "male" is not found in "Female", nor "1" in "2010"
#'
#' @inheritParams choose_part
#' @return Integer vector, the labels that are `part`; failing that, those that hold it.
#' @noRd
matching_parts <- function(part, labels) {
  words <- function(text) {
    gsub("[\\s\\p{P}\\p{Z}]+", " ", paste("", tolower(enc2utf8(text)), ""), perl = TRUE)
  }
  wanted <- words(part)
  names <- words(labels)
  fits <- list(labels == part, names == wanted, grepl(wanted, names, fixed = TRUE))
  unlist(utils::head(Filter(length, lapply(fits, which)), 1L))
}

#' @param problem String, the first line of the message, in cli's markup.
#' @inheritParams choose_part
#' @inheritParams stop_lexi
#' @param shown Integer vector, the parts to list.
#' @return Does not return. The error has the field `choices`, all of `labels`.
#' @noRd
stop_choice <- function(problem, kind, labels, shown = seq_along(labels),
                        .envir = parent.frame()) {
  listed <- utils::head(shown, max_listed_parts)
  items <- sprintf("%d: %s", listed, strtrim(labels[listed], 400L))
  more <- format_count(length(shown) - length(listed))
  message <- c(
    problem,
    i = "Pick one with {.arg part}, by its number, its name or some words of it:",
    rlang::set_names(sprintf("{items[%d]}", seq_along(items)), " "),
    " " = if (more != "0") "and {more} more, in the error's {.field choices}."
  )
  values <- rlang::env(.envir, items = items, more = more)
  stop_lexi(message, kind, choices = labels, .envir = values)
}
