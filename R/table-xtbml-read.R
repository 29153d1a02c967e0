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
