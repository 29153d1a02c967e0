# SAS, Stata and SPSS store codes, with labels for some and a list of those that mean "missing".
# haven keeps these as attributes, which are read here without it.

# A column with more unlabelled values than this is a quantity.
most_unlabelled <- 20L

#' @param x A column of a data frame.
#' @param labels Flag: labelled codes become a factor of their labels.
#' @return `x` as an ordinary vector, `NA` where its value is declared or tagged as missing.
#' @noRd
plain_column <- function(x, labels = TRUE) {
  if (!inherits(x, c("haven_labelled", "labelled_spss"))) {
    return(narrow_integers(x))
  }
  values <- as.vector(unclass(x))
  values[is_declared_missing(values, x)] <- NA
  known <- if (labels) value_labels(x)
  if (!length(known)) {
    return(values)
  }
  codes <- sort(unique(values), method = "radix")
  spelt <- unname(known[code_text(codes)])
  if (sum(is.na(spelt)) > most_unlabelled) {
    return(values)
  }
  spelt[is.na(spelt)] <- code_text(codes[is.na(spelt)])
  structure(match(values, codes), levels = make.unique(spelt), class = "factor")
}

#' @param values Vector of codes.
#' @param x The labelled column that they are from.
#' @return Logical vector.
#' @noRd
is_declared_missing <- function(values, x) {
  range <- attr(x, "na_range", exact = TRUE)
  missing <- is.na(values) | values %in% attr(x, "na_values", exact = TRUE)
  if (length(range)) missing | (values >= range[1L] & values <= range[2L]) else missing
}

#' @inheritParams plain_column
#' @return Character vector of distinct labels, named by their codes; `NULL` if `x` has none.
#' @noRd
value_labels <- function(x) {
  codes <- if (inherits(x, "haven_labelled")) attr(x, "labels", exact = TRUE)
  codes <- codes[!is_declared_missing(codes, x) & nzchar(trimws(names(codes)))]
  if (length(codes)) {
    labels <- clean_text(names(codes))
    folded <- fold_text(labels)
    shared <- folded %in% folded[duplicated(folded)]
    labels[shared] <- sprintf("%s (%s)", labels[shared], code_text(codes[shared]))
    rlang::set_names(labels, code_text(codes))
  }
}

#' @param codes Vector.
#' @return Character vector, in which no number has an exponent.
#' @noRd
code_text <- function(codes) {
  if (is.numeric(codes)) sprintf("%.15g", as.double(codes)) else as.character(codes)
}
