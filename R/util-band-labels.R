# Labels of bands, as people, statistical offices and cut() write them. An axis counts whole units,
# so a label is the set of whole numbers that it names.

# Each form has the numbers `a` and perhaps `b`, and says what to add to each to get the first value
# and the one after the last. `NA` is an end that the label leaves open.
band_forms <- list(
  single = list("^(A)$", 0, 1),
  range = list(
    "^(?:from|de|da|von|van)? ?(A) ?(?:-+|to|through|thru|\\.\\.+|[_:a~/]|bis|t/m) ?(B)$", 0, 1
  ),
  short_of = list(
    "^(?:de|von)? ?(A) ?(?:- ?<|(?:to|and) (?:under|less than)|bis unter|a moins de|tot) ?(B)$",
    0, 0
  ),
  closed_open = list("^\\[(A)[,;] ?(B)[)[]$", 0, 0),
  closed_closed = list("^\\[(A)[,;] ?(B)\\]$", 0, 1),
  open_closed = list("^[(\\]](A)[,;] ?(B)\\]$", 1, 1),
  below = list(
    "^(?:<|under|below|less than|lt|moins d[e']|unter|meno(?:s|r|res)? d[ei]|jonger dan) ?()(B)$",
    NA, 0
  ),
  up_to = list("^(?:<=|up to|le|bis|fino a|hasta|jusqu'a) ?()(B)$", NA, 1),
  and_below = list("^()(B) (?:and|or|&|et|ou) (?:under|below|less|younger|moins)$", NA, 1),
  at_least = list("^(?:>=|ge|ab) ?(A)()$", 0, NA),
  and_above = list(paste0(
    "^(?:de )?(A) ?(?:\\++|[-~]|\u4ee5\u4e0a|",
    "(?:and|or|&|et|ou|und|oder|[eoi]|en|of|och|og|eller)? ?",
    "(?:over|above|more|older|up(?:wards?)?|plus|\\+|mehr|a?e?lter|mas|mais|piu|oltre|ouder|meer|",
    "aldre|eldre|derover|wiecej))()$"
  ), 0, NA),
  above = list("^(?:>|over|above|more than|gt|plus de|mas de|uber) ?(A)()$", 1, NA)
)

#' @param labels Character vector.
#' @return Character vector in lower case and ASCII, without the words that name the axis.
#' @noRd
bare_band_labels <- function(labels) {
  text <- sub("^age(?=[lg][te][0-9])", "", plain_words(labels), perl = TRUE)
  # Web pages leave their entities in what they export, and footnotes their stars.
  signs <- c(
    "\u2264|\u2266|&le;", "\u2265|\u2267|&ge;", "&lt;", "&gt;", "&nbsp;", "\u2019", "[*\u2020]+$"
  )
  plain <- c("<=", ">=", "<", ">", " ", "'", "")
  for (k in seq_along(signs)) text <- gsub(signs[k], plain[k], text, perl = TRUE)
  words <- whole_words(
    "age[sd]?|years?( old| of age)?|yrs?|y|an(?:s|os?|n[oi])?|jahr(en?)?|jaar|ar|lata?|rok"
  )
  trimws(gsub("\\s+", " ", gsub(paste0(words, "_?|[\u6b73\u5e74]"), " ", text, perl = TRUE)))
}

#' @param labels Character vector.
#' @return Logical vector: it stands for all values of an axis, or for those that are not known.
#' @noRd
is_total_label <- function(labels) {
  words <- c(
    "total[et]?|totaal|all|alle|tous|todas las edades|ensemble|insgesamt|zusammen|gesamt|sum",
    "unk(nown)?|not (stated|known|specified)|inconnu|non declare|unbekannt|ohne angabe|onbekend",
    "no consta|desconocid[ao]|ignorad[ao]|\u7dcf\u6570|\u4e0d\u8a73"
  )
  grepl(sprintf("^(%s):?$", paste(words, collapse = "|")), bare_band_labels(labels), perl = TRUE)
}

