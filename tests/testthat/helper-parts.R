# Records as an extract would hold them: dates as text, and a few impossible rows.
extract <- function(n = 600, seed = 1) {
  lives <- as.data.frame(simulate_portfolio(n, seed = seed, ages = c(70, 90)))
  data <- data.frame(
    Id = lives$id, Born = format(lives$birth), Issued = format(lives$origin),
    In = format(lives$entry), Out = format(lives$exit), Why = as.character(lives$status),
    Sum = round(lives$amount), sex = as.character(lives$sex)
  )
  data$Out[round(n * c(0.1, 0.5, 0.7, 0.9))] <- "2001-01-20"
  data$In[round(n * 0.6)] <- "soon"
  data
}

name_extract <- function(make, source, ...) {
  make(
    source, "In", "Out", "Why", birth = "Born", origin = "Issued", id = "Id", amount = "Sum", ...
  )
}

opened <- function(source, ...) name_extract(open_portfolio, source, ...)

loaded <- function(source, ...) {
  suppressMessages(
    name_extract(if (is.data.frame(source)) as_portfolio else read_portfolio, source, ...)
  )
}

scratch_file <- function(name = "records.csv") {
  folder <- tempfile()
  dir.create(folder)
  file.path(folder, name)
}

write_extract <- function(data, file = scratch_file(), sep = ",", quote = FALSE, ...) {
  connection <- if (endsWith(file, ".gz")) gzfile(file, "wb") else file(file, "wb")
  on.exit(close(connection))
  write.table(
    data, connection, sep = sep, quote = quote, qmethod = "double", row.names = FALSE, na = "", ...
  )
  file
}

write_folder <- function(parts, ...) {
  folder <- dirname(scratch_file())
  for (k in seq_along(parts)) {
    write_extract(parts[[k]], file.path(folder, paste0("part", k, ".csv")), ...)
  }
  folder
}

respelt <- function(data, format) {
  for (name in c("Born", "Issued", "In", "Out")) {
    days <- as.Date(data[[name]], "%Y-%m-%d")
    data[[name]][!is.na(days)] <- format(days[!is.na(days)], format)
  }
  data
}

studied <- function(portfolio, strata = "sex", ...) {
  suppressWarnings(
    suppressMessages(exposure(portfolio, "death", strata = strata, to = "2019-12-31", ...)),
    classes = "lexigrad_warning_lost_events"
  )
}

expect_same_study <- function(parts, whole, ...) {
  expect_equal(studied(parts, ...), studied(whole, ...), tolerance = 1e-11)
}

local_workers <- function(count = 2, frame = parent.frame()) {
  skip_if_not_installed("future")
  skip_if_not_installed("withr")
  skip_on_cran()
  # With covr loaded, future writes to busy workers and takes their results for its own replies.
  skip_on_covr()
  cluster <- future::makeClusterPSOCK(count, rscript_libs = .libPaths())
  previous <- future::plan("cluster", workers = cluster)
  withr::defer(envir = frame, {
    future::plan(previous)
    for (k in seq_along(cluster)) try(parallel::stopCluster(cluster[k]), silent = TRUE)
  })
  invisible(cluster)
}

# What a call says, in order, apart from progress bars.
conditions_of <- function(code) {
  said <- character()
  keep <- function(condition) {
    if (!inherits(condition, "cliMessage")) said <<- c(said, conditionMessage(condition))
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  list(value = withCallingHandlers(code, warning = keep, message = keep), said = said)
}

parquet_fixture <- function(name) test_path("parquet", paste0(name, ".parquet"))

# Writes each data frame at the path that names it, inside a new folder.
write_tree <- function(parts, folder = dirname(scratch_file())) {
  for (name in names(parts)) {
    file <- file.path(folder, name)
    dir.create(dirname(file), FALSE, TRUE)
    if (is.character(parts[[name]])) {
      writeLines(parts[[name]], file)
    } else if (endsWith(name, ".parquet")) {
      skip_if_not_installed("nanoparquet", "0.5.2")
      nanoparquet::write_parquet(parts[[name]], file)
    } else {
      write_extract(parts[[name]], file)
    }
  }
  folder
}

# Both ways of reading a set of files give the study of `data`.
expect_set_of <- function(source, data, ...) {
  expect_same_study(suppressMessages(opened(source)), loaded(data), ...)
  expect_same_study(loaded(source), loaded(data), ...)
}

expect_set_refused <- function(source, pattern, kind = "file") {
  expect_refusal(opened(source), kind, pattern)
  expect_refusal(loaded(source), kind, pattern)
}
