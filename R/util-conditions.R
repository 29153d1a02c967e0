#' Signal a classed error, warning or message
#'
#' @param message Character vector of cli bullets: the fault first, then an `"i"` remedy. Text from
#'   the data goes in as `{value}`, never pasted, so that its braces stay text.
#' @param kind String that completes the class, as in `lexigrad_error_<kind>`; rarely two.
#' @param ... Fields of the condition, such as `parent`.
#' @param .envir Environment in which `message` is interpolated.
#' @return `NULL`, invisibly; `stop_lexi()` does not return.
#' @noRd
stop_lexi <- function(message, kind, ..., .envir = parent.frame()) {
  cli::cli_abort(
    message, ...,
    class = condition_class("error", kind), call = user_call(), .envir = .envir
  )
}

#' @rdname stop_lexi
#' @noRd
warn_lexi <- function(message, kind, ..., .envir = parent.frame()) {
  cli::cli_warn(message, ..., class = condition_class("warning", kind), .envir = .envir)
}

#' @rdname stop_lexi
#' @noRd
inform_lexi <- function(message, kind, ..., .envir = parent.frame()) {
  cli::cli_inform(message, ..., class = condition_class("message", kind), .envir = .envir)
}

#' @param type String.
#' @inheritParams stop_lexi
#' @return Character vector of classes, the narrowest first.
#' @noRd
condition_class <- function(type, kind) {
  paste0("lexigrad_", type, c(paste0("_", kind), ""))
}

#' The call by which the user entered the package, so that errors never name a helper
#'
#' @return A call, or `NULL`.
#' @noRd
user_call <- function() {
  namespace <- environment(user_call)
  parents <- sys.parents()
  frame <- sys.nframe()
  entry <- NULL
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), namespace)) entry <- sys.call(frame)
    frame <- if (parents[frame] < frame) parents[frame] else 0
  }
  if (is.call(entry) && !is.function(entry[[1]])) entry
}

#' Stop unless a suggested package is installed
#'
#' @param package String.
#' @param purpose String that completes "is needed to".
#' @return `NULL`, invisibly.
#' @noRd
need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    stop_lexi(c(
      "The {.pkg {package}} package is needed to {purpose}.",
      i = "Install it with {.code install.packages(\"{package}\")}."
    ), "package")
  }
}

#' Start a progress bar, which stays out of a document that is being knitted
#'
#' @param ... Passed to [cli::cli_progress_bar()].
#' @param .envir Environment of the function with which the bar ends.
#' @return String, the bar's id.
#' @noRd
progress_bar <- function(..., .envir = parent.frame()) {
  if (isTRUE(getOption("knitr.in.progress"))) rlang::local_options(cli.progress_show_after = Inf)
  cli::cli_progress_bar(..., .envir = .envir)
}
