# Regenerates man, NAMESPACE and RcppExports. With --check it works on a copy, and fails if that
# then differs from the checkout.

#' @param root String, a package's folder.
#' @return `NULL`, invisibly.
regenerate <- function(root) {
  Rcpp::compileAttributes(root)
  roxygen2::roxygenise(root)
  invisible()
}

#' @param root String, a package's folder.
#' @return Character vector: a path and a checksum for each generated file.
fingerprints <- function(root) {
  pages <- file.path("man", list.files(file.path(root, "man"), "[.]Rd$"))
  files <- c("NAMESPACE", "R/RcppExports.R", "src/RcppExports.cpp", pages)
  paste(files, tools::md5sum(file.path(root, files)))
}

if ("--check" %in% commandArgs(trailingOnly = TRUE)) {
  copy <- file.path(tempdir(), "lexigrad")
  dir.create(copy)
  file.copy(c("DESCRIPTION", "NAMESPACE", "R", "src", "man", "inst"), copy, recursive = TRUE)
  suppressMessages(regenerate(copy))
  ours <- fingerprints(".")
  fresh <- fingerprints(copy)
  stale <- unique(sub(" .*", "", c(setdiff(ours, fresh), setdiff(fresh, ours))))
  if (length(stale)) stop("Out of date, so run `make docs`: ", toString(stale), call. = FALSE)
  cat("man, NAMESPACE and RcppExports are current\n")
} else {
  regenerate(".")
}
