#' A path as the compiled code opens it
#'
#' Older versions of Windows have a native encoding that lacks most letters.
#'
#' @param file Character vector of paths.
#' @param windows Flag.
#' @return `file` with any `~` expanded: in UTF-8 on Windows, and elsewhere in the native encoding.
#' @noRd
system_path <- function(file, windows = .Platform$OS.type == "windows") {
  file <- path.expand(file)
  if (windows) enc2utf8(file) else enc2native(file)
}
