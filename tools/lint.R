# Runs lintr on all R code that is not generated.
folders <- c("R", "tests", "tools", "inst", "vignettes")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
lints <- lapply(setdiff(files, "R/RcppExports.R"), lintr::lint)
for (found in Filter(length, lints)) print(found)
cat(sprintf("lintr: %d lints in %d files\n", sum(lengths(lints)), length(lints)))

# R lets a later file replace an earlier one's function in silence.
shared <- grep("^R/|^tests/testthat/helper", files, value = TRUE)
defined <- unlist(lapply(shared, function(file) {
  assignments <- Filter(function(code) is.call(code) && code[[1]] == "<-", as.list(parse(file)))
  vapply(assignments, function(code) deparse1(code[[2]]), "")
}))
twice <- unique(defined[duplicated(defined)])
if (length(twice)) cat("Defined twice:", toString(twice), "\n")

quit(status = as.integer(any(lengths(lints) > 0) || length(twice) > 0))
