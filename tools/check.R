# Runs R CMD check --as-cran without the network: check.R TARBALL [OPTION...].
# Fails on any error or warning, and on any note but those below, which speak of the machine or of
# a first submission and not of the code.
tolerated_notes <- c(
  "CRAN incoming feasibility", "package dependencies", "installed package size",
  "for future file timestamps", "compilation flags used", "C++ specification", "examples"
)

#' Point the check's look-ups of other packages at an empty repository on disk
#'
#' @return String, the path of an R profile that does so.
offline_profile <- function() {
  repository <- file.path(tempdir(), "repository")
  dir.create(file.path(repository, "src", "contrib"), recursive = TRUE)
  file.create(file.path(repository, "src", "contrib", "PACKAGES"))
  url <- paste0("file://", repository)
  repos <- c(CRAN = url, BioCsoft = url, BioCann = url, BioCexp = url)
  profile <- tempfile(fileext = ".R")
  writeLines(sprintf("options(repos = %s)", deparse1(repos)), profile)
  Sys.setenv(R_CRAN_WEB = url, R_CRAN_SRC = url)
  profile
}

arguments <- commandArgs(trailingOnly = TRUE)
folder <- dirname(arguments[1])
Sys.setenv(
  R_PROFILE_USER = offline_profile(),
  `_R_CHECK_CRAN_INCOMING_REMOTE_` = "false", `_R_CHECK_SYSTEM_CLOCK_` = "false"
)
flags <- c("--as-cran", "--no-manual", paste0("--output=", folder), arguments[-1])
status <- tools::Rcmd(c("check", flags, arguments[1]))

log <- file.path(folder, "lexigrad.Rcheck", "00check.log")
findings <- tools::check_packages_in_dir_details(logs = log)
faulty <- findings$Status %in% c("ERROR", "WARNING", "FAILURE") |
  (findings$Status == "NOTE" & !findings$Check %in% tolerated_notes)
if (status != 0 || any(faulty)) {
  stop("The check failed: ", toString(findings$Check[faulty]), call. = FALSE)
}
