#' The record of a graduation method
#'
#' A method's own file keeps it as `<name>_graduation`, by which a stored fit finds it again. It is
#' built as the package loads, so it uses base R alone.
#'
#' @param name String, the `method` that fits store and `glance()` gives. It never changes.
#' @param titles Character vector, the method as a reader should see it: one title, or one named
#'   after each variant.
#' @param axes Integer vector, the numbers of axes that it can graduate.
#' @param bands Flag: it takes ages in bands.
#' @param account Character vector for the report: what it does, and why one would choose it.
#' @param fun String, the name of its exported function.
#' @param tabulated Flag: the report gives its parameters a table.
#' @return A `lexi_method`, a named list of these.
#' @noRd
new_graduation_method <- function(name, titles, axes, bands, account,
                                  fun = paste0("graduate_", name), tabulated = TRUE) {
  stopifnot(
    is.character(c(name, fun)), is.character(titles), is.character(account), is.integer(axes),
    is.logical(c(bands, tabulated)), lengths(list(name, fun, bands, tabulated)) == 1L,
    length(titles) == 1L || !is.null(names(titles))
  )
  structure(mget(names(formals())), class = "lexi_method")
}

#' @param name String, a fit's `method`.
#' @return Its `lexi_method`.
#' @noRd
graduation_method <- function(name) {
  topenv()[[paste0(name, "_graduation")]]
}

#' @return List of every `lexi_method`, named after its function.
#' @noRd
graduation_methods <- function() {
  found <- mget(ls(topenv(), pattern = "_graduation$"), topenv())
  found <- Filter(function(value) inherits(value, "lexi_method"), found)
  stats::setNames(found, vapply(found, `[[`, "", "fun"))
}

#' Let help pages list the methods, as inline code
#'
#' @param bands Logical vector: keep the methods whose `bands` is among these.
#' @return String of Markdown links.
#' @noRd
method_links <- function(bands = c(TRUE, FALSE)) {
  kept <- Filter(function(method) method$bands %in% bands, graduation_methods())
  toString(sprintf("[%s()]", sort(names(kept), method = "radix")))
}