#' @param labels Character vector.
#' @return Named list of vectors: the `form` of each label, a name in `band_forms`; its first value
#'   `from`; and `end`, the value after its last. All are `NA` where it cannot be read.
#' @noRd
match_band_labels <- function(labels) {
  text <- bare_band_labels(labels)
  found <- list(form = NA_character_, from = NA_real_, end = NA_real_)
  found <- lapply(found, rep, length(text))
  number <- "-inf|inf|\\\\d+(?:\\\\.\\\\d+)?(?:e\\\\+\\\\d+)?"
  for (name in names(band_forms)) {
    form <- band_forms[[name]]
    pattern <- gsub("[AB]", number, form[[1L]])
    fits <- which(is.na(found$form) & grepl(pattern, text, perl = TRUE))
    bound <- function(group) as.numeric(sub(pattern, group, text[fits], perl = TRUE))
    last <- if (name == "single") "\\1" else "\\2"
    found$form[fits] <- name
    found$from[fits] <- if (is.na(form[[2L]])) -Inf else bound("\\1") + form[[2L]]
    found$end[fits] <- if (is.na(form[[3L]])) Inf else bound(last) + form[[3L]]
  }
  found
}

#' Read the labels of an axis as bands
#'
#' @param labels Character vector or factor.
#' @param axis String, the axis that they label.
#' @param check Function like `check_rows()`, that names the rows at fault.
#' @return Named list of integer vectors: each cell's first value `from`, and its `width`, `NA` for
#'   an open end.
#' @noRd
read_band_labels <- function(labels, axis, check = check_rows) {
  distinct <- unique(as.character(labels))
  row <- match(as.character(labels), distinct)
  bands <- match_band_labels(distinct)
  # "2010-14" leaves out the century.
  short <- which(bands$form == "range" & bands$from >= 1000 & bands$end <= 100)
  bands$end[short] <- bands$from[short] + (bands$end[short] - bands$from[short]) %% 100
  bands$end <- bands$end - shares_its_bound(bands)
  # "Over 65" after "60-64" leaves no gap.
  bands$from <- bands$from - (bands$form %in% "above" & (bands$from - 1) %in% bands$end)
  if (axis_origins[[axis]] != "calendar") bands$from <- pmax(bands$from, 0)
  width <- bands$end - bands$from
  sound <- is_within(bands$from, 0, 1e9, TRUE, FALSE) &
    (width %in% Inf | is_within(width, 1, 1000, TRUE, FALSE))
  unread <- first_few(dQuote(distinct[!sound], FALSE), 3L)
  check(
    !sound[row], sprintf("`%s` has labels that are no band (%s)", axis, unread),
    'Write whole numbers, as in "60", "60-64", "[60,65)", "<1" or "85+", and drop any totals.'
  )
  tell_right_closed(distinct, bands, axis)
  width[width == Inf] <- NA
  list(from = as.integer(bands$from)[row], width = as.integer(width)[row])
}

#' "60-65" beside "65-70" cannot hold 65; a range that nothing follows is written as the others are
#'
#' @param bands Named list from `match_band_labels()`.
#' @return Logical vector: the label is a range whose second number belongs to the next band.
#' @noRd
shares_its_bound <- function(bands) {
  width <- bands$end - bands$from
  ranges <- bands$form %in% "range" & width > 1
  shared <- ranges & (bands$end - 1) %in% bands$from
  apart <- ranges & bands$end %in% bands$from & !(shared & width == 2)
  ranges & !apart & (shared | sum(shared & !apart) > sum(apart))
}

#' @param labels Character vector of distinct labels.
#' @param bands Named list from `match_band_labels()`.
#' @inheritParams read_band_labels
#' @return `NULL`, invisibly, after a message if exact times would have meant other cells.
#' @noRd
tell_right_closed <- function(labels, bands, axis) {
  first <- match("open_closed", bands$form)
  if (!is.na(first)) {
    inform_lexi(c(
      "{.val {labels[first]}} is read as whole values of {.field {axis}} from {bands$from[first]}.",
      i = "If exact values were cut, and not whole ones, cut them with {.code right = FALSE}."
    ), "bands")
  }
}
