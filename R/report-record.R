# The section by which a reader can tell, years later, what a report was made from.

#' @inheritParams data_section
#' @inheritParams report_sections
#' @return List of blocks.
#' @noRd
record_section <- function(dossier, table) {
  packages <- c("lexigrad", "Rcpp", "data.table", "mgcv", "ggplot2")
  versions <- vapply(packages, function(name) format(utils::packageVersion(name)), "")
  fit <- dossier$fit
  cells <- plain_frame(fit$experience)[c(cell_keys(fit$meta), count_measures)]
  records <- if (is.data.frame(dossier$portfolio)) plain_frame(dossier$portfolio)
  sources <- if (is.null(records)) dossier$portfolio else frame_meta(dossier$portfolio)
  sources <- sources[["sources"]]
  sums <- c(
    "Checksum of the records" = md5_columns(records[intersect(portfolio_roles, names(records))]),
    "Checksum of the experience" = md5_columns(cells),
    "Checksum of the reference" = md5_columns(.subset(dossier$reference, "q")),
    "Checksum of the table" = md5_columns(list((table %||% as_rate_table(fit))$q))
  )
  c(
    items_block(
      sprintf("Written on %s with R %s (%s).", Sys.Date(), getRversion(), R.version$platform),
      sprintf("Packages: %s.", toString(paste(packages, versions))),
      if (!is.null(records)) describe_source(frame_meta(dossier$portfolio)),
      if (length(sources)) describe_open_sources(sources),
      sprintf("%s (MD5): %s", names(sums), sums)
    ),
    text_block("Certification", kind = "subheading"),
    text_block(paste0(c("Name", "Date", "Signature"), ": ", strrep("_", 40L)))
  )
}

#' @param meta Named list, the description of a portfolio.
#' @param name String, what to call its file.
#' @return Character vector: a sentence on its file, or none if it came from no file.
#' @noRd
describe_source <- function(meta, name = basename(meta$file)) {
  file <- meta[["file"]]
  if (is.null(file)) {
    return(character())
  }
  name <- dQuote(name, FALSE)
  if (identical(file_stamp(file), meta[["file_stamp"]])) {
    sprintf("Checksum of the file %s (MD5): %s", name, tools::md5sum(file))
  } else {
    sprintf("The file %s has changed or moved since it was read, so it has no checksum.", name)
  }
}

#' @param sources List, those of a portfolio that is open, or was read from several files.
#' @return Character vector, a sentence on each.
#' @noRd
describe_open_sources <- function(sources) {
  if (sources[[1L]]$format == "database") {
    return("The records were read from a database, so they have no checksum.")
  }
  unlist(Map(function(source, name) {
    describe_source(list(file = source$file, file_stamp = c(source$size, source$changed)), name)
  }, sources, source_labels(sources)), use.names = FALSE)
}

#' @param bytes Raw vector.
#' @return String.
#' @noRd
md5_bytes <- function(bytes) {
  file <- tempfile()
  on.exit(unlink(file))
  write_bytes(bytes, file)
  unname(tools::md5sum(file))
}

#' A checksum of values that is the same on every machine, however they are stored
#'
#' @param columns List of vectors. Fractions count to 10 significant digits.
#' @return String; `NULL` without columns.
#' @noRd
md5_columns <- function(columns) {
  sums <- vapply(columns, function(values) {
    if (typeof(values) %in% c("integer", "double") && !is.factor(values)) {
      values <- as.double(unclass(values))
      fractions <- which(values != trunc(values))
      values[fractions] <- signif(values[fractions], 10L)
      md5_bytes(writeBin(replace(values + 0, is.na(values), -Inf), raw(), endian = "little"))
    } else {
      md5_bytes(charToRaw(paste(enc2utf8(as.character(values)), collapse = "\n")))
    }
  }, "")
  if (length(sums)) md5_bytes(charToRaw(paste(sums, collapse = "")))
}
