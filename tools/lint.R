# Runs lintr on all R code that is not generated.
folders <- c("R", "tests", "tools", "inst", "vignettes")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
lints <- lapply(setdiff(files, "R/RcppExports.R"), lintr::lint)
for (found in Filter(length, lints)) print(found)
cat(sprintf("lintr: %d lints in %d files\n", sum(lengths(lints)), length(lints)))
quit(status = as.integer(any(lengths(lints) > 0)))
