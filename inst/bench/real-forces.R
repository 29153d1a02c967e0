# The forces of real tables at ages 0 to 99, as known truths for the benchmarks of accuracy.
nation <- read.csv(shared_file("data", "england_wales_males.csv"))
nation$mu <- nation$deaths / nation$exposure

#' @param file,column Strings, a file of survivors and its column.
#' @return Numeric vector, the force at ages 0 to 99.
survivor_force <- function(file, column = "lx") {
  -diff(log(read.csv(shared_file("data", file))[[column]][1:101]))
}

#' @param year Number, the middle of three pooled years.
#' @return Numeric vector, the force in England and Wales at ages 0 to 99.
nation_force <- function(year) {
  cells <- nation[abs(nation$year - year) <= 1 & nation$age < 100, ]
  as.vector(rowsum(cells$deaths, cells$age) / rowsum(cells$exposure, cells$age))
}

#' @param file String, an XTbML file.
#' @return Data frame of its rates.
society_rates <- function(file) {
  as.data.frame(read_rate_table(shared_file("data", "formats", file)))
}

forces <- list(
  th = survivor_force("th0002.csv"), tf = survivor_force("tf0002.csv"),
  tgh = survivor_force("tgh05.csv", "lx2000"), ew1962 = nation_force(1962),
  ew1985 = nation_force(1985), ew1973 = nation_force(1973), ew1998 = nation_force(1998),
  ew2010 = nation_force(2010), cso = society_rates("t17.xml")$mu[1:100],
  iam = society_rates("t2581.xml")$mu[1:100]
)
