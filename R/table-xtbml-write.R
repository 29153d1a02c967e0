#' @param table A `lexi_table`.
#' @return Character vector, the lines of its XTbML file.
#' @noRd
xtbml_lines <- function(table) {
  meta <- frame_meta(table)
  if (length(meta$by) > 2L) {
    stop_lexi(c(
      "XTbML holds one or two axes, but the table is {axes_phrase(meta)}.",
      i = "Write it as CSV or xlsx."
    ), "limit")
  }
  parts <- select_parts(table) %||% list(table)
  check_soa_size(nrow(table))
  check_soa_size(length(parts) * length(group_rows(table, meta$strata)), "parts", max_soa_blocks)
  blocks <- lapply(parts, function(part) {
    lapply(group_rows(part, meta$strata), function(rows) xtbml_block(part[rows, ]))
  })
  scale <- identical(meta[["content"]], "improvement")
  lines <- c(
    '<?xml version="1.0" encoding="utf-8"?>',
    xml_parent("XTbML", c(
      xml_parent("ContentClassification", c(
        xml_leaf("TableIdentity", "0"),
        xml_leaf(c("ProviderDomain", "ProviderName", "TableReference"), ""),
        if (scale) xml_leaf("ContentType", "Projection Scale", ' tc="22"'),
        if (!scale) xml_leaf("ContentType", "Other", ' tc="2147483647"'),
        xml_leaf("TableName", meta[["name"]] %||% ""),
        xml_leaf("TableDescription", xtbml_description(table, NULL)),
        xml_leaf("Comments", "")
      )),
      unlist(blocks, use.names = FALSE)
    ))
  )
  # Nothing is written that is beyond the reader's limits.
  check_soa_size(sum(nchar(lines, "bytes") + 1), "bytes", max_table_bytes)
  fold_cells(paste(lines, collapse = "\n"))
  lines
}

#' @param table A `lexi_table`.
#' @param stratum String that names its stratum, or `NULL`.
#' @return String, in the words that the Society of Actuaries' own files use for the age basis.
#' @noRd
xtbml_description <- function(table, stratum) {
  meta <- frame_meta(table)
  basis <- sprintf("Basis: Age %s Birthday.", tools::toTitleCase(age_basis_of(meta)))
  open <- lapply(meta$by, function(axis) {
    if (any(is_open_end(table, axis))) sprintf("The last %s is open: its rate goes on.", axis)
  })
  paste(c(basis, unlist(open), stratum[nzchar(stratum)]), collapse = " ")
}

#' @param table A `lexi_table` of one stratum.
#' @return Character vector, the lines of its `Table` element.
#' @noRd
xtbml_block <- function(table) {
  meta <- frame_meta(table)
  # The instruction counts rows as a reader meets them.
  table <- table[do.call(order, unname(.subset(table, meta$by))), ]
  labels <- lapply(rlang::set_names(meta$by), function(axis) table[[axis]] + (axis == "duration"))
  ticks <- lapply(labels, function(values) seq(min(values), max(values)))
  if (prod(lengths(ticks)) > max_table_cells) {
    stop_lexi(c(
      "XTbML holds every cell of a grid, and this one has over {format_count(max_table_cells)}.",
      i = "Write the table as CSV."
    ), "limit")
  }
  grid <- rev(expand.grid(rev(ticks)))
  rates <- sprintf("%.15g", table$q)[match_rows(grid, labels, meta$by)]
  cells <- xml_leaf("Y", replace(rates, is.na(rates), ""), sprintf(' t="%d"', grid[[length(grid)]]))
  values <- nest_axes(cells, grid[-length(grid)])
  stratum <- label_rows(take_rows(table, 1L), meta$strata)
  xml_parent("Table", c(
    xtbml_instruction(table),
    xml_parent("MetaData", c(
      xml_leaf("ScalingFactor", "0"),
      xml_leaf("DataType", "Floating Point", ' tc="2"'),
      xml_leaf("Nation", "Unknown", ' tc="0"'),
      xml_leaf("TableDescription", xtbml_description(table, stratum)),
      unlist(Map(xtbml_axis, meta$by, ticks, list(meta)), use.names = FALSE)
    )),
    xml_parent("Values", values)
  ))
}

