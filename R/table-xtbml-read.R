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
  about <- function(name) xml_field(root, c("ContentClassification", name))
  tables <- xml_select(root, "Table")
  if (!length(tables)) stop_faulty("<XTbML> has no <Table> element.")
  list(
    name = about("TableName"), description = about("TableDescription"),
    content = about("ContentType"),
    blocks = Map(xtbml_read_block, tables, sprintf("<Table> %d", seq_along(tables)))
  )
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
  bytes <- charToRaw(sub("^\\s*<[?]xml\\s[^>]*>", "", text, perl = TRUE))
  tryCatch(
    suppressWarnings(xml2::read_xml(bytes, encoding = "UTF-8", options = "NONET")),
    error = function(error) stop_faulty("The XML is not well formed: {conditionMessage(error)}")
  )
}

#' @param node An `xml_node`.
#' @param path Character vector, the names of nested elements, in any namespace.
#' @return An `xml_nodeset`.
#' @noRd
xml_select <- function(node, path) {
  xml2::xml_find_all(node, paste0("*[local-name()='", path, "']", collapse = "/"), character())
}

#' @inheritParams xml_select
#' @return String, the text of the first such element; empty if there is none.
#' @noRd
xml_field <- function(node, path) {
  c(trimws(xml2::xml_text(xml_select(node, path))), "")[1L]
}

#' @param node An `xml_node`, a `Table`.
#' @param place String that names it.
#' @return Named list, a block as `soa_table()` takes it.
#' @noRd
xtbml_read_block <- function(node, place) {
  axes <- lapply(xml_select(node, c("MetaData", "AxisDef")), function(axis) {
    fields <- vapply(soa_axis_fields, function(name) xml_field(axis, name), "")
    if (!nzchar(fields[["name"]])) fields[["name"]] <- xml2::xml_attr(axis, "id", default = "")
    fields
  })
  check_soa_axes(length(axes), place)
  path <- c("Values", rep("Axis", length(axes)), "Y")
  values <- xml_select(node, path)
  found <- xml2::xml_find_num(node, "count(.//*[local-name()='Y'])", character())
  if (!found || found != length(values)) {
    stop_faulty("{place} must have its values in {paste0('<', path, '>', collapse = '')}.")
  }
  labels <- list(xml2::xml_attr(values, "t"))
  places <- sprintf('<Y t="%s">', labels[[1L]])
  for (depth in rev(seq_along(axes)[-1L])) {
    outer <- xml_select(node, path[seq_len(depth)])
    sizes <- vapply(outer, function(axis) length(xml_select(axis, path[-seq_len(depth)])), 0L)
    labels <- c(list(rep(xml2::xml_attr(outer, "t"), sizes)), labels)
    places <- paste(sprintf('<Axis t="%s">', labels[[1L]]), places)
  }
  list(
    place = place, description = xml_field(node, c("MetaData", "TableDescription")),
    scaling = xml_field(node, c("MetaData", "ScalingFactor")), axes = axes, labels = labels,
    values = trimws(xml2::xml_text(values)), places = paste(place, places),
    own = read_instruction(node, place)
  )
}

#' @inheritParams xtbml_read_block
#' @return Named list of character vectors, the fields of `xtbml_instruction()`; `NULL` without one.
#' @noRd
read_instruction <- function(node, place) {
  found <- xml2::xml_find_all(node, "processing-instruction('lexigrad')", character())
  if (!length(found)) {
    return(NULL)
  }
  fields <- strsplit(trimws(xml2::xml_text(found[[1L]])), "\\s+")[[1L]]
  own <- lapply(strsplit(sub("^[a-z]+=", "", fields), ";", fixed = TRUE), decode_field)
  names(own) <- sub("=.*", "", fields)
  if (!all(lengths(own)) || length(unique(lengths(own[c("strata", "types", "labels")]))) > 1L) {
    stop_faulty("{place} has a lexigrad instruction that cannot be read.")
  }
  own
}
