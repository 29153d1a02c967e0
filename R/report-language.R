# The package speaks English, and a report is translated as a whole. inst/report/<language>.tsv
# pairs each English sentence with its translation. In both, `{1}` marks numbers or a date, `{a}` a
# part that is translated in its turn, and `{A}` one that comes from the data and stays as it is.
# In a translation, `(s)` agrees with the number before it.

report_languages <- c(en = "en", english = "en", fr = "fr", french = "fr")
catalogue_mark <- "[{][[:alnum:]][}]"

#' @param language String, a value of `report_languages`.
#' @return Function of a character vector that returns it translated. What the catalogue lacks
#'   stays whole in English, and is signalled by a condition of class `lexigrad_untranslated`.
#' @noRd
translator <- function(language) {
  if (language == "en") {
    return(identity)
  }
  catalogue <- read_catalogue(language)
  function(text) {
    text <- valid_text(text)
    worded <- has_words(text)
    text[!worded] <- french_numbers(text[!worded])
    phrases <- unique(text[worded])
    found <- vapply(phrases, translate_phrase, "", catalogue, USE.NAMES = FALSE)
    for (phrase in phrases[is.na(found)]) rlang::signal(phrase, "lexigrad_untranslated")
    replace(text, worded, ifelse(is.na(found), phrases, found)[match(text[worded], phrases)])
  }
}

#' @param language String.
#' @return Environment. `english` and `translation` are the phrases known so far, and grow. The rest
#'   describes the entries that have marks, the most specific first: their `templates`, their
#'   `marks`, the `pieces` around those, and the `first` and `last` of the pieces.
#' @noRd
read_catalogue <- function(language) {
  file <- system.file("report", paste0(language, ".tsv"), package = "lexigrad", mustWork = TRUE)
  lines <- grep("^(#|$)", readLines(file, encoding = "UTF-8"), value = TRUE, invert = TRUE)
  lines <- lines[order(-nchar(gsub("[{].[}]|\t.*", "", lines)))]
  english <- gsub("\\n", "\n", sub("\t.*", "", lines), fixed = TRUE)
  translation <- french_typography(gsub("\\n", "\n", sub(".*\t", "", lines), fixed = TRUE))
  open <- grepl(catalogue_mark, english)
  places <- gregexpr(catalogue_mark, english[open])
  pieces <- regmatches(english[open], places, invert = TRUE)
  rlang::new_environment(list(
    english = english[!open], translation = translation[!open], templates = translation[open],
    marks = regmatches(english[open], places), pieces = pieces,
    first = vapply(pieces, `[`, "", 1L), last = vapply(pieces, function(x) x[length(x)], "")
  ))
}

#' @param text Character vector.
#' @return Logical vector: it holds more than numbers, dates and punctuation.
#' @noRd
has_words <- function(text) {
  grepl("[A-Za-z\"]", gsub("[0-9]e[-+]|\\b(Inf|NaN|NA)\\b", "", text, perl = TRUE))
}

#' @param phrase String.
#' @param catalogue Environment from `read_catalogue()`.
#' @return String; `NA` unless all of it could be translated.
#' @noRd
translate_phrase <- function(phrase, catalogue) {
  known <- match(phrase, catalogue$english)
  if (!is.na(known)) {
    return(catalogue$translation[known])
  }
  if (!has_words(phrase)) {
    return(french_numbers(phrase))
  }
  found <- translate_sentences(phrase, catalogue)
  for (entry in which(startsWith(phrase, catalogue$first) & endsWith(phrase, catalogue$last))) {
    if (!is.na(found)) break
    marks <- catalogue$marks[[entry]]
    rest <- substring(phrase, nchar(catalogue$first[entry]) + 1L)
    values <- read_marks(rest, marks, catalogue$pieces[[entry]][-1L], catalogue)
    if (length(values)) found <- fill_template(catalogue$templates[entry], marks, values)
  }
  # Failures are kept too, or a long list would be tried in every way that it can be cut.
  catalogue$english <- c(catalogue$english, phrase)
  catalogue$translation <- c(catalogue$translation, found)
  found
}

#' @inheritParams translate_phrase
#' @return String, if `phrase` is several sentences that can each be translated; or `NA`.
#' @noRd
translate_sentences <- function(phrase, catalogue) {
  for (end in setdiff(gregexpr("[.] [A-Z]", phrase, perl = TRUE)[[1L]], -1L)) {
    parts <- substring(phrase, c(1L, end + 2L), c(end, nchar(phrase)))
    parts <- vapply(parts, translate_phrase, "", catalogue)
    if (!anyNA(parts)) {
      return(paste(parts, collapse = " "))
    }
  }
  NA_character_
}

