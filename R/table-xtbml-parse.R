# XML, parsed safely and within bounds of time and memory.

# Limits on XML once its cells are folded: the parser's memory grows with the tags and attributes,
# and its time with the square of the attributes of one tag.
max_xml_marks <- 5e5
max_xml_attributes <- 100L
max_xml_depth <- 256L

# A character that XML allows and no table needs, which parts fields within one text.
field_mark <- "\177"

# Patterns for an attribute, and to pass over comments, CDATA and instructions, even unclosed ones.
xml_attribute <- "[^\\s<>=/]++\\s*+=\\s*+(?:\"[^\"<]*+\"|'[^'<]*+')"
xml_skipped <- paste0(sprintf(
  "%s(?:[^%s]++|%2$s(?!%s))*+(?:%2$s%3$s|\\z)(*SKIP)(*FAIL)|",
  c("<!--", "<!\\[CDATA\\[", "<\\?"), c("\\-", "\\]", "\\?"), c("->", "\\]>", ">")
), collapse = "")

#' Parse XML that can refer to nothing outside itself
#'
#' Entities can only be declared in a document type, so refusing that rules out both expansion and
#' any reading of other files or of the network.
#'
#' @param text String in UTF-8, the whole file.
#' @return An `xml_document`.
#' @noRd
parse_plain_xml <- function(text) {
  need_package("xml2", "read XTbML files")
  declared <- regexpr("<!(DOCTYPE|ENTITY)", text, ignore.case = TRUE, perl = TRUE)
  if (declared > 0L) {
    line <- line_at(charToRaw(substr(text, 1L, declared)), Inf)
    stop_lexi(c(
      "Line {line} declares a DOCTYPE or an entity, which is never read.",
      i = "XTbML needs neither: remove the declaration."
    ), "file")
  }
  # The text is already decoded, so the encoding that it declares no longer holds.
  bytes <- fold_cells(sub("^\\s*+<[?]xml\\s[^>]*+>", "", text, perl = TRUE, useBytes = TRUE))
  # Each of the parser's warnings is slow, and a file could earn one for every tag.
  warnings <- 0L
  count <- function(warning) {
    warnings <<- warnings + 1L
    if (warnings > 1000L) stop(conditionMessage(warning))
    invokeRestart("muffleWarning")
  }
  # Its own limits refuse some sound files of over 10 MB, so those of fold_cells() replace them.
  options <- c("NONET", "HUGE")
  tryCatch(
    withCallingHandlers(xml2::read_xml(bytes, "UTF-8", options = options), warning = count),
    error = function(error) stop_faulty("The XML is not well formed: {conditionMessage(error)}")
  )
}

#' Turn each `<Y t="60">0.1</Y>` into text, with a `field_mark` around its label and its value
#'
#' As an element, a cell would take the parser and R a kilobyte.
#'
#' @inheritParams parse_plain_xml
#' @return Raw vector, XML that is within the limits.
#' @noRd
fold_cells <- function(text) {
  label <- "t\\s*=\\s*(?|\"([^\"<]*+)\"|'([^'<]*+)')"
  cell <- sprintf(
    "<(?:\\w++:)?Y(?:\\s++(?:%s|%s))*+\\s*+(?:/>|>((?:[^<]++|%s)*+)</(?:\\w++:)?Y\\s*+>)",
    label, xml_attribute, "<!(?:--[^<>]*+|\\[CDATA\\[[^<>]*+)>"
  )
  folded <- paste0(field_mark, c("\\1", "\\2", ""), collapse = "")
  # The library of patterns warns when it gives up.
  withCallingHandlers(
    {
      text <- gsub("\\x7f|&#(0*+127|x0*+7[fF]);", " ", text, perl = TRUE, useBytes = TRUE)
      check_markup(gsub(paste0(xml_skipped, cell), folded, text, perl = TRUE, useBytes = TRUE))
    },
    warning = function(warning) stop_faulty("The XML has a comment or a tag that is too long.")
  )
}

#' @param text String, XML whose cells are folded.
#' @return Raw vector, its bytes, if it is within the limits.
#' @noRd
check_markup <- function(text) {
  bytes <- charToRaw(text)
  count <- function(mark) length(grepRaw(mark, bytes, fixed = TRUE, all = TRUE))
  check_soa_size(count(field_mark) / 3)
  check_soa_size(count("<") + count("="), "tags and attributes", max_xml_marks)
  tag <- sprintf("<[^\\s<>/]++(?:\\s*+%s)", xml_attribute)
  find <- function(pattern) gregexpr(pattern, text, perl = TRUE, useBytes = TRUE)[[1L]]
  crowded <- find(sprintf("%s%s{%d}", xml_skipped, tag, max_xml_attributes + 1L))
  paired <- find(sprintf("%s%s*+\\s*+/>(*SKIP)(*FAIL)|</?", xml_skipped, tag))
  depth <- cumsum(ifelse(attr(paired, "match.length") == 1L, 1L, -1L))
  if (crowded[1L] > 0L || max(depth) > max_xml_depth) {
    stop_lexi(c(
      if (crowded[1L] > 0L) "A tag has more than the limit of {max_xml_attributes} attributes.",
      if (crowded[1L] < 0L) "Tags are nested deeper than the limit of {max_xml_depth}.",
      i = "XTbML needs only a few: check that this is the right file."
    ), "limit")
  }
  bytes
}

#' @param path Character vector, the names of nested elements, in any namespace.
#' @return String, the XPath that finds them.
#' @noRd
xml_path <- function(path) {
  paste0("*[local-name()='", path, "']", collapse = "/")
}

#' @param node An `xml_node`.
#' @inheritParams xml_path
#' @return An `xml_nodeset`.
#' @noRd
xml_select <- function(node, path) {
  xml2::xml_find_all(node, xml_path(path), character())
}

#' @inheritParams xml_select
#' @param xpath String.
#' @return Number, how many nodes it finds.
#' @noRd
xml_count <- function(node, xpath) {
  xml2::xml_find_num(node, sprintf("count(%s)", xpath), character())
}

#' @inheritParams xml_select
#' @param fields Named character vector, elements within `path`.
#' @return Character vector with those names: the text of the first of each; empty without one.
#' @noRd
xml_fields <- function(node, path, fields) {
  paths <- vapply(fields, function(field) xml_path(c(path, field)), "")
  texts <- sprintf("substring-before(concat(%s, '%2$s'), '%2$s'), ' %2$s'", paths, field_mark)
  text <- xml2::xml_find_chr(node, sprintf("concat(%s)", toString(texts)), character())
  text <- substr(strsplit(text, field_mark, fixed = TRUE)[[1L]], 1L, max_soa_text)
  rlang::set_names(gsub("^\\s++|\\s++(?:$|(*SKIP)(*FAIL))", "", text, perl = TRUE), names(fields))
}
