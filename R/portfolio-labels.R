# Labels that differ only in letter case or spaces are one label, in a stratum as in a status.

#' @param portfolio A `lexi_portfolio` or a `lexi_open_portfolio`.
#' @param names Character vector of its columns.
#' @return Those of `names` in which such labels become one: not ids, nor columns kept `as_is`.
#' @noRd
folded_columns <- function(portfolio, names) {
  meta <- frame_meta(portfolio)
  names[!names %in% portfolio_roles & !is_as_is(names, meta[["as_is"]] %||% meta$reading$as_is)]
}

#' @param x Vector.
#' @return Flag: it is text or a factor.
#' @noRd
is_text <- function(x) {
  (is.character(x) || is.factor(x)) && is.null(dim(x))
}

#' @param x Character vector or factor.
#' @return Data frame of each `label` that it has, and its count `n`.
#' @noRd
count_labels <- function(x) {
  labels <- unique(x)
  labels <- labels[!is.na(labels)]
  new_frame(list(label = as.character(labels), n = tabulate(match(x, labels), length(labels))))
}

#' @param counts Data frame from `count_labels()`, perhaps of several parts one under the other.
#' @return Character vector, the label that each misspelt one becomes, and named by it.
#' @noRd
stray_spellings <- function(counts) {
  spellings <- label_spellings(counts$label, counts$n)
  spellings <- spellings[!duplicated(names(spellings))]
  spellings[spellings %in% spellings[duplicated(spellings)] & names(spellings) != spellings]
}

#' @param x Character vector or factor.
#' @param spellings Character vector from `stray_spellings()`.
#' @return `x`, of the same type, with those labels replaced.
#' @noRd
respell <- function(x, spellings) {
  if (is.factor(x)) {
    return(`levels<-`(x, respell(levels(x), spellings)))
  }
  place <- match(x, names(spellings))
  replace(x, !is.na(place), spellings[place[!is.na(place)]])
}

#' @inheritParams respell
#' @return Character vector such as `"f" and "F"`, for each spelling.
#' @noRd
describe_spellings <- function(spellings) {
  sprintf('"%s" and "%s"', spellings, gsub("[[:cntrl:]]", " ", valid_labels(names(spellings))))
}

#' @param labels Character vector.
#' @return `labels` in valid UTF-8, with their spaces.
#' @noRd
valid_labels <- function(labels) {
  marked <- clean_text(paste0("|", labels, "|"))
  substr(marked, 2L, nchar(marked) - 1L)
}

#' Spell a portfolio's strata as a result that was made from such records does
#'
#' @param portfolio A `lexi_portfolio`.
#' @param known Data frame with the columns `strata`.
#' @param strata Character vector.
#' @return `portfolio`, in which a label that `known` has in one other spelling takes that.
#' @noRd
respell_like <- function(portfolio, known, strata) {
  columns <- unclass(portfolio)
  for (name in folded_columns(portfolio, strata)) {
    place <- find_names(name, names(columns))[[1L]]
    if (length(place) != 1L || !is_text(columns[[place]])) next
    labels <- as.character(unique(known[[name]]))
    others <- setdiff(as.character(unique(columns[[place]])), labels)
    if (!length(others)) next
    folded <- fold_text(labels)
    folded[folded %in% folded[duplicated(folded)]] <- NA
    spellings <- rlang::set_names(labels[match(fold_text(others), folded, NA, NA)], others)
    columns[[place]] <- respell(columns[[place]], spellings[!is.na(spellings)])
  }
  new_portfolio(columns, frame_meta(portfolio))
}
