# The log of a Delta Lake table, as the project's PROTOCOL.md lays it out: a checkpoint of the whole
# state, then a file of changes for each later version.
#
# A change is a named list. It has an element for each file that it adds or removes in `path`,
# `vector` (the name of its deletion vector, or ""), `added` and `keys`; and, where it sets them,
# the `features` that a reader needs and the mode of column `mapping`.

#' @param log String, the folder `_delta_log`.
#' @return A change that adds the current files, with the `version`; or `NULL` if the log has a gap.
#' @noRd
replay_delta_log <- function(log) {
  need_package("jsonlite", "read a Delta Lake table")
  names <- list.files(log, "^[0-9]{20}[.]")
  versions <- as.double(substr(names, 1L, 20L))
  is_commit <- grepl("^[0-9]{20}[.]json$", names)
  is_checkpoint <- grepl("^[0-9]{20}[.]checkpoint[.](.*[.])?(parquet|json)$", names)
  latest <- max(versions[is_commit | is_checkpoint], -1)
  start <- last_checkpoint(log, names[is_checkpoint], versions[is_checkpoint])
  later <- which(is_commit & versions > start$version)
  if (latest < 0 || length(later) != latest - start$version) {
    return(NULL)
  }
  files <- c(start$files, file.path(log, names[later][order(versions[later])]))
  changes <- unlist(lapply(files, read_delta_changes, log), recursive = FALSE)
  all <- function(field) do.call(c, lapply(changes, `[[`, field))
  last <- function(field) Find(Negate(is.null), lapply(changes, `[[`, field), right = TRUE)
  path <- unescape(as.character(all("path")))
  current <- all("added") & !duplicated(paste(path, all("vector")), fromLast = TRUE)
  list(
    version = latest, path = path[current], vector = all("vector")[current],
    keys = all("keys")[current], features = last("features"), mapping = last("mapping")
  )
}

#' @inheritParams replay_delta_log
#' @param names Character vector, the files of its checkpoints.
#' @param versions Numeric vector, the version of each.
#' @return Named list: the `files` of the latest that is whole, and its `version`; none and -1 if
#'   there is no such checkpoint.
#' @noRd
last_checkpoint <- function(log, names, versions) {
  # One in several parts numbers each, and then gives their count.
  several <- grepl("[.][0-9]{10}[.][0-9]{10}[.]parquet$", names)
  counts <- rep(1, length(names))
  counts[several] <- as.double(substr(names[several], 44L, 53L))
  sets <- split(seq_along(names), ifelse(several, paste(versions, counts), names))
  sets <- Filter(function(set) length(set) == counts[set[1L]], sets)
  if (!length(sets)) {
    return(list(version = -1))
  }
  best <- sets[[which.max(vapply(sets, function(set) versions[set[1L]], 0))]]
  list(files = file.path(log, names[best]), version = versions[best[1L]])
}

#' @param file String, a commit or a checkpoint.
#' @inheritParams replay_delta_log
#' @return List of changes: its own, then those of the sidecar files that it names.
#' @noRd
read_delta_changes <- function(file, log) {
  read <- if (endsWith(file, ".json")) read_delta_json else read_delta_parquet
  change <- read(file)
  sidecars <- file.path(log, "_sidecars", basename(unescape(change$sidecars)))
  c(list(change), lapply(sidecars, function(sidecar) read_delta_parquet(check_file(sidecar))))
}

#' @inheritParams read_delta_changes
#' @return A change, with the names of its `sidecars`.
#' @noRd
read_delta_json <- function(file) {
  check_file_size(check_file(file), file.size(file), 2e8)
  reading_file(file, {
    lines <- readLines(file, encoding = "UTF-8", warn = FALSE)
    actions <- unlist(lapply(lines[nzchar(trimws(lines))], jsonlite::parse_json), recursive = FALSE)
    of <- function(kind) unname(actions[names(actions) == kind])
    files <- c(of("remove"), of("add"))
    text <- function(x) as.character(x %||% NA)
    list(
      path = vapply(files, `[[`, "", "path"),
      vector = vapply(files, function(x) x[["deletionVector"]][["pathOrInlineDv"]] %||% "", ""),
      added = seq_along(files) > length(of("remove")),
      keys = lapply(files, function(x) vapply(x[["partitionValues"]], text, "")),
      features = unlist(lapply(of("protocol"), function(x) {
        newer <- if (x[["minReaderVersion"]] > 3) paste("reader version", x[["minReaderVersion"]])
        c(character(), unlist(x[["readerFeatures"]]), newer)
      })),
      mapping = unlist(lapply(of("metaData"), function(x) {
        x[["configuration"]][["delta.columnMapping.mode"]] %||% "none"
      })),
      sidecars = vapply(of("sidecar"), `[[`, "", "path")
    )
  })
}

#' @inherit read_delta_json
#' @noRd
read_delta_parquet <- function(file) {
  footer <- parquet_footer(file)
  leaf <- function(...) parquet_leaf(footer, c(...))
  map <- function(...) {
    keys <- leaf(..., NA, "key")
    values <- leaf(..., NA, "value")
    list(
      entries = rlang::set_names(values$value[match(keys$item, values$item)], keys$value),
      row = keys$row
    )
  }
  paths <- leaf("add", "path")
  vectors <- leaf("add", "deletionVector", "pathOrInlineDv")
  keys <- map("add", "partitionValues")
  settings <- map("metaData", "configuration")$entries
  features <- leaf("protocol", "readerFeatures", NA, NA)$value
  mapping <- settings[names(settings) == "delta.columnMapping.mode"]
  vector <- vectors$value[match(paths$row, vectors$row)]
  list(
    path = paths$value, vector = replace(vector, is.na(vector), ""),
    added = rep(TRUE, length(paths$row)),
    keys = unname(split(keys$entries, factor(match(keys$row, paths$row), seq_along(paths$row)))),
    features = if (length(features)) features, mapping = if (length(mapping)) mapping,
    sidecars = leaf("sidecar", "path")$value
  )
}
