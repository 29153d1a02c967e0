# Streams simulated records from one CSV file, with one worker and with two:
#
#   Rscript inst/bench/scale-records.R [MILLIONS...]      1 10 100 by default
#
# The file takes 60 bytes a record in R's temporary folder. Each run has a process of its own, and
# is timed from open_portfolio() to the experience. Peak memory, which needs Linux, is the sum of
# the peaks of that process and its workers. The file has just been written, so the system may
# serve it from its cache.
library(lexigrad)

block_rows <- 1e6

#' @param portfolio A portfolio, in memory or open.
#' @return Its experience.
study <- function(portfolio) {
  exposure(portfolio, "death", "age", "sex", "2015-01-01", "2019-12-31")
}

#' @return Number, the most megabytes that this process has held; `NA` where that is not known.
peak_megabytes <- function() {
  if (!file.exists("/proc/self/status")) {
    return(NA)
  }
  as.numeric(
    gsub("[^0-9]", "", grep("^VmHWM", readLines("/proc/self/status"), value = TRUE))
  ) / 1000
}

#' @param file,small Strings: the file to time, and one that first gets the code loaded.
#' @param workers Integer. One is this process alone, on one thread as each of two is.
#' @return Named list: `seconds`, `megabytes` and the `cells`.
measure <- function(file, small, workers) {
  options(lexigrad.threads = 1L, cli.progress_show_after = Inf)
  run <- function(file, ...) {
    study(
      lexigrad::open_portfolio(file, "entry", "exit", "status", birth = "birth", id = "id", ...)
    )
  }
  if (workers > 1) {
    cluster <- future::makeClusterPSOCK(workers, rscript_libs = .libPaths())
    on.exit(parallel::stopCluster(cluster))
    future::plan("cluster", workers = cluster)
  }
  run(small, part_rows = 2500)
  seconds <- system.time(cells <- run(file))[["elapsed"]]
  others <- if (workers > 1) unlist(parallel::clusterCall(cluster, peak_megabytes))
  list(seconds = seconds, megabytes = sum(peak_megabytes(), others), cells = cells)
}

#' @inheritParams measure
#' @return The value of `measure()` in a new process.
measure_afresh <- function(file, small, workers) {
  process <- future::makeClusterPSOCK(1, rscript_libs = .libPaths())
  on.exit(parallel::stopCluster(process))
  parallel::clusterCall(process, library, "lexigrad", character.only = TRUE)
  parallel::clusterExport(process, c("study", "peak_megabytes"))
  parallel::clusterCall(process, measure, file, small, workers)[[1]]
}

#' @param millions Increasing whole numbers.
#' @return Data frame, a row for each size and number of workers.
scale_records <- function(millions) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  path <- function(name) file.path(folder, paste0(name, ".csv"))
  # A few different blocks take turns. No part is read twice, so their repeats save nothing.
  known <- lapply(seq_len(min(max(millions), 4)), function(seed) {
    lives <- simulate_portfolio(block_rows, seed = seed)
    records <- as.data.frame(lives)[c("id", "birth", "sex", "entry", "exit", "status", "amount")]
    records$id <- paste0("P", records$id + seed * block_rows)
    data.table::fwrite(records, path(seed), col.names = FALSE)
    data.table::fwrite(records[1:10000, ], path("small"))
    data.table::fwrite(records[0, ], path("all"))
    study(lives)
  })
  blocks <- rep_len(seq_along(known), max(millions))
  rows <- Map(function(size, written) {
    stopifnot(file.append(path("all"), path(blocks[(written + 1):size])))
    if (nzchar(Sys.which("sync"))) system2("sync", shQuote(path("all")))
    expected <- Reduce(`+`, known[blocks[seq_len(size)]])
    do.call(rbind, lapply(1:2, function(workers) {
      found <- measure_afresh(path("all"), path("small"), workers)
      stopifnot(
        identical(found$cells$events, expected$events),
        abs(found$cells$central / expected$central - 1) < 1e-9
      )
      data.frame(
        millions = size, file_gb = signif(file.size(path("all")) / 1e9, 3), workers = workers,
        seconds = found$seconds, ns_per_record = round(1e3 * found$seconds / size),
        records_per_second = signif(1e6 * size / found$seconds, 3), peak_mb = round(found$megabytes)
      )
    }))
  }, millions, c(0, millions[-length(millions)]))
  do.call(rbind, rows)
}

millions <- sort(unique(as.numeric(commandArgs(trailingOnly = TRUE))), na.last = TRUE)
if (!length(millions)) millions <- c(1, 10, 100)
if (!isTRUE(all(millions >= 1 & millions %% 1 == 0))) stop("Give whole numbers of millions.")
runs <- scale_records(millions)
print(runs, row.names = FALSE)

one <- runs[runs$workers == 1, ]
figures <- c(
  max(runs$peak_mb), max(one$ns_per_record / cummin(one$ns_per_record)),
  one$seconds[nrow(one)] / runs$seconds[nrow(runs)]
)
cat("\n")
print(row.names = FALSE, data.frame(
  measure = c("peak memory (MB)", "growth of time per record", "two workers against one"),
  found = as.character(signif(figures, 3)), target = c("<= 2000", "<= 1.3", ">= 1.6"),
  met = c(figures[1] <= 2000, figures[2] <= 1.3, figures[3] >= 1.6)
))
