# Untuned adaptive local likelihood and Whittaker-Henderson's two kinds of interval, against known
# truths, over all cells and at the edges.
# Rscript inst/bench/accuracy-edges.R [draws ["held out" | tuning [curve | peaks | surface ...]]]
source("inst/bench/common.R")
source("inst/bench/edge-truths.R")

arguments <- commandArgs(trailingOnly = TRUE)
draws <- as.integer(c(arguments, 20)[1])
cases <- edge_cases(c(arguments[-1], "held out")[1])
if (length(arguments) > 2) cases <- Filter(function(case) case$shape %in% arguments[-(1:2)], cases)

set.seed(2026)
kinds <- do.call(rbind, lapply(cases, function(case) {
  means <- rowMeans(dims = 2, replicate(draws, {
    draw <- draw_case(case)
    fits <- suppressWarnings(list(
      classic = graduate_whittaker(draw$x), full = graduate_whittaker(draw$x, intervals = "full"),
      ici = graduate_local(draw$x, adapt = "ici")
    ))
    vapply(fits, score_fit, numeric(4), draw)
  }))
  coverage <- stats::setNames(100 * c(means[3:4, ]), outer(c("", "edge_"), colnames(means), paste0))
  data.frame(case[1:4], t(means[1:2, "ici"] / means[1:2, "classic"]), t(coverage))
}))

#' @param kinds Data frame, a row per kind of portfolio.
#' @return Numeric vector: the geometric means of the ratios of errors, and the mean coverages.
sum_up <- function(kinds) {
  c(round(exp(colMeans(log(kinds[5:6]))), 2), round(colMeans(kinds[-(1:6)]), 1))
}

options(width = 160)
cat("ICI's error over Whittaker-Henderson's, then the coverage of 95% intervals in percent.\n")
for (shape in split(kinds, kinds$shape)) {
  groups <- lapply(shape[c("shape", "truth", "portfolio", "events")], split, x = shape)
  groups <- do.call(c, unname(groups[c(TRUE, lengths(groups)[-1] > 1)]))
  cat("\n")
  print(t(vapply(groups, sum_up, numeric(8))))
}
