#' @section Options:
#' `lexigrad.threads` (a positive whole number, 2 by default) is the number of threads that the
#' compiled code uses. Results do not depend on it.
#'
#' @section Conditions:
#' Every error has the class `lexigrad_error` and a narrower one, such as
#' `lexigrad_error_argument`, `lexigrad_error_data`, `lexigrad_error_file`,
#' `lexigrad_error_limit` or `lexigrad_error_fit`. Warnings (`lexigrad_warning`) and messages
#' (`lexigrad_message`) follow the same pattern.
#'
#' @keywords internal
#' @useDynLib lexigrad, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @importFrom rlang .data %||%
"_PACKAGE"
