# The untuned bicubic surface on the sick leave by day, against WH on a ninth as many cells.
days <- sick_leave_by_day()
nation <- read.csv(shared_file("data", "england_wales_males.csv"))
deaths <- tapply(nation$deaths, nation[c("age", "year")], sum)
central <- tapply(nation$exposure, nation[c("age", "year")], sum)

race(
  "Bicubic spline, 43 x 1,096", "WH on 101 x 51", function() WH::WH(deaths, central, verbose = 0),
  function() graduate_spline(days, type = "bicubic"),
  # The data differ, so each is held to what a converged fit does: it keeps the total of events.
  function(peer, ours) {
    expected <- c(sum(central * exp(peer$y_hat)), sum(fitted(ours, "events")))
    max(abs(expected / c(sum(deaths), sum(days$events)) - 1)) < 1e-5
  },
  must = 1, aim = 1
)
