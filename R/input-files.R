# Which files a user means by folders, patterns and paths.

# A folder gives the first kind of file that it has. Spark and Hive may give a part no extension.
record_file_patterns <- c(
  paste0(
    "[.]((csv|tsv|psv|sas7bdat|xpt|dta|z?sav|por)([.](gz|bz2|xz|zip))?|parquet|pq|parq)$|",
    "^(part-[0-9][^.]*|[0-9]{6}_[0-9]+(_copy_[0-9]+)?|[0-9]{8}_[0-9]{6}_[0-9]{5}_[^.]+)([.]gz)?$"
  ),
  "[.](txt|dat|fwf|prn|lst|gz|bz2|xz|zip|xlsx?|xlsm)$"
)

# What programs leave beside records, and the folders in which they keep it.
marker_pattern <- paste0(
  "(^|/)(_SUCCESS|_(common_)?metadata|_(started|committed)_[^/]*|[^/]*[.]crc|desktop[.]ini|",
  "Thumbs[.]db|[.]DS_Store|([.]_|~[$]|[.]~lock)[^/]*)$|",
  "(^|/)(_delta_log|_change_data|_temporary|[.]spark-staging[^/]*|__MACOSX)(/|$)"
)

#' @param source Any value: paths of files and folders, or patterns with `*`.
#' @param arg String, the argument's name.
#' @return List with, for each file, a named list of its full path `file` and of the `keys` that
#'   its folders give it, as from `typed_keys()`.
#' @noRd
find_files <- function(source, arg = "source") {
  check_paths(source, arg)
  paths <- forward_slashes(path.expand(unname(source)))
  if (length(paths) > 1L) paths <- without_markers(paths)
  files <- unlist(lapply(paths, path_files))
  if (!length(files)) stop_no_records(source[[1L]])
  empty <- utils::file_test("-f", files) & !file.size(files)
  for (file in files[!empty]) check_file(file)
  found <- current_files(files, path_keys(files))
  files <- normalizePath(found$files)
  check_named_once(files)
  Map(function(file, keys) list(file = file, keys = keys), files, typed_keys(found$keys),
      USE.NAMES = FALSE)
}

#' @inheritParams find_files
#' @return `NULL`, invisibly.
#' @noRd
check_paths <- function(source, arg) {
  if (!is.character(source) || !length(source) || anyNA(source)) {
    stop_argument(
      class(source)[1L],
      paste0("paths of files or folders", if (arg == "source") ", or a DBI connection"), arg,
      "For a data frame, use as_portfolio()."
    )
  }
  if (any(!file.exists(source) & grepl("://|(password|pwd) *=", source, ignore.case = TRUE))) {
    stop_lexi(c(
      "{.arg {arg}} looks like an address or a connection string, and is not repeated here.",
      i = "Give local files, or give {.fn open_portfolio} a connection from {.fn DBI::dbConnect}."
    ), "argument")
  }
}

#' @param files Character vector of full paths.
#' @return `NULL`, invisibly.
#' @noRd
check_named_once <- function(files) {
  twice <- duplicated(sub("[.](gz|bz2|xz|zip)$", "", files, ignore.case = TRUE))
  if (any(twice)) {
    stop_file(
      files[twice][1L], "is among the files twice: as it is, through a link or compressed",
      "Its records would count double. Name each file once."
    )
  }
}

#' @param path String, with forward slashes.
#' @return Character vector, the files that it stands for; itself if there are none.
#' @noRd
path_files <- function(path) {
  if (dir.exists(path)) {
    return(folder_files(path))
  }
  matches <- if (!file.exists(path)) sort_paths(forward_slashes(Sys.glob(path)))
  if (!length(matches)) {
    return(path)
  }
  matches <- without_markers(matches[!is_readme(matches)])
  is_folder <- dir.exists(matches)
  # Beside files, a folder is as likely to hold their older copies.
  left <- is_folder & !all(is_folder)
  tell_passed_over(path, matches[left])
  unlist(lapply(matches[!left], function(x) if (dir.exists(x)) folder_files(x) else x))
}

