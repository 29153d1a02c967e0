# Installs what a make target lacks: Debian's built packages where apt can be used, otherwise
# CRAN's, into the user's library.
#
#   install.R GROUP...          `build` and `suggests` (DESCRIPTION), or groups of packages.txt
#   install.R --current FOLDER  CRAN's current imports, into a library of their own
#   install.R --file TARBALL    a source package, into the user's library

#' @param fields Character vector, fields of DESCRIPTION.
#' @return Named character vector: the least version of each package that they list.
described <- function(fields) {
  text <- read.dcf("DESCRIPTION", fields)
  entries <- trimws(unlist(strsplit(text[!is.na(text)], ",")))
  versions <- ifelse(grepl(">=", entries), gsub(".*>=|[) ]", "", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

#' @param groups Character vector.
#' @param kind Character vector among `"r"`, `"apt"`, `"r-optional"` and `"apt-optional"`.
#' @return Character vector, the names that tools/packages.txt gives for them.
listed <- function(groups, kind) {
  lines <- strsplit(trimws(readLines("tools/packages.txt")), " +")
  wanted <- Filter(function(words) words[1] %in% groups && words[2] %in% kind, lines)
  unique(as.character(unlist(lapply(wanted, `[`, -(1:2)))))
}

#' @param packages Character vector.
#' @return Named character vector that asks for any version of each.
any_version <- function(packages) {
  stats::setNames(rep("0.0", length(packages)), packages)
}

#' @param versions Named character vector of least versions.
#' @return Those of `versions` that are not installed, or are too old.
lacking <- function(versions) {
  present <- vapply(seq_along(versions), function(i) {
    package <- names(versions)[i]
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= versions[i]
  }, NA)
  versions[!present]
}

#' @param command Character vector, a program and its arguments.
#' @param show Flag: print the end of its output if it fails.
#' @return Flag: it ran and succeeded.
succeeds <- function(command, show = FALSE) {
  log <- tempfile()
  status <- suppressWarnings(system2(command[1], command[-1], stdout = log, stderr = log))
  if (show && status != 0) writeLines(utils::tail(readLines(log), 20))
  status == 0
}

#' @return Character vector, the command that runs apt-get as root; `NULL` where there is none.
apt_command <- function() {
  if (!nzchar(Sys.which("apt-get"))) {
    return(NULL)
  }
  apt <- c("env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-oDPkg::Lock::Timeout=300")
  if (Sys.info()[["effective_user"]] == "root") {
    apt
  } else if (succeeds(c("sudo", "-n", "true"))) {
    c("sudo", "-n", apt)
  }
}

apt_state <- new.env()

#' @param packages Character vector of Debian's names; those that it does not have are passed over.
#' @return `NULL`. The caller looks at what is still missing.
install_debian <- function(packages) {
  apt <- if (length(packages)) apt_command()
  if (is.null(apt)) {
    return(NULL)
  }
  if (is.null(apt_state$updated)) apt_state$updated <- succeeds(c(apt, "update"), show = TRUE)
  known <- packages[packages %in% system2("apt-cache", "pkgnames", stdout = TRUE)]
  if (length(known)) {
    message("Installing from Debian: ", toString(known))
    succeeds(c(apt, "install", "-y", "--no-install-recommends", known), show = TRUE)
  }
  NULL
}

#' @param packages Character vector of R packages.
#' @return `NULL`. Debian's builds serve only Debian's own R.
install_built <- function(packages) {
  if (R.home() == "/usr/lib/R") install_debian(sprintf("r-cran-%s", tolower(packages)))
}

#' @param folder String.
#' @return `folder`, which now exists and is the first library.
use_library <- function(folder = strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1]) {
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  .libPaths(c(folder, .libPaths()))
  folder
}

#' @return Matrix, CRAN's index for this R. The user's mirror is kept.
cran_index <- function() {
  repos <- getOption("repos")
  repos[repos == "@CRAN@"] <- utils::getCRANmirrors(local.only = TRUE)$URL[1]
  options(repos = sub("/$", "", repos), timeout = 600)
  utils::available.packages()
}

#' @param packages Character vector.
#' @return `NULL`. What they need comes from Debian where it can, as compiling it is slow.
install_cran <- function(packages) {
  index <- cran_index()
  needs <- unlist(tools::package_dependencies(packages, index, recursive = TRUE))
  install_built(names(lacking(any_version(unique(as.character(needs))))))
  folder <- use_library()
  message("Installing from CRAN into ", folder, ": ", toString(packages))
  # Without debugging symbols the larger packages compile in about half the time.
  flags <- tempfile()
  writeLines(paste0(c("C", "CXX", "CXX11", "CXX14", "CXX17"), "FLAGS = -O2"), flags)
  # On Windows and macOS, R's own flags are needed.
  if (Sys.info()[["sysname"]] == "Linux" && !length(tools::makevars_user())) {
    Sys.setenv(R_MAKEVARS_USER = flags)
  }
  utils::install.packages(packages, folder, Ncpus = 2)
}

#' @param versions Named character vector of least versions.
#' @return Character vector, the packages that could not be installed.
install_packages <- function(versions) {
  wanted <- function() unique(names(lacking(versions)))
  install_built(wanted())
  if (length(wanted())) install_cran(wanted())
  wanted()
}

#' @param programs Character vector of Debian's names for them.
#' @return Those that are neither on the path nor installed as a Debian package.
absent_programs <- function(programs) {
  is_package <- function(name) nzchar(Sys.which("dpkg")) && succeeds(c("dpkg", "-s", name))
  Filter(function(name) !nzchar(Sys.which(name)) && !is_package(name), programs)
}

#' @param groups Character vector.
#' @return `NULL`, once all that they need is installed.
ensure_groups <- function(groups) {
  install_debian(absent_programs(listed(groups, c("apt", "apt-optional"))))
  absent <- absent_programs(listed(groups, "apt"))
  if (length(absent)) {
    stop("Install ", toString(absent), " with your system's package manager.", call. = FALSE)
  }
  failed <- install_packages(c(
    if ("build" %in% groups) described(c("Imports", "LinkingTo")),
    if ("suggests" %in% groups) described("Suggests"),
    any_version(listed(groups, "r"))
  ))
  if (length(failed)) stop("Could not install ", toString(failed), ": see above.", call. = FALSE)
  failed <- install_packages(any_version(listed(groups, "r-optional")))
  if (length(failed)) message("Going on without ", toString(failed), ".")
}

#' @param folder String, a library.
#' @return `NULL`, once it holds CRAN's version of every import that this R can run.
ensure_current <- function(folder) {
  use_library(folder)
  index <- cran_index()
  base <- rownames(utils::installed.packages(priority = "base"))
  # The tests use dplyr, whose older versions fail on the vctrs that a current ggplot2 brings.
  imports <- c(setdiff(names(described(c("Imports", "LinkingTo"))), base), "dplyr")
  beyond <- setdiff(imports, rownames(index))
  if (length(beyond)) message("Not tried, as CRAN's needs a later R: ", toString(beyond))
  versions <- index[setdiff(imports, beyond), "Version"]
  if (!length(versions)) stop("CRAN cannot be reached.", call. = FALSE)
  if (length(lacking(versions))) utils::install.packages(names(lacking(versions)), folder)
  failed <- names(lacking(versions))
  if (length(failed)) stop("Could not update ", toString(failed), ": see above.", call. = FALSE)
}

arguments <- commandArgs(trailingOnly = TRUE)
invisible(switch(arguments[1],
  "--current" = ensure_current(arguments[2]),
  "--file" = quit(
    status = tools::Rcmd(c("INSTALL", "-l", shQuote(c(use_library(), arguments[2]))))
  ),
  ensure_groups(arguments)
))
