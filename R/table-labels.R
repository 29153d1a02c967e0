# Files hold strata as text, with the name of a type from which they are restored.
label_readers <- list(
  ordered = function(text) factor(text, unique(text), ordered = TRUE),
  factor = function(text) factor(text, unique(text)),
  Date = function(text) as.Date(text, "%Y-%m-%d"),
  logical = as.logical, integer = as.integer, numeric = as.numeric, character = identity
)

#' @param column Vector or factor, a stratum.
#' @return String among `names(label_readers)`.
#' @noRd
label_type <- function(column) {
  intersect(c(class(column), "character"), names(label_readers))[1L]
}

#' @param column Vector or factor, a stratum.
#' @return Character vector in UTF-8, whatever the user's options.
#' @noRd
label_text <- function(column) {
  text <- if (label_type(column) == "numeric") sprintf("%.15g", column) else as.character(column)
  enc2utf8(replace(text, is.na(column), NA))
}

#' @param text Character vector from `label_text()`.
#' @param type String from `label_type()`, as a file gives it.
#' @param name String, the stratum.
#' @return Vector or factor, whose levels are in the order of the rows, as a table's are.
#' @noRd
restore_labels <- function(text, type, name) {
  reader <- match(tolower(type), tolower(names(label_readers)))
  labels <- if (!is.na(reader)) suppressWarnings(label_readers[[reader]](text))
  if (is.null(labels) || any(is.na(labels) & !is.na(text))) {
    stop_faulty("The labels of {.val {name}} are not of their declared type, {.val {type}}.")
  }
  labels
}

#' @param text Character vector.
#' @return `text`, with an apostrophe before what a spreadsheet would run, or a reader would lose.
#' @noRd
guard_text <- function(text) {
  risky <- grepl("^([-=+@'[:space:]]|$)", text)
  replace(text, risky, paste0("'", text[risky]))
}

#' @param text Character vector from `guard_text()`.
#' @return Character vector, as it was before.
#' @noRd
unguard_text <- function(text) {
  sub("^'", "", text)
}

#' @param text Character vector.
#' @return Character vector of plain words: percent-encoded, with `*` for `NA`.
#' @noRd
encode_field <- function(text) {
  replace(utils::URLencode(enc2utf8(text), reserved = TRUE, repeated = TRUE), is.na(text), "*")
}

#' @param text Character vector from `encode_field()`, as a file gives it.
#' @return Character vector in UTF-8; `NULL` if that function could not have written it.
#' @noRd
decode_field <- function(text) {
  if (any(grepl("[^-.~*%\\w]|%(?![[:xdigit:]]{2})|%00", text, perl = TRUE))) {
    return(NULL)
  }
  escaped <- grepl("%", text, fixed = TRUE)
  decoded <- replace(text, escaped, vapply(text[escaped], utils::URLdecode, ""))
  Encoding(decoded) <- "UTF-8"
  if (all(validUTF8(decoded))) replace(decoded, text == "*", NA)
}

#' @param problem Character vector of cli bullets that name the line or the element at fault.
#' @param .envir Environment in which `problem` is interpolated.
#' @return Does not return.
#' @noRd
stop_faulty <- function(problem, .envir = parent.frame()) {
  stop_lexi(c(problem, i = "Correct the file, or export it again."), "file", .envir = .envir)
}
