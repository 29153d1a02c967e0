locfit_log_rates <- function(x, radius, degree, kernel) {
  cells <- as.data.frame(x)
  axes <- unname(as.list(cells[frame_meta(x)$by]))
  peer <- locfit::locfit.raw(
    do.call(cbind, axes), cells$events, base = log(cells$central), alpha = c(0, radius),
    deg = degree, kern = kernel, family = "poisson", ev = locfit::dat()
  )
  predict(peer, where = "fitp", tr = identity)
}

# One radius misses the real peaks, and says so.
at_fixed_radius <- function(...) suppressWarnings(graduate_local(...), classes = "lexigrad_warning")

test_that("fixed radii agree with locfit", {
  skip_if_not_installed("locfit")
  men <- subset(insured_lives_cells(), Gender == "M" & age %in% 25:70)
  claims <- subset(sick_leave_cells(), entry_age %in% 30:50 & duration < 12)
  # In full, because locfit reads its own "trwt" as the tricube.
  kernels <- c(
    uniform = "rectangular", triangular = "triangular", epanechnikov = "epanechnikov",
    biweight = "bisquare", triweight = "triweight", tricube = "tricube"
  )
  for (x in list(men, claims)) {
    for (kernel in names(kernels)) {
      for (degree in 0:3) {
        ours <- log(fitted(at_fixed_radius(x, 7.5, degree, kernel)))
        expect_lt(max(abs(ours - locfit_log_rates(x, 7.5, degree, kernels[[kernel]]))), 1e-6)
      }
    }
  }
  nation <- england_wales()
  ours <- log(fitted(at_fixed_radius(nation, 6)))
  expect_lt(max(abs(ours - locfit_log_rates(nation, 6, 2, "epan"))), 1e-6)
})

test_that("the sick leave's peaks in months 5 and 35 survive untuned ICI", {
  for (family in c("poisson", "quasipoisson")) {
    cells <- augment(graduate_local(sick_leave_cells(), adapt = "ici", family = family))
    total <- function(column) c(tapply(cells[[column]], cells$duration, sum))
    rate <- total(".expected") / total("central")
    expect_gt(rate[["5"]], 1.05 * max(rate[c("4", "6")]))
    expect_gt(rate[["35"]], 1.5 * rate[["33"]])
    kept <- (total(".expected") / total("events"))[c("5", "35")]
    expect_lt(max(abs(kept - 1)), 0.15)
  }
})
