# A column of "10" and "11" is of numbers in one part, and of codes beside "01" in another. So the
# strata of parts are tallied under labels, and take their type only once all have been seen.

#' Put a piece's strata into its portfolio as integer codes
#'
#' @param portfolio A `lexi_portfolio`, with its roles only.
#' @param strata Character vector of names, or `NULL`.
#' @param columns Named list, the input's columns for those that are not roles.
#' @param text Flag: those are coded or packed columns of a file's text.
#' @return Named list: the `portfolio`; the `labels` of each stratum's codes; and for each what was
#'   `seen`: its `values`, in a list named by their kind, and the `counts` of its labels.
#' @noRd
code_strata <- function(portfolio, strata, columns, text) {
  records <- unclass(portfolio)
  labels <- seen <- list()
  for (name in strata) {
    column <- columns[[name]]
    if (text && !is.null(column)) {
      column <- unpack(column, frame_meta(portfolio)$rows_read)
      codes <- column$codes[records$.row]
      used <- tabulate(codes, length(column$values)) > 0L
      values <- unique(column$values[used])
      records[[name]] <- match(column$values, values)[codes]
      kind <- "text"
    } else {
      x <- records[[name]]
      if (!is.null(column)) x <- slice_column(plain_column(column), records$.row)
      check_strata_column(x, name)
      values <- unique(x)
      # A role keeps its values, which the study needs as they are.
      if (!is.null(column)) records[[name]] <- match(x, values)
      kind <- if (name == "status") "status" else class(x)[1L]
    }
    labels[name] <- list(if (!is.null(column)) stratum_labels(values))
    seen[[name]] <- list(values = rlang::set_names(list(values), kind))
    if (!is.null(column)) {
      sizes <- tabulate(records[[name]], length(values))
      seen[[name]]$counts <- new_frame(list(label = labels[[name]], n = sizes))
    }
  }
  list(portfolio = new_portfolio(records, frame_meta(portfolio)), labels = labels, seen = seen)
}

#' @param x Vector.
#' @return Character vector, in which a number is spelt the same whatever its type.
#' @noRd
stratum_labels <- function(x) {
  text <- if (inherits(x, "POSIXct") || (is.numeric(x) && !is.object(x))) {
    number_text(x)
  } else {
    as.character(x)
  }
  enc2utf8(replace(text, is.na(x), NA))
}

#' @param tally Named list, with a data frame of `cells` if there are strata, and any `profiles`.
#' @param labels Named list from `code_strata()`.
#' @return `tally`, with labels for its strata.
#' @noRd
label_strata <- function(tally, labels) {
  label <- function(frame) {
    for (name in intersect(names(labels), names(frame))) {
      column <- frame[[name]]
      known <- labels[[name]]
      frame[[name]] <- if (is.null(known)) stratum_labels(column) else known[column]
    }
    frame
  }
  if (length(labels)) {
    tally$cells <- label(tally$cells)
    tally$profiles <- lapply(tally$profiles, label)
  }
  tally
}

#' @param first,second Named lists, as `seen` in `code_strata()`; or `NULL`.
#' @return The values seen in either.
#' @noRd
add_strata <- function(first, second) {
  first <- as.list(first)
  for (name in names(second)) {
    kinds <- as.list(first[[name]]$values)
    for (kind in names(second[[name]]$values)) {
      values <- second[[name]]$values[[kind]]
      kinds[[kind]] <- if (is.null(kinds[[kind]])) values else unique(c(kinds[[kind]], values))
    }
    counts <- stack_frames(list(first[[name]]$counts, second[[name]]$counts))
    if (length(counts)) counts <- count_by(.subset(counts, "label"), .subset(counts, "n"))
    first[[name]] <- list(values = kinds, counts = if (length(counts)) counts)
  }
  first
}

#' Give labels the type that the whole column would have
#'
#' @param labels Character vector.
#' @param name String, the stratum's.
#' @param account Named list from `read_parts()`.
#' @return Vector as long as `labels`.
#' @noRd
stratum_values <- function(labels, name, account) {
  if (name == "status") {
    spelling <- status_spellings(account$statuses)
    return(factor(unname(spelling[match(labels, names(spelling))]), unique(spelling)))
  }
  seen <- account$strata[[name]]$values
  reading <- shared_reading(account)
  as_is <- is_as_is(name, reading$as_is)
  plain <- if (!is.null(seen$text)) {
    if (as_is) without_empty(seen$text) else without_missing(seen$text)
  }
  # A column without a value has whatever type its reader fell back on.
  filled <- !vapply(utils::modifyList(seen, list(text = plain)), function(x) all(is.na(x)), NA)
  seen <- seen[if (any(filled)) filled else 1L]
  kinds <- names(seen)
  known <- unlist(lapply(seen, stratum_labels), use.names = FALSE)
  numbers <- all(kinds %in% c("logical", "integer", "numeric"))
  values <- if (numbers || (length(kinds) == 1L && kinds != "text")) {
    do.call(c, unname(seen))
  } else if (any(kinds %in% c("character", "factor", "ordered")) || as_is) {
    replace(known, known %in% seen$text[is.na(plain)], NA)
  } else {
    guess_column(list(values = known), reading)
  }
  values[match(labels, known)]
}

#' @inheritParams stratum_values
#' @return Named list from `reading_options()`, with what all the sources agree on.
#' @noRd
shared_reading <- function(account) {
  reading <- account$sources[[1L]]$reading
  reading$date_order <- agreed_value(account$ledger$order)
  reading$shown_decimal <- agreed_value(account$ledger$decimal)
  separators <- unlist(lapply(account$sources, function(source) source$layout$sep))
  if (all(separators == ",")) reading$likely_decimal <- "."
  reading
}
