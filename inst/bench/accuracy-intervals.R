# The coverage of Whittaker-Henderson's 95% intervals beyond the plain fit of accuracy-edges.R, on
# its held-out curves. The one optional argument is the number of draws per kind of portfolio.
source("inst/bench/common.R")
source("inst/bench/edge-truths.R")
draws <- as.integer(c(commandArgs(trailingOnly = TRUE), 4)[1])
cases <- Filter(function(case) {
  case$shape == "curve" && case$portfolio != "population"
}, edge_cases("held out"))
standard <- as_rate_table(data.frame(age = 0:99, mu = forces$th))

#' @param x A `lexi_experience` by age.
#' @return `x` in bands of five years.
in_bands <- function(x) {
  from <- x$age - (x$age - min(x$age)) %% 5
  label <- paste0(from, "-", pmin(from + 4, max(x$age)))
  bands <- stats::aggregate(as.data.frame(x)[c("events", "central")], list(age = label), sum)
  as_experience(bands, "age")
}

# Each takes an experience and the kind of intervals, and returns rates at all its ages.
uses <- list(
  overdispersed = function(x, ...) predict(graduate_whittaker(x, family = "quasipoisson", ...)),
  reference = function(x, ...) predict(graduate_whittaker(x, reference = standard, ...)),
  bands = function(x, ...) predict(graduate_whittaker(in_bands(x), ...)),
  `edges predicted` = function(x, ...) {
    inner <- x[x$age >= min(x$age) + 5 & x$age <= max(x$age) - 5, ]
    predict(graduate_whittaker(inner, ...), data.frame(age = x$age))
  }
)

set.seed(2026)
coverage <- vapply(names(uses), function(use) {
  rowMeans(vapply(rep(cases, draws), function(case) {
    draw <- draw_case(case, dispersion = if (use == "overdispersed") 2 else 1)
    vapply(c("classic", "full"), function(intervals) {
      score_fit(suppressWarnings(uses[[use]](draw$x, intervals = intervals)), draw)[3:4]
    }, numeric(2))
  }, numeric(4)))
}, c(classic = 0, edge_classic = 0, full = 0, edge_full = 0))
print(round(100 * t(coverage), 1))
