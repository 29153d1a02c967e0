# A document is a list of blocks: plain data, which is first translated and then written as
# Markdown. Text from the data is never parsed, as it only becomes markup here, escaped.

#' @param ... Character vectors, an element to a paragraph or to an item.
#' @param kind String: `"text"`, `"items"`, `"heading"`, `"subheading"` or `"strong"`.
#' @param verbatim Flag: the words are the user's, and are not translated.
#' @return List of one block; `NULL` if there are no words.
#' @noRd
text_block <- function(..., kind = "text", verbatim = FALSE) {
  text <- as.character(c(...))
  if (length(text)) list(list(kind = kind, text = text, verbatim = verbatim))
}

#' @param ... Character vectors, an element to an item.
#' @return As `text_block()`.
#' @noRd
items_block <- function(...) {
  text_block(..., kind = "items")
}

#' @param rows Data frame or named list of columns, named as a reader should see them.
#' @param labels Data frame of columns from the user's data. They lead, and are not translated.
#' @param named Character vector: those of the names of `labels` that are ours, and are translated.
#' @return List of one block; `NULL` if there are no rows.
#' @noRd
table_block <- function(rows, labels = NULL, named = NULL) {
  columns <- c(unclass(labels), unclass(rows))
  if (!length(columns) || !NROW(columns[[1L]])) {
    return(NULL)
  }
  verbatim <- seq_along(columns) <= length(labels)
  cells <- Map(function(values, verbatim) {
    text <- if (is.double(values) && !is.object(values) && !verbatim) {
      format(values, digits = 5L, big.mark = ",", decimal.mark = ".", scientific = 4L, trim = TRUE)
    } else if (is.atomic(values) && is.null(dim(values))) {
      as.character(values)
    } else {
      rep("...", NROW(values))
    }
    replace(text, is.na(text) | text == "NA", if (verbatim) "NA" else "")
  }, columns, verbatim)
  list(list(kind = "table", cells = cells, verbatim = verbatim, named = named))
}

#' @param text Character vector.
#' @return Character vector in UTF-8. Text typed in a C locale is taken to be UTF-8 already.
#' @noRd
valid_text <- function(text) {
  typed <- which(Encoding(text) == "unknown" & validUTF8(text))
  if (length(typed) && !l10n_info()[["Latin-1"]]) Encoding(text)[typed] <- "UTF-8"
  iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "?")
}

#' Make text safe in Markdown
#'
#' Character references are used because R Markdown reads a backslash and a bracket as mathematics.
#'
#' @param text Character vector.
#' @return Character vector, in which only punctuation that cannot be markup stands for itself.
#' @noRd
escape_markdown <- function(text) {
  text <- trimws(gsub("[[:cntrl:] ]+", " ", valid_text(text)))
  marks <- gregexpr(paste(
    "[][!\"#$&'*+<>@\\\\^`{|}~]", "(?<![[:alnum:]])_|_(?![[:alnum:]])", "-(?=-)|[.](?=[.])",
    ":(?=[^ ])", "^[[:punct:]]", "^[[:alnum:]]+\\K[.)](?= |$)", "^www\\K[.]| www\\K[.]",
    sep = "|"
  ), text, perl = TRUE)
  regmatches(text, marks) <- lapply(regmatches(text, marks), function(found) {
    sprintf("&#%d;", vapply(found, utf8ToInt, 0L))
  })
  text
}

#' Show as code the arguments that our sentences name between backticks
#'
#' Nothing else is given back its backticks, since it may come from the data.
#'
#' @param text Character vector from `escape_markdown()`.
#' @return Character vector.
#' @noRd
mark_arguments <- function(text) {
  sentences <- which(grepl("&#96;.*[.]$", text))
  if (!length(sentences)) {
    return(text)
  }
  functions <- mget(getNamespaceExports("lexigrad"), topenv(), inherits = TRUE)
  arguments <- grep("^\\w{2,}$", unlist(lapply(functions, rlang::fn_fmls_names)), value = TRUE)
  name <- sprintf("(^|[ (])&#96;(%s)", paste(unique(arguments), collapse = "|"))
  marked <- gsub(paste0(name, "&#96;"), "\\1`\\2`", text[sentences], perl = TRUE)
  marked <- gsub(paste0(name, " = &#34;(\\w+)&#34;&#96;"), '\\1`\\2 = "\\3"`', marked, perl = TRUE)
  marked <- gsub(paste0(name, "( = list[(][\\w =,()-]+)&#96;"), "\\1`\\2\\3`", marked, perl = TRUE)
  replace(text, sentences, marked)
}

#' @param blocks List of blocks.
#' @param place_figure Function of a PNG's bytes that stores them, and returns their path.
#' @return Character vector, the lines of Markdown.
#' @noRd
markdown_lines <- function(blocks, place_figure) {
  as.character(unlist(lapply(blocks, function(block) {
    text <- escape_markdown(as.character(block[["text"]]))
    if (isFALSE(block$verbatim) && block$kind != "table") text <- mark_arguments(text)
    c("", switch(block$kind,
      heading = paste("#", text),
      subheading = paste("##", text),
      strong = rbind(sprintf("**%s**", text), ""),
      text = rbind(text, ""),
      items = paste("-", text),
      table = markdown_table(block$cells, block$verbatim),
      # What follows the image keeps pandoc from repeating its description as a caption.
      figure = sprintf("![%s](<%s>)&#8203;", text, place_figure(block$png))
    ), "")
  })))
}

#' @param cells Named list of character vectors.
#' @param verbatim Logical vector: which of them come from the user's data.
#' @return Character vector, the lines of a pipe table with numbers on the right.
#' @noRd
markdown_table <- function(cells, verbatim = FALSE) {
  cells <- lapply(cells, valid_text)
  # Pandoc shares the page's width by the lengths of these rules.
  rules <- strrep("-", column_widths(cells))
  columns <- Map(function(name, values, rule, verbatim) {
    numbers <- any(nzchar(values)) && !any(grepl("[[:alpha:]]{2}|^[[:alpha:]]", values))
    c(
      escape_markdown(name), if (numbers) paste0(rule, ":") else paste0(":", rule),
      if (verbatim) escape_markdown(values) else mark_arguments(escape_markdown(values))
    )
  }, names(cells), cells, rules, verbatim)
  paste("|", do.call(paste, c(unname(columns), sep = " | ")), "|")
}

# About as many characters as a table holds across a printed page.
page_characters <- 90L

#' @inheritParams markdown_table
#' @return Numeric vector of widths in characters. A table too wide for the page wraps its
#'   sentences, and breaks no word.
#' @noRd
column_widths <- function(cells) {
  longest <- function(text) min(max(nchar(text, "bytes"), 1L), 45L) + 2L
  words <- function(text) unlist(strsplit(text, " ", fixed = TRUE))
  least <- mapply(function(name, values) longest(words(c(name, values))), names(cells), cells)
  wanted <- pmax(vapply(cells, longest, 0L), least) - least
  unname(round(least + wanted * min(max(page_characters - sum(least), 0) / max(sum(wanted), 1), 1)))
}
