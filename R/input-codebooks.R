# The labels of one file of a set also name the same codes in the files that have none. A codebook
# is a list of `value_labels()`, named by the columns in lower case.

#' @param input An input, as `read_input()` describes it; or `NULL`.
#' @return Its codebook.
#' @noRd
input_codebook <- function(input) {
  book <- lapply(as.list(input$frame), value_labels)
  rlang::set_names(book, fold_text(as.character(names(book))))[lengths(book) > 0L]
}

#' Complete each file's codebook from those of the others
#'
#' A file's own labels stand, as programs number the labels of each file afresh.
#'
#' @param books List of codebooks, one for each file.
#' @param files Character vector, their names.
#' @param unlabelled Character vector of columns that take no labels.
#' @return List of codebooks, of the columns whose labels differ between files. Those of
#'   `unlabelled` are empty.
#' @noRd
share_codebooks <- function(books, files, unlabelled) {
  shared <- rep(list(list()), length(books))
  lent <- NULL
  for (name in setdiff(unlist(lapply(books, names)), "")) {
    own <- lapply(books, `[[`, name)
    if (length(unique(own)) == 1L) next
    all <- if (!name %in% fold_text(unlabelled)) pooled_labels(books, name)
    bare <- !lengths(own)
    if (any(bare) && length(all)) lent <- c(lent, name)
    if (any(bare) && anyDuplicated(names(all))) {
      warn_lexi(c(
        "Column {.val {name}} has no labels in {first_few(files[bare])}, and the other files give
         its code {names(all)[duplicated(names(all))][1L]} different ones.",
        i = "Codes without a label take those of {files[!bare][1L]}. If that is wrong, label them."
      ), "data")
    }
    for (k in seq_along(books)) {
      labels <- c(character(), if (length(all)) own[[k]], all[!is_among_labels(all, own[[k]])])
      shared[[k]][[name]] <- labels[!duplicated(names(labels))]
    }
  }
  if (length(lent)) {
    inform_lexi(
      "Only some files have labels for {first_few(lent)}: the others' codes take them too.",
      "column"
    )
  }
  shared
}

#' @param labels,others Character vectors, or `NULL`.
#' @return Logical vector: the label is one of `others`, whatever its letter case and spaces.
#' @noRd
is_among_labels <- function(labels, others) {
  fold_text(as.character(labels)) %in% fold_text(as.character(others))
}

#' @inheritParams share_codebooks
#' @param name String, a column.
#' @return Character vector of its labels in any file, named by codes that may recur; or `NULL`.
#' @noRd
pooled_labels <- function(books, name) {
  all <- unlist(unname(lapply(books, `[[`, fold_text(name))))
  if (length(all)) all[!duplicated(paste(names(all), fold_text(all)))]
}

#' @inheritParams input_codebook
#' @param book Codebook from `share_codebooks()`, or `NULL`.
#' @return `input`, whose columns have those labels.
#' @noRd
with_codebook <- function(input, book) {
  if (!length(book) || is.null(input)) {
    return(input)
  }
  typed <- !is.null(input$frame)
  columns <- as.list(input$frame %||% input$columns)
  entry <- match(fold_text(names(columns)), names(book))
  for (k in which(!is.na(entry))) {
    if (typed) {
      columns[[k]] <- label_codes(columns[[k]], book[[entry[k]]])
    } else if (is.null(columns[[k]]$packed)) {
      columns[[k]]$values <- label_codes(columns[[k]]$values, book[[entry[k]]])
    }
  }
  if (typed) input$frame <- new_frame(columns) else input$columns <- columns
  input
}

#' @param x Vector of codes, as numbers or as text, perhaps with labels of its own.
#' @param labels Character vector named by codes.
#' @return Numbers as a labelled column; text with the labels for its codes; others as they are.
#' @noRd
label_codes <- function(x, labels) {
  x <- plain_column(x, labels = FALSE)
  if (!length(labels) || !(is.numeric(x) || is.character(x) || is.factor(x))) {
    return(x)
  }
  if (is.numeric(x)) {
    codes <- rlang::set_names(parse_numbers_cpp(names(labels), "."), labels)
    class <- c("haven_labelled", "vctrs_vctr", "double")
    return(structure(as.double(x), labels = sort(codes), class = class))
  }
  text <- as.character(x)
  place <- match(text, names(labels))
  place[is.na(place)] <- match(bare_codes(text[is.na(place)]), bare_codes(names(labels)))
  unknown <- is.na(place) & !is_among_labels(text, labels)
  if (length(unique(text[unknown])) > most_unlabelled) {
    return(x)
  }
  replace(text, !is.na(place), labels[place[!is.na(place)]])
}

#' @param text Character vector.
#' @return `text`, with each whole number in its plainest spelling: 1 for 01, +1 and 1.0.
#' @noRd
bare_codes <- function(text) {
  sub("^(?:[+]|(-))?0*([0-9]+)(?:[.,]0{1,2})?$", "\\1\\2", text, perl = TRUE)
}
