# Limits on XML once its cells are folded: the parser's memory grows with the tags and attributes,
# and its time with the square of the attributes of one tag.
max_xml_marks <- 5e5
max_xml_attributes <- 100L

# A character that XML allows and no table needs, which parts fields within one text.
field_mark <- "\177"

#' Parse XTbML
#'
#' @param text String in UTF-8, the whole file.
#' @return Named list, a document as `soa_table()` takes it.
#' @noRd
xtbml_document <- function(text) {
  root <- parse_plain_xml(text)
  if (xml2::xml_name(root) != "XTbML") {
    stop_lexi(c(
      "The root element is <{xml2::xml_name(root)}>, not <XTbML>.",
      i = "The only XML that can be read is the Society of Actuaries' XTbML."
    ), "file")
  }
  count <- xml_count(root, xml_path("Table"))
  if (!count) stop_faulty("<XTbML> has no <Table> element.")
  check_soa_size(count, "parts", max_soa_blocks)
  about <- xml_fields(root, "ContentClassification", c(
    name = "TableName", description = "TableDescription", content = "ContentType",
    comments = "Comments"
  ))
  blocks <- Map(xtbml_read_block, xml_select(root, "Table"), sprintf("<Table> %d", seq_len(count)))
  labels <- vapply(blocks, function(block) length(block$values) * length(block$own[["strata"]]), 0)
  check_soa_size(sum(labels), "labels of strata", 10 * max_soa_cells)
  c(as.list(about), list(blocks = blocks))
}

#' Parse XML that can refer to nothing outside itself
#'
#' Entities can only be declared in a document type, so refusing that rules out both expansion and
#' any reading of other files or of the network.
#'
#' @inheritParams xtbml_document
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
  tryCatch(
    suppressWarnings(xml2::read_xml(bytes, encoding = "UTF-8", options = "NONET")),
    error = function(error) stop_faulty("The XML is not well formed: {conditionMessage(error)}")
  )
}

