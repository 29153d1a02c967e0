# The package speaks English, and a report is translated as a whole. inst/report/<language>.tsv
# pairs each English sentence with its translation. In both, `{a}` marks a part that is translated
# in its turn, and `{A}` one that comes from the data and stays as it is.

report_languages <- c(en = "en", english = "en", fr = "fr", french = "fr")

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
    phrases <- unique(text)
    translated <- vapply(phrases, function(phrase) {
      found <- translate_phrase(phrase, catalogue)
      if (is.na(found)) rlang::signal(phrase, "lexigrad_untranslated")
      if (is.na(found)) phrase else found
    }, "", USE.NAMES = FALSE)
    translated[match(text, phrases)]
  }
}

#' @param language String.
#' @return Named list with an element per entry, the most specific first: the `english` and its
#'   `translation`, and the English's `pattern`, `marks` and longest fixed part, its `clue`.
#' @noRd
read_catalogue <- function(language) {
  file <- system.file("report", paste0(language, ".tsv"), package = "lexigrad", mustWork = TRUE)
  lines <- grep("^(#|$)", readLines(file, encoding = "UTF-8"), value = TRUE, invert = TRUE)
  lines <- lines[order(-nchar(gsub("[{].[}]|\t.*", "", lines)))]
  english <- sub("\t.*", "", lines)
  mark <- "[{][[:alpha:]][}]"
  list(
    english = english, translation = sub(".*\t", "", lines),
    pattern = paste0("^\\Q", gsub(mark, "\\\\E(.+?)\\\\Q", english), "\\E$"),
    marks = regmatches(english, gregexpr(mark, english)),
    clue = vapply(strsplit(english, mark), function(parts) parts[which.max(nchar(parts))], "")
  )
}

#' @param phrase String.
#' @param catalogue Named list from `read_catalogue()`.
#' @return String; `NA` unless all of it could be translated.
#' @noRd
translate_phrase <- function(phrase, catalogue) {
  if (is.na(phrase) || !validUTF8(phrase) || grepl('^"[^"]*"$', phrase)) {
    return(phrase)
  }
  if (!grepl("[[:alpha:]]", gsub("[0-9]e[-+]", "", phrase))) {
    return(continental_numbers(phrase))
  }
  exact <- match(phrase, catalogue$english)
  if (!is.na(exact)) {
    return(catalogue$translation[exact])
  }
  open <- which(lengths(catalogue$marks) > 0L)
  for (entry in open[vapply(catalogue$clue[open], grepl, NA, phrase, fixed = TRUE)]) {
    found <- apply_entry(phrase, entry, catalogue)
    if (!is.na(found)) {
      return(found)
    }
  }
  translate_series(phrase, catalogue)
}

#' @inheritParams translate_phrase
#' @param entry Integer, a place in the catalogue.
#' @return String; `NA` if the entry does not suit.
#' @noRd
apply_entry <- function(phrase, entry, catalogue) {
  values <- regmatches(phrase, regexec(catalogue$pattern[entry], phrase, perl = TRUE))[[1L]][-1L]
  marks <- catalogue$marks[[entry]]
  if (!length(values)) {
    return(NA_character_)
  }
  for (k in which(marks == tolower(marks))) {
    values[k] <- translate_phrase(values[k], catalogue)
    if (is.na(values[k])) {
      return(NA_character_)
    }
  }
  result <- catalogue$translation[entry]
  places <- gregexpr("[{][[:alpha:]][}]", result)
  regmatches(result, places) <- list(values[match(regmatches(result, places)[[1L]], marks)])
  result
}

#' @inheritParams translate_phrase
#' @return String, several sentences or a list translated part by part; or `NA`.
#' @noRd
translate_series <- function(phrase, catalogue) {
  separators <- c(" " = "(?<=[.]) (?=[[:upper:]])", "; " = "; ", ", " = ", (?![^(]*[)])")
  for (k in seq_along(separators)) {
    parts <- strsplit(phrase, separators[k], perl = TRUE)[[1L]]
    if (length(parts) < 2L) next
    parts <- vapply(parts, translate_phrase, "", catalogue)
    if (!anyNA(parts)) {
      return(paste(parts, collapse = c(" ", "\u00a0; ", ", ")[k]))
    }
  }
  NA_character_
}

#' @param text Character vector of numbers such as "1,234.5%".
#' @return Character vector, with a decimal comma and with spaces that do not break.
#' @noRd
continental_numbers <- function(text) {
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
      names(block$cells)[ours] <- translate(names(block$cells)[ours])
    } else if (!isTRUE(block[["verbatim"]])) {
      block$text <- translate(block$text)
    }
    block
  })
}

#' @param drawing A grob, such as that of a ggplot.
#' @inheritParams translate_blocks
#' @return `drawing`, with all its text translated.
#' @noRd
translate_drawing <- function(drawing, translate) {
  if (inherits(drawing, "text") && is.character(drawing$label)) {
    drawing$label <- translate(drawing$label)
  }
  for (field in intersect(c("grobs", "children"), names(drawing))) {
    for (k in seq_along(drawing[[field]])) {
      drawing[[field]][[k]] <- translate_drawing(drawing[[field]][[k]], translate)
    }
  }
  drawing
}
