# Runs code in a new R session, on the installed package, and gives the lines that it prints.
# `shell` is run before it, as `ulimit` must be.
in_new_session <- function(code, shell = "true", seconds = 120) {
  skip_on_os("windows")
  skip_if_not(file.exists(system.file("Meta", package = "lexigrad")), "lexigrad is not installed")
  script <- withr::local_tempfile(fileext = ".R")
  writeLines(deparse(rlang::enexpr(code)), script)
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = ":"), R_TESTS = "")
  command <- paste(shell, "; exec", shQuote(file.path(R.home("bin"), "Rscript")), shQuote(script))
  suppressWarnings(system2("sh", c("-c", shQuote(command)), TRUE, FALSE, timeout = seconds))
}
