# Local quadratic Poisson fits at every cell of England and Wales, 101 ages by 51 years.
cells <- read.csv(shared_file("data", "england_wales_males.csv"))
cells <- cells[order(cells$age, cells$year), ]
x <- as_experience(cells, c("age", "year"), events = "deaths", central = "exposure")

locfit_at <- function(radius) {
  fit <- locfit::locfit(
    deaths ~ locfit::lp(age, year, h = radius, deg = 2), cells,
    base = log(cells$exposure), family = "poisson", kern = "epan", ev = locfit::dat()
  )
  stats::predict(fit, where = "fitp", tr = identity)
}

ladder <- c(3, 4, 5, 6, 7, 8, 10, 12)

rbind(
  race(
    "Local quadratic Poisson, radius 6, 101 x 51", "locfit", function() locfit_at(6),
    function() graduate_local(x, bandwidth = 6),
    function(peer, ours) max(abs(peer - log(fitted(ours)))) < 1e-6, must = 5, aim = 20
  ),
  race(
    "ICI on eight radii, 101 x 51", "locfit, eight fits", function() sapply(ladder, locfit_at),
    function() graduate_local(x, bandwidth = ladder, adapt = "ici"),
    function(peer, ours) {
      ours <- as.data.frame(ours)
      chosen <- peer[cbind(seq_len(nrow(peer)), match(ours$bandwidth, ladder))]
      max(abs(chosen - log(ours$mu))) < 1e-6
    },
    must = 5, aim = 20
  )
)
