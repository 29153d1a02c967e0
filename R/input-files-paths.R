# Paths as text, the same on every system, and the columns that they spell: sex=F/year=2019/.

missing_keys <- c("__HIVE_DEFAULT_PARTITION__", "NULL", "")

#' @param paths Character vector.
#' @param windows Flag: a backslash separates folders.
#' @return `paths` with forward slashes, and none at the end but a root's.
#' @noRd
forward_slashes <- function(paths, windows = .Platform$OS.type == "windows") {
  if (windows) paths <- gsub("\\", "/", paths, fixed = TRUE)
  sub("([^/:])/+$", "\\1", paths)
}

#' @inheritParams forward_slashes
#' @return `paths` from the root, with links followed and with forward slashes.
#' @noRd
real_paths <- function(paths) {
  normalizePath(paths, winslash = "/", mustWork = FALSE)
}

#' @inheritParams forward_slashes
#' @return `paths` in an order that depends on no locale.
#' @noRd
sort_paths <- function(paths) {
  paths[order_rows(list(paths))]
}

#' @param names Character vector, those of folders.
#' @return Logical vector: it gives a column and its value.
#' @noRd
is_partition <- function(names) {
  grepl("^[^=.][^=]*=", names)
}

#' @param text Character vector in which `%2F` stands for a byte.
#' @return Character vector in UTF-8. A `%` that starts no escape stays.
#' @noRd
unescape <- function(text) {
  escaped <- which(grepl("%", text, fixed = TRUE))
  lone <- gsub("%(?![0-9A-Fa-f]{2})|%(?=00)", "%25", text[escaped], perl = TRUE)
  text[escaped] <- vapply(lone, utils::URLdecode, "")
  text
}

#' The partitions that hold each file
#'
#' Above the folder that all the files share, only an unbroken run of partitions counts.
#'
#' @param files Character vector of paths, with forward slashes.
#' @return List of named character vectors, `NA` for a missing value.
#' @noRd
path_keys <- function(files) {
  folders <- dirname(files)
  distinct <- unique(folders)
  # A link's own name is the partition, so links are followed only where the path is indirect.
  indirect <- grepl("(^|/)[.][.]?(/|$)", distinct)
  relative <- !grepl("^(/|[A-Za-z]:)", distinct)
  full <- ifelse(relative, file.path(getwd(), distinct), distinct)
  full[indirect] <- real_paths(distinct[indirect])
  steps <- strsplit(full, "/+")
  shared <- Reduce(function(a, b) {
    both <- seq_len(min(length(a), length(b)))
    a[both][cumsum(a[both] != b[both]) == 0L]
  }, steps)
  start <- max(which(!is_partition(shared)), 0L)
  lapply(steps, function(names) {
    names <- names[seq_along(names) > start & is_partition(names)]
    values <- sub("^[^=]*=", "", names)
    values <- replace(clean_text(unescape(values)), values %in% missing_keys, NA)
    keys <- rlang::set_names(values, clean_text(unescape(sub("=.*", "", names))))
    keys[!duplicated(names(keys), fromLast = TRUE)]
  })[match(folders, distinct)]
}

#' @param keys List from `path_keys()`.
#' @return List with a named list for each file. Each of its keys is a list of the `text`, and of
#'   the `value` in the type that the key has over all the files.
#' @noRd
typed_keys <- function(keys) {
  text <- unlist(unname(keys))
  typed <- vector("list", length(text))
  for (places in split(seq_along(text), as.character(names(text)))) {
    written <- unname(text[places])
    values <- guess_column(list(values = written), list(likely_decimal = "."))
    if (is.character(values)) values <- written
    typed[places] <- Map(list, text = written, value = as.list(values))
  }
  names(typed) <- names(text)
  unname(split(typed, factor(rep(seq_along(keys), lengths(keys)), seq_along(keys))))
}

#' @param keys Named list, one file's from `typed_keys()`; or `NULL`.
#' @param names Character vector, the file's own columns.
#' @return Character vector, the keys that are not among them.
#' @noRd
added_keys <- function(keys, names) {
  as.character(names(keys))[!lengths(find_names(names(keys), names))]
}

#' Give an input the columns of its path
#'
#' @param input An input, as `read_input()` describes it.
#' @inheritParams added_keys
#' @return `input`. A column that it has already is kept, unless it is empty; `clashes` names those
#'   that differ from the path.
#' @noRd
with_partitions <- function(input, keys) {
  if (!length(keys)) {
    return(input)
  }
  typed <- !is.null(input$frame)
  columns <- as.list(input$frame %||% input$columns)
  for (name in names(keys)) {
    key <- keys[[name]]
    place <- find_names(name, names(columns))[[1L]][1L]
    own <- if (!is.na(place)) present_values(columns[[place]], input)
    if (length(own)) {
      if (!all(agrees_with_key(own, key))) input$clashes <- c(input$clashes, name)
    } else {
      columns[[if (is.na(place)) name else place]] <- if (typed) {
        rep(key$value, input$rows)
      } else {
        list(values = if (is.na(key$text)) "" else key$text, codes = rep(1L, input$rows))
      }
    }
  }
  if (typed) input$frame <- new_frame(columns) else input$columns <- columns
  input
}

#' @param column A column of `input`.
#' @inheritParams with_partitions
#' @return Vector, its distinct values that are not missing.
#' @noRd
present_values <- function(column, input) {
  values <- unique(if (is.null(input$frame)) unpack(column, input$rows)$values else column)
  if (is.character(values)) values[!values %in% c(NA, "", "NA")] else values[!is.na(values)]
}

#' @param values Vector, those of a column.
#' @param key List, as in `typed_keys()`.
#' @return Logical vector: nothing shows that the value is another than the key's.
#' @noRd
agrees_with_key <- function(values, key) {
  text <- fold_text(as.character(values))
  number <- function(x) suppressWarnings(as.double(sub(",", ".", x, fixed = TRUE)))
  # Dates have too many spellings to compare, and are often filed by their year or month.
  dated <- grepl("^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2}", text)
  dated | text %in% fold_text(key$text) | (number(text) == number(key$text)) %in% TRUE
}

#' @param clashes Character vector of columns, or `NULL`.
#' @return `NULL`, invisibly.
#' @noRd
warn_clashes <- function(clashes) {
  if (length(clashes)) {
    warn_lexi(c(
      "The files and the names of their folders differ on {.val {unique(clashes)}}.",
      i = "The values in the files are used. Check that each file is in the right folder."
    ), "file")
  }
}

#' @param file String, a path.
#' @return Numeric vector, its size and time, which tell at no cost that it has not changed.
#' @noRd
file_stamp <- function(file) {
  c(file.size(file), as.double(file.mtime(file)))
}
