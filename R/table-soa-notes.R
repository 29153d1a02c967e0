# What the Society of Actuaries' files say of themselves, and what their reader has to tell.

#' @param texts Character vector.
#' @param pattern String, a Perl expression in any case.
#' @return Flag: one of them has it.
#' @noRd
says <- function(texts, pattern) {
  any(grepl(pattern, texts, ignore.case = TRUE, perl = TRUE))
}

#' @inheritParams says
#' @return Character vector, the groups of the first match; empty if there is none.
#' @noRd
said <- function(texts, pattern) {
  text <- texts[grepl(pattern, texts, ignore.case = TRUE, perl = TRUE)]
  if (!length(text)) {
    return(character())
  }
  regmatches(text, regexec(pattern, text, ignore.case = TRUE, perl = TRUE))[[1L]][-1L]
}

#' Keep something to tell, in case this grid is among those that are read
#'
#' @param grid Named list from `soa_grid()`.
#' @param type String, `"warning"` or `"message"`.
#' @param kind String, as for `warn_lexi()`.
#' @param text Character vector of bullets, in plain text.
#' @return `grid`.
#' @noRd
with_note <- function(grid, type, kind, text) {
  grid$notes <- c(grid[["notes"]], list(list(type = type, kind = kind, text = text)))
  grid
}

#' @param grids List of named lists from `soa_grid()`.
#' @return `NULL`, invisibly, after telling each of their notes once.
#' @noRd
tell_notes <- function(grids) {
  for (note in unique(unlist(lapply(grids, `[[`, "notes"), recursive = FALSE))) {
    tell <- if (note$type == "warning") warn_lexi else inform_lexi
    bullets <- sprintf("{note$text[[%d]]}", seq_along(note$text))
    tell(rlang::set_names(bullets, rlang::names2(note$text)), note$kind)
  }
}