#' @param folder String, with forward slashes.
#' @return Character vector, the paths of its files of records in a locale-free order.
#' @noRd
folder_files <- function(folder) {
  table <- delta_roots(folder)
  paths <- folder_entries(folder, everywhere = !is.na(table))
  paths <- without_markers(paths[!is_readme(paths)], nchar(folder))
  names <- basename(paths)
  usable <- !dir.exists(paths) & !grepl("^[_~.]", names)
  patterns <- if (is.na(table)) record_file_patterns else "[.]parquet$"
  kinds <- lapply(patterns, function(pattern) usable & grepl(pattern, names, ignore.case = TRUE))
  taken <- Find(any, kinds) %||% logical(length(paths))
  if (is.na(table)) {
    # Files beside partitions are most often the same records in one piece, or a summary of them.
    own <- !grepl("/", substring(paths, nchar(folder) + 2L), fixed = TRUE)
    if (any(taken & own)) taken <- taken & own
  } else {
    check_delta_files(table, folder)
  }
  if (!any(taken)) stop_no_records(folder)
  left <- paths[!taken & !startsWith(names, ".")]
  tell_passed_over(folder, unique(substring(left, nchar(folder) + 2L)))
  paths[taken]
}

#' @inheritParams folder_files
#' @param everywhere Flag: look in every folder inside it, and not only in partitions.
#' @param above Character vector, the folders that lead to it, to which a link may lead back.
#' @return Character vector, the paths of the files found and of the folders that were not opened.
#' @noRd
folder_entries <- function(folder, everywhere, above = character()) {
  real <- normalizePath(folder)
  names <- sort_paths(list.files(folder, all.files = TRUE, no.. = TRUE))
  if (real %in% above || (!length(names) && file.access(folder, 4L) != 0L)) {
    stop_file(
      folder, if (real %in% above) "is a link to a folder that holds it" else "cannot be opened",
      "Check its links and permissions, or name the other folders."
    )
  }
  paths <- as.list(file.path(folder, names))
  inner <- is_partition(names) | (everywhere & !grepl("^[_.]", names))
  inner[inner] <- dir.exists(as.character(paths[inner]))
  paths[inner] <- lapply(paths[inner], folder_entries, everywhere, c(above, real))
  as.character(unlist(paths))
}

#' @param paths Character vector, with forward slashes.
#' @param known Integer, how many of their first characters are the user's own choice.
#' @return `paths` without markers, after a warning if those show that a write did not finish.
#' @noRd
without_markers <- function(paths, known = 0L) {
  rest <- substring(paths, known + 1L)
  pending <- paths[grepl("(^|/)(_temporary|[.]spark-staging[^/]*)(/|$)", rest)]
  pending <- c(pending[!dir.exists(pending)], list.files(pending, NULL, FALSE, TRUE, TRUE))
  if (length(pending)) {
    warn_lexi(c(
      "Passed over files that a job has not finished writing, such as {.file {pending[1L]}}.",
      i = "Records may be missing. Wait for the job, or run it again."
    ), "file")
  }
  paths[!grepl(marker_pattern, rest, ignore.case = TRUE)]
}

#' @inheritParams without_markers
#' @return Logical vector.
#' @noRd
is_readme <- function(paths) {
  grepl("^readme", basename(paths), ignore.case = TRUE)
}

#' @param place String, a folder or a pattern.
#' @param left Character vector of what it holds and is not read.
#' @return `NULL`, invisibly.
#' @noRd
tell_passed_over <- function(place, left) {
  if (length(left)) {
    inform_lexi(c(
      "Passed over in {.file {place}}: {first_few(left)}.",
      i = "If they hold records, give the path of every file, or a pattern that fits them all."
    ), "file")
  }
}

#' @inheritParams tell_passed_over
#' @return Does not return.
#' @noRd
stop_no_records <- function(place) {
  stop_file(
    place, "holds no CSV or Parquet file, nor any other file of records",
    "Of the folders inside it, only those named as in year=2019 are searched: name the others."
  )
}
