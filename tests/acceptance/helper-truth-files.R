# The records and tables of the truth matrix, as other systems would write them.

# Births to the month, day-first dates that lost their zero, and one sex in ten in small letters.
read_export <- function(records, ...) {
  digits <- function(days, weights) {
    known <- unique(days)
    parts <- as.POSIXlt(known)
    c(cbind(parts$mday, parts$mon + 1, parts$year + 1900) %*% weights)[match(days, known)]
  }
  records$birth <- digits(records$birth, c(0, 1, 100))
  for (role in c("origin", "entry", "exit")) {
    records[[role]] <- as.integer(digits(records[[role]], c(1e6, 1e4, 1)))
  }
  typed <- seq(1, nrow(records), by = 10)
  records$sex[typed] <- tolower(records$sex[typed])
  file <- withr::local_tempfile(fileext = ".csv")
  data.table::fwrite(records, file, sep = ";", dec = ",")
  read_portfolio(file, ...)
}

open_records <- function(source, ...) {
  open_portfolio(source, "entry", "exit", "status", "birth", "origin", ..., part_rows = 1e5)
}

# The sex and the status are only in the paths.
open_partitions <- function(records, frame = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = frame)
  paths <- file.path(folder, paste0("sex=", records$sex), paste0("status=", records$status))
  for (path in unique(paths)) {
    dir.create(path, recursive = TRUE)
    rows <- records[paths == path, setdiff(names(records), c("sex", "status"))]
    nanoparquet::write_parquet(rows, file.path(path, "part-0.parquet"))
  }
  open_records(folder)
}

# Dates are Unix seconds, and a parameter leaves out a second copy of some records.
open_database <- function(records, frame = parent.frame()) {
  connection <- DBI::dbConnect(RSQLite::SQLite(), ":memory:")
  withr::defer(DBI::dbDisconnect(connection), frame)
  dated <- vapply(records, inherits, NA, "Date")
  records[dated] <- lapply(records[dated], function(days) 86400 * as.numeric(days))
  DBI::dbWriteTable(connection, "lives", cbind(records, extract = "it's the last"))
  DBI::dbAppendTable(connection, "lives", cbind(records[1:50000, ], extract = "an earlier one"))
  open_records(
    connection,
    query = "SELECT * FROM lives WHERE extract = ?extract -- no more",
    params = list(extract = "it's the last")
  )
}

# The stage that reads the true table back from a file. Only our own files record the age basis.
through_file <- function(extension, write = NULL) {
  function(study) {
    file <- withr::local_tempfile(fileext = extension)
    if (is.null(write)) write_rate_table(study$table(), file) else write(study$table(), file)
    stated <- if (!is.null(write)) list(age_basis = study$s$basis, attained_age = "exact")
    expected_claims(study, do.call(read_rate_table, c(list(file), stated)))
  }
}

# A title, then a block for each sex and year side by side, with years lived before the rates.
write_as_office <- function(table, file) {
  rates <- as.data.frame(table)
  sexes <- c(F = "Females", M = "Males")[as.character(rates[["sex"]])]
  heads <- cbind(rates[["year"]], unname(if (length(sexes)) sexes), rep("", nrow(rates)))
  blocks <- split(seq_len(nrow(rates)), apply(heads, 1, toString))
  columns <- lapply(blocks, function(rows) {
    q <- rates$q[rows]
    alive <- 1e5 * cumprod(c(1, 1 - q))
    values <- cbind(round((alive[-1] + alive[-length(alive)]) / 2), sprintf("%.8f", q), "e")
    rbind(cbind(heads[rows[1], ], "", ""), c("L(x)", "q(x)", ""), chartr(".", ",", values))
  })
  ages <- c(rep("", ncol(heads)), "Age", paste(rates$age[blocks[[1]]], "years"))
  lines <- do.call(paste, c(list(ages), asplit(do.call(cbind, columns), 2), sep = ";"))
  writeLines(c("National life tables", lines, "Source: simulated"), file)
}

# As the CMI's "92" series, where a select row holds the rates at one attained age and only the
# slant of the grid shows it.
write_by_attained_age <- function(table, file) {
  element <- function(name, ..., at = NULL) {
    paste0("<", name, sprintf(' t="%d"', at), ">", paste0(c(...), collapse = ""), "</", name, ">")
  }
  axis <- function(name, values) {
    element(
      "AxisDef", element("AxisName", name), element("MinScaleValue", min(values)),
      element("MaxScaleValue", max(values)), element("Increment", 1)
    )
  }
  cells <- function(at, q) element("Axis", sprintf('<Y t="%d">%.12f</Y>', at, q))
  part <- function(axes, values) {
    element("Table", element("MetaData", axes), element("Values", values))
  }
  select <- as.data.frame(table)
  select <- select[select$duration < 3, ]
  select$age <- select$entry_age + select$duration
  rows <- vapply(split(select, select$age), function(row) {
    row <- row[order(row$duration), ]
    element("Axis", cells(row$duration + 1, row$q), at = row$age[1])
  }, "")
  ultimate <- as.data.frame(ultimate_table(table))
  writeLines(con = file, element(
    "XTbML", element("ContentClassification", element("ContentType", "Insured Lives Mortality")),
    part(c(axis("Age", select$age), axis("Duration", 1:3)), rows),
    part(axis("Age", ultimate$age), cells(ultimate$age, ultimate$q))
  ))
}