#' Turn each `<Y t="60">0.1</Y>` into text, with a `field_mark` around its label and its value
#'
#' As an element, a cell would take the parser and R a kilobyte.
#'
#' @inheritParams xtbml_document
#' @return Raw vector, XML that is within the limits.
#' @noRd
fold_cells <- function(text) {
  until <- function(start, first, rest) {
    sprintf("%s(?:[^%s]++|%2$s(?!%s))*+(?:%2$s%3$s|\\z)", start, first, rest)
  }
  unparsed <- paste(
    until("<!--", "\\-", "->"), until("<!\\[CDATA\\[", "\\]", "\\]>"), until("<\\?", "\\?", ">"),
    sep = "|"
  )
  label <- "t\\s*=\\s*(?|\"([^\"<]*+)\"|'([^'<]*+)')"
  other <- "[^\\s<>=/]++\\s*+=\\s*+(?:\"[^\"<]*+\"|'[^'<]*+')"
  cell <- sprintf(
    "<(?:\\w++:)?Y(?:\\s++(?:%s|%s))*+\\s*+(?:/>|>((?:[^<]++|%s)*+)</(?:\\w++:)?Y\\s*+>)",
    label, other, "<!(?:--[^<>]*+|\\[CDATA\\[[^<>]*+)>"
  )
  text <- gsub("\\x7f|&#(0*+127|x0*+7[fF]);", " ", text, perl = TRUE, useBytes = TRUE)
  pattern <- sprintf("(?:%s)(*SKIP)(*FAIL)|%s", unparsed, cell)
  folded <- paste0(field_mark, c("\\1", "\\2", ""), collapse = "")
  # The library of patterns warns when it gives up.
  text <- withCallingHandlers(
    gsub(pattern, folded, text, perl = TRUE, useBytes = TRUE),
    warning = function(warning) stop_faulty("The XML has a comment or a tag that is too long.")
  )
  bytes <- charToRaw(text)
  count <- function(mark) length(grepRaw(mark, bytes, fixed = TRUE, all = TRUE))
  check_soa_size(count(field_mark) / 3)
  check_soa_size(count("<") + count("="), "tags and attributes", max_xml_marks)
  crowded <- sprintf("<[^\\s<>!?]++(?:\\s*+%s){%d}", other, max_xml_attributes + 1L)
  if (grepl(crowded, text, perl = TRUE, useBytes = TRUE)) {
    stop_lexi(c(
      "A tag has more than the limit of {max_xml_attributes} attributes.",
      i = "XTbML needs one or two: check that this is the right file."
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

#' @param node An `xml_node`, a `Table`.
#' @param place String that names it.
#' @return Named list, a block as `soa_grid()` takes it.
#' @noRd
xtbml_read_block <- function(node, place) {
  check_soa_axes(xml_count(node, xml_path(c("MetaData", "AxisDef"))), place)
  axes <- lapply(xml_select(node, c("MetaData", "AxisDef")), function(axis) {
    fields <- xml_fields(axis, NULL, soa_axis_fields)
    if (!nzchar(fields[["name"]])) {
      fields[["name"]] <- substr(xml2::xml_attr(axis, "id", default = ""), 1L, max_soa_text)
    }
    fields
  })
  fields <- c(description = "TableDescription", scaling = "ScalingFactor")
  about <- xml_fields(node, "MetaData", fields)
  c(
    list(place = place, axes = axes, own = read_instruction(node, place)), as.list(about),
    xtbml_cells(node, place, axes)
  )
}

#' @inheritParams xtbml_read_block
#' @param axes List of character vectors, the `soa_axis_fields` of each axis.
#' @return Named list: the `labels`, `values` and `places` of a block.
#' @noRd
xtbml_cells <- function(node, place, axes) {
  path <- c("Values", rep("Axis", length(axes)))
  # A second axis with one value may be left out of the values.
  flat <- length(axes) == 2L && axes[[2L]][["min"]] == axes[[2L]][["max"]] &&
    !xml_count(node, xml_path(path))
  if (flat) path <- path[-3L]
  cells <- sprintf("text()[contains(., '%s')]", field_mark)
  found <- xml_count(node, paste0("descendant::", cells))
  if (!found || found != xml_count(node, paste0(xml_path(path), "/", cells)) ||
    xml_count(node, paste0("descendant::", xml_path("Y")))) {
    stop_faulty("{place} must have its values in {paste0('<', c(path, 'Y'), '>', collapse = '')}.")
  }
  outer <- xml_select(node, path[1:2])
  # The last mark is followed by a space, so that a last empty value is kept.
  fields <- strsplit(paste(xml2::xml_text(outer), ""), field_mark, fixed = TRUE)
  sizes <- lengths(fields) %/% 3L
  at <- rep(cumsum(lengths(fields)) - lengths(fields), sizes) + 3L * sequence(sizes)
  fields <- unlist(fields)
  labels <- list(fields[at - 1L])
  within <- place
  if (length(path) == 3L) {
    rows <- xml2::xml_attr(outer, "t")
    within <- rep(sprintf('%s <Axis t="%s">', place, substr(rows, 1L, 20L)), sizes)
    labels <- c(list(rep(rows, sizes)), labels)
  }
  if (flat) labels[[2L]] <- rep(axes[[2L]][["min"]], length(at))
  list(
    labels = labels, values = fields[at],
    places = paste0(within, ' <Y t="', substr(fields[at - 1L], 1L, 20L), '">')
  )
}

#' @inheritParams xtbml_read_block
#' @return Named list of character vectors, the fields of `xtbml_instruction()`; `NULL` without one.
#' @noRd
read_instruction <- function(node, place) {
  found <- xml2::xml_find_all(node, "processing-instruction('lexigrad')[1]", character())
  if (!length(found)) {
    return(NULL)
  }
  fields <- strsplit(chartr("\t\n", "  ", xml2::xml_text(found[[1L]])), " ", fixed = TRUE)[[1L]]
  fields <- fields[nzchar(fields)]
  check_soa_size(length(fields), "fields in an instruction", max_xml_attributes)
  own <- lapply(strsplit(sub("^[a-z]+=", "", fields), ";", fixed = TRUE), decode_field)
  names(own) <- sub("=.*", "", fields)
  if (!all(lengths(own)) || length(unique(lengths(own[c("strata", "types", "labels")]))) > 1L) {
    stop_faulty("{place} has a lexigrad instruction that cannot be read.")
  }
  own
}