#' @param cells Character vector of `Y` elements.
#' @param outer Data frame, their values on each axis but the last.
#' @return Character vector, the lines of the `Axis` elements that hold them.
#' @noRd
nest_axes <- function(cells, outer) {
  if (!length(outer)) {
    return(xml_parent("Axis", cells))
  }
  unlist(lapply(split(seq_along(cells), outer[[1L]]), function(rows) {
    inner <- nest_axes(cells[rows], take_rows(outer[-1L], rows))
    xml_parent("Axis", inner, sprintf(' t="%d"', outer[[1L]][rows[1L]]))
  }), use.names = FALSE)
}

#' @param axis String.
#' @param ticks Integer vector, its values in the file.
#' @param meta Named list that describes the table.
#' @return Character vector, the lines of its `AxisDef` element.
#' @noRd
xtbml_axis <- function(axis, ticks, meta) {
  select <- "duration" %in% meta$by
  name <- switch(axis,
    age = if (select) "Attained Age" else "Age",
    entry_age = if (select) "Age" else "Issue Age",
    year = "Calendar Year",
    birth_year = "Birth Year",
    duration = sub("Year", "Duration", tools::toTitleCase(duration_step(meta)))
  )
  aged <- axis %in% c("age", "entry_age")
  xml_parent("AxisDef", c(
    xml_leaf("ScaleType", if (aged) "Age" else "Ordinal Date", sprintf(' tc="%d"', 2L + aged)),
    xml_leaf("AxisName", name),
    xml_leaf(c("MinScaleValue", "MaxScaleValue", "Increment"), sprintf("%d", c(range(ticks), 1L)))
  ), sprintf(' id="%s"', name))
}

#' @param table A `lexi_table` of one stratum.
#' @return String, a processing instruction with what XTbML has no element for.
#' @noRd
xtbml_instruction <- function(table) {
  meta <- frame_meta(table)
  strata <- take_rows(.subset(table, meta$strata), 1L)
  counted <- holds_rates(table) &&
    !isTRUE(all.equal(table$lx, count_survivors(table, table$mu, meta), tolerance = 1e-12))
  fields <- Filter(length, list(
    step = duration_step(meta), content = meta[["content"]], strata = meta$strata,
    types = vapply(strata, label_type, ""), labels = vapply(strata, label_text, ""),
    lx = if (counted) sprintf("%.15g", table$lx),
    attained = setdiff(attained_age_of(meta), "exact"),
    open = unlist(lapply(meta$by, function(axis) {
      sprintf("%s:%d", axis, which(is_open_end(table, axis)))
    }))
  ))
  encode <- function(text) paste0(encode_field(text), ";", collapse = "")
  sprintf("<?lexigrad %s?>", paste0(names(fields), "=", vapply(fields, encode, ""), collapse = " "))
}

#' @param name,text,attributes Character vectors; `attributes` is markup, and starts with a space.
#' @return Character vector, an element to a line, whose text stays text.
#' @noRd
xml_leaf <- function(name, text, attributes = "") {
  # XML has no way to write most control characters.
  text <- gsub("[\001-\010\013\014\016-\037]", " ", enc2utf8(text))
  escapes <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;")
  for (mark in names(escapes)) text <- gsub(mark, escapes[[mark]], text, fixed = TRUE)
  sprintf("<%s%s>%s</%s>", name, attributes, text, name)
}

#' @param name,attributes Strings, as in `xml_leaf()`.
#' @param lines Character vector, the markup inside.
#' @return Character vector of lines.
#' @noRd
xml_parent <- function(name, lines, attributes = "") {
  c(sprintf("<%s%s>", name, attributes), paste0("  ", lines), sprintf("</%s>", name))
}
