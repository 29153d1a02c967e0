# Time and peak memory of untuned fits to the sick leave by entry age and day, and to ten times the
# days. Each fit has a fresh process. Peak memory is that of the whole process, and needs Linux.
# From the repository's root: Rscript inst/bench/scale-fits.R [method ...]
source("inst/bench/common.R")

max_megabytes <- 2000
max_growth <- 15

calls <- alist(
  whittaker = graduate_whittaker(x), local = graduate_local(x),
  ici = graduate_local(x, adapt = "ici"), boost = graduate_boost(x, shape = "none")
)

#' @param x A `lexi_experience` by entry age and day.
#' @param how String: the days are `"repeated"` end to end, or each is `"split"` and its events
#'   dealt at random, which makes the cells thinner and every feature ten times as wide.
#' @return A `lexi_experience` with ten times the days.
tenfold <- function(x, how) {
  cells <- as.data.frame(x)[rep(seq_len(nrow(x)), each = 10), ]
  if (how == "repeated") {
    cells$duration <- cells$duration + 0:9 * (max(x$duration) + 1)
  } else {
    set.seed(1)
    cells$duration <- 10 * cells$duration + 0:9
    cells$events <- c(vapply(x$events, stats::rmultinom, numeric(10), n = 1, prob = rep(1, 10)))
  }
  as_experience(cells, c("entry_age", "duration"), step = "day")
}

#' @param call A call on `x`.
#' @param x A `lexi_experience`.
#' @return Named numeric vector: elapsed `seconds`, `cpu_seconds` and peak `megabytes`.
measure <- function(call, x) {
  file <- tempfile(fileext = ".rds")
  on.exit(unlink(file))
  saveRDS(x, file, compress = FALSE)
  script <- bquote({
    library(lexigrad)
    x <- readRDS(.(file))
    time <- system.time(suppressWarnings(.(call)))
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    peak <- as.numeric(gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE)))[1] * 1024 / 1e6
    saveRDS(c(seconds = time[[3]], cpu_seconds = time[[1]] + time[[2]], megabytes = peak), .(file))
  })
  if (system2(file.path(R.home("bin"), "Rscript"), "-", input = deparse(script)) != 0) {
    stop(deparse(call), " failed.")
  }
  readRDS(file)
}

days <- sick_leave_by_day()
grids <- list(real = days, repeated = tenfold(days, "repeated"), split = tenfold(days, "split"))
wanted <- commandArgs(trailingOnly = TRUE)

results <- do.call(rbind, lapply(if (length(wanted)) wanted else names(calls), function(method) {
  costs <- as.data.frame(t(vapply(grids, function(x) measure(calls[[method]], x), numeric(3))))
  costs$growth <- costs$seconds / costs$seconds[1]
  costs$cpu_growth <- costs$cpu_seconds / costs$cpu_seconds[1]
  data.frame(
    method, days = names(grids), signif(costs, 3),
    met = c(costs$megabytes[1] <= max_megabytes, costs$growth[-1] <= max_growth)
  )
}))
print(results, row.names = FALSE)
