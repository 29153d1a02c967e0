# Settings and helpers for the prose of the vignettes.

#' Print a chunk's value, with a rule beside what would otherwise look like our own prose
#'
#' @param x Any value.
#' @param ... Passed to [knitr::knit_print()].
#' @return As [knitr::knit_print()].
set_apart <- function(x, ...) {
  if (!any(startsWith(class(x), "lexi_"))) {
    return(knitr::knit_print(x, ...))
  }
  style <- "border-left: 3px solid #9ab; padding-left: 1em; margin: 1em 0; overflow-x: auto"
  knitr::asis_output(sprintf('\n::: {style="%s"}\n%s\n:::\n', style, knitr::knit_print(x, ...)))
}

knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4, dpi = 90, out.width = "100%",
  out.extra = 'style="border: none"', render = set_apart
)

#' @param x Numeric vector.
#' @param digits Whole number of decimals.
#' @return Character vector.
number <- function(x, digits = 0) {
  formatC(x, format = "f", digits = digits, big.mark = ",")
}

#' @inheritParams number
#' @return Character vector.
percent <- function(x, digits = 0) {
  paste0(number(100 * x, digits), "%")
}

#' Leave the rest of a vignette unevaluated, inline code too, if a package is missing
#'
#' @param package String.
#' @return Markdown that says so, or an empty string.
evaluate_with <- function(package) {
  if (requireNamespace(package, quietly = TRUE)) {
    return("")
  }
  knitr::opts_chunk$set(eval = FALSE)
  knitr::knit_hooks$set(evaluate.inline = function(code, envir) "[not computed]")
  sprintf("**This page was built without the %s package, so it shows no results.**", package)
}
