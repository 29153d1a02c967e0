# Measures the lines of R and C++ that the unit tests run: coverage.R TARBALL.
# Lines that no test runs are listed beside the tarball, in uncovered.csv.
required <- 95
tarball <- commandArgs(trailingOnly = TRUE)[1]
utils::untar(tarball, exdir = tempdir())

# Unoptimised, as covr would build it, Eigen makes the tests many times as slow. The build is the
# portable one because gcov reports the lines inlined into an AVX2 copy as never run.
options(covr.flags = c(CXX17FLAGS = "-O1 --coverage -DLEXIGRAD_PORTABLE", LDFLAGS = "--coverage"))
coverage <- covr::package_coverage(
  file.path(tempdir(), "lexigrad"),
  line_exclusions = list("R/RcppExports.R", "src/RcppExports.cpp")
)
lines <- covr::tally_coverage(coverage, by = "line")
lines$run <- 100 * (lines$value > 0)
uncovered <- file.path(dirname(tarball), "uncovered.csv")
utils::write.csv(lines[lines$value == 0, c("filename", "line")], uncovered, row.names = FALSE)

by_file <- sort(tapply(lines$run, lines$filename, mean))
by_language <- tapply(lines$run, ifelse(startsWith(lines$filename, "R/"), "R", "C++"), mean)
shown <- c(by_file[by_file < 100], by_language)
writeLines(c(sprintf("%6.1f%%  %s", shown, names(shown)), paste("Lines not run:", uncovered)))
if (any(by_language < required)) stop("Coverage is under ", required, "%.", call. = FALSE)
