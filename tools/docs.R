# Regenerates man, NAMESPACE and RcppExports. With --check it works on a copy, and fails if that
# then differs from the checkout, if _pkgdown.yml and the manual disagree, or if an export has no
# example or is missing from ?lexigrad.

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

#' @param page A parsed help page.
#' @param tag String, a section such as `"alias"`.
#' @return Character vector, the text of each such section.
sections <- function(page, tag) {
  found <- Filter(function(part) attr(part, "Rd_tag") == paste0("\\", tag), page)
  vapply(found, function(part) paste(unlist(part), collapse = ""), "")
}

#' @param topic String, an entry of the site's index.
#' @param aliases Character vector, every topic of the manual.
#' @return Character vector: the topics that a `starts_with()` finds, or else `topic`.
expand_topic <- function(topic, aliases) {
  prefix <- sub('^starts_with[(]"(.+)"[)]$', "\\1", topic)
  found <- if (prefix != topic) aliases[startsWith(aliases, prefix)]
  if (length(found)) found else topic
}

#' @param pages List of parsed help pages.
#' @return Character vector of faults: what the site's index lacks, or lists in vain.
index_faults <- function(pages) {
  site <- yaml::read_yaml("_pkgdown.yml")
  listed <- function(groups) gsub("`", "", unlist(lapply(groups, `[[`, "contents")))
  aliases <- unlist(lapply(pages, sections, "alias"))
  topics <- unlist(lapply(listed(site$reference), expand_topic, aliases))
  articles <- listed(site$articles)
  public <- Filter(function(page) !"internal" %in% sections(page, "keyword"), pages)
  absent <- Filter(function(page) !any(sections(page, "alias") %in% topics), public)
  vignettes <- tools::file_path_sans_ext(list.files("vignettes", "[.]Rmd$"))
  c(
    sprintf("_pkgdown.yml lacks the help page %s", vapply(absent, sections, "", "name")),
    sprintf("_pkgdown.yml lacks the vignette %s", setdiff(vignettes, articles)),
    sprintf(
      "_pkgdown.yml lists %s, which does not exist",
      c(setdiff(topics, aliases), setdiff(articles, vignettes))
    )
  )
}

#' @param pages List of parsed help pages.
#' @return Character vector of faults: the exports that the package's own page does not name.
overview_faults <- function(pages) {
  overview <- Find(function(page) "lexigrad-package" %in% sections(page, "alias"), pages)
  text <- paste(sections(overview, "section"), collapse = "\n")
  exports <- parseNamespaceFile(basename(getwd()), "..")$exports
  named <- vapply(sprintf("(?<!_)%s\\(\\)", exports), grepl, NA, text, perl = TRUE)
  sprintf("?lexigrad lacks %s()", exports[!named])
}

#' @param pages List of parsed help pages.
#' @return Character vector of faults: our own exports that their page's examples never call.
example_faults <- function(pages) {
  namespace <- parseNamespaceFile(basename(getwd()), "..")
  own <- setdiff(namespace$exports, unlist(namespace$imports))
  shown <- unlist(lapply(pages, function(page) {
    code <- paste(sections(page, "examples"), collapse = "\n")
    called <- regmatches(code, gregexpr("[\\w.]+(?=\\()", code, perl = TRUE))[[1L]]
    intersect(sections(page, "alias"), called)
  }))
  sprintf("%s() has no example", setdiff(own, shown))
}

if ("--check" %in% commandArgs(trailingOnly = TRUE)) {
  pages <- lapply(list.files("man", "[.]Rd$", full.names = TRUE), tools::parse_Rd)
  faults <- c(index_faults(pages), overview_faults(pages), example_faults(pages))
  if (length(faults)) stop(paste(faults, collapse = "\n"), call. = FALSE)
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
