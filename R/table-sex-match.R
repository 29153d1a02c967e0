# A table's sexes under the name and the labels that other data give them.

#' @param table A `lexi_table`.
#' @param data Any value; only an experience has its strata looked at.
#' @return `table`, whose stratum of sexes is named and labelled as that of `data`, where the two
#'   would otherwise not meet.
#' @noRd
with_sexes_of <- function(table, data) {
  own <- sex_stratum(table)
  other <- if (inherits(data, "lexi_experience")) sex_stratum(data)
  if (is.null(own) || is.null(other)) {
    return(table)
  }
  # A name that the other has for something else cannot be given up, nor taken.
  taken <- own$name %in% frame_meta(data)$strata || other$name %in% names(table)
  if (if (own$name == other$name) all(other$labels %in% own$labels) else taken) {
    return(table)
  }
  labels <- as.character(other$labels)[match(own$sex, other$sex)]
  relabelled(table, own, other$name, ifelse(is.na(labels), own$sex, labels))
}

#' @param x A `lexi_table` or a `lexi_experience`.
#' @return Named list for its one stratum that holds several sexes: the `name`, the distinct
#'   `labels`, and the `sex` of each. `NULL` if there is none.
#' @noRd
sex_stratum <- function(x) {
  labels <- lapply(.subset(x, intersect(frame_meta(x)$strata, names(x))), unique)
  sexes <- Filter(function(sex) length(sex) && !anyDuplicated(sex), lapply(labels, sex_labels))
  if (length(sexes) == 1L) {
    list(name = names(sexes), labels = labels[[names(sexes)]], sex = sexes[[1L]])
  }
}

#' @inheritParams with_sexes_of
#' @param stratum Named list from `sex_stratum()`.
#' @param name String, its new name.
#' @param labels Character vector, a new label for each of its own.
#' @return A `lexi_table`, as are any ultimate rates that it holds.
#' @noRd
relabelled <- function(table, stratum, name, labels) {
  meta <- frame_meta(table)
  cells <- table_cells(table)
  cells[[stratum$name]] <- labels[match(cells[[stratum$name]], stratum$labels)]
  names(cells)[names(cells) == stratum$name] <- name
  meta$strata[meta$strata == stratum$name] <- name
  if (stratum$name %in% names(meta[["ultimate"]])) {
    meta$ultimate <- relabelled(meta$ultimate, stratum, name, labels)
  }
  new_rate_table(cells, table$mu, meta, table$lx)
}
