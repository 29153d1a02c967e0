# OpenMP's threads do not survive a fork, and a child that calls on them waits for ever. A child
# also shares its parent's sockets, so it must leave the parent's workers and databases alone.

loading <- new.env(parent = emptyenv())

#' @param libname,pkgname Strings, not used.
#' @return `NULL`, invisibly.
#' @noRd
.onLoad <- function(libname, pkgname) {
  loading$process <- Sys.getpid()
  # data.table drops to one thread in a child by itself, but only if it was loaded before the fork.
  fresh <- !isNamespaceLoaded("data.table")
  loadNamespace("data.table")
  if (fresh && is_forked()) data.table::setDTthreads(1L)
  invisible()
}

#' @return Flag: this process was forked from another R session, as by `mclapply()`.
#' @noRd
is_forked <- function() {
  # The package may have been loaded after the fork, when only parallel knows of it.
  is_child <- if (isNamespaceLoaded("parallel")) get0("isChild", asNamespace("parallel"))
  Sys.getpid() != loading$process || (is.function(is_child) && is_child())
}

#' @return Integer, the number of threads for the compiled code.
#' @noRd
thread_count <- function() {
  threads <- getOption("lexigrad.threads", 2L)
  check_number(threads, 1, 1024, whole = TRUE, arg = "options(lexigrad.threads)")
  if (is_forked()) 1L else as.integer(threads)
}