#' Cut text into the values of an entry's marks
#'
#' Every cut is tried, since a name from the data may hold the very words that follow it.
#'
#' @param text String, from the first of `marks` on.
#' @param marks,pieces Character vectors: the marks, and the fixed text after each.
#' @inheritParams translate_phrase
#' @return Character vector, the translated values; `NULL` if the entry does not suit.
#' @noRd
read_marks <- function(text, marks, pieces, catalogue) {
  last <- length(marks) == 1L
  width <- nchar(pieces[1L])
  ends <- if (last) nchar(text) - width + 1L else gregexpr(pieces[1L], text, fixed = TRUE)[[1L]]
  for (end in ends[ends > 0L]) {
    value <- translate_value(substr(text, 1L, end - 1L), marks[1L], catalogue)
    if (is.na(value)) next
    rest <- if (!last) read_marks(substring(text, end + width), marks[-1L], pieces[-1L], catalogue)
    if (last || length(rest)) {
      return(c(value, rest))
    }
  }
  NULL
}

#' @param value,mark Strings.
#' @inheritParams translate_phrase
#' @return String; `NA` if `value` is not what `mark` stands for.
#' @noRd
translate_value <- function(value, mark, catalogue) {
  ends_sentence <- endsWith(value, ".")
  if (substr(mark, 2L, 2L) %in% LETTERS) {
    value
  } else if (!nzchar(value) || (grepl("[0-9]", mark) && (has_words(value) || ends_sentence))) {
    NA_character_
  } else {
    translate_phrase(value, catalogue)
  }
}

#' @param template String, a translation.
#' @param marks,values Character vectors of one length.
#' @return String.
#' @noRd
fill_template <- function(template, marks, values) {
  places <- gregexpr(catalogue_mark, template)
  values <- values[match(regmatches(template, places)[[1L]], marks)]
  pieces <- regmatches(template, places, invert = TRUE)[[1L]]
  single <- c(FALSE, grepl("^[01](,[0-9]+)?$", values))
  pieces[single] <- gsub("(s)", "", pieces[single], fixed = TRUE)
  paste0(gsub("(s)", "s", pieces, fixed = TRUE), c(values, ""), collapse = "")
}

#' @param text Character vector, typed with plain spaces and apostrophes.
#' @return Character vector, with curly apostrophes and with spaces that do not break.
#' @noRd
french_typography <- function(text) {
  text <- gsub(" (?=[:;%\u00bb])|(?<=\u00ab) ", "\u00a0", text, perl = TRUE)
  gsub("'", "\u2019", text, fixed = TRUE)
}

#' @param text Character vector of dates, and of numbers such as "1,234.5%".
#' @return Character vector, with the day first, a decimal comma, and spaces that do not break.
#' @noRd
french_numbers <- function(text) {
  text <- sub("^([0-9]{4})-([0-9]{2})-([0-9]{2})$", "\\3/\\2/\\1", text)
  text <- sub("^([0-9]{4})-([0-9]{2})$", "\\2/\\1", text)
  fractions <- grepl("[0-9][.][0-9]", text)
  text[fractions] <- gsub(", ", "\u00a0; ", text[fractions], fixed = TRUE)
  text <- gsub("(?<=[0-9]),(?=[0-9]{3})", "\u00a0", text, perl = TRUE)
  text <- gsub("(?<=[0-9])[.](?=[0-9])", ",", text, perl = TRUE)
  gsub("(?<=[0-9])%", "\u00a0%", text, perl = TRUE)
}

#' @param blocks List of blocks.
#' @param translate Function from `translator()`.
#' @return `blocks`, translated but for what is marked verbatim.
#' @noRd
translate_blocks <- function(blocks, translate) {
  lapply(blocks, function(block) {
    if (block$kind == "table") {
      ours <- !block$verbatim
      block$cells[ours] <- lapply(block$cells[ours], translate)
      ours <- ours | names(block$cells) %in% block$named
      names(block$cells)[ours] <- translate(names(block$cells)[ours])
    } else if (block$kind != "figure" && !block$verbatim) {
      block$text <- translate(block$text)
    }
    block
  })
}
