# A table in a data lake keeps the files of its earlier versions beside those of today's. Only its
# log tells them apart: that of Delta Lake is read, and the others are refused.

#' @param folder String, a full path with forward slashes.
#' @return String, the kind of table of which it is the root; or `NA`.
#' @noRd
lake_kind <- function(folder) {
  marks <- c(
    "Delta Lake" = "_delta_log", "Apache Hudi" = ".hoodie", "Spark streaming" = "_spark_metadata",
    "Apache Iceberg" = "metadata"
  )
  found <- dir.exists(file.path(folder, marks))
  if (found[4L]) {
    found[4L] <- length(list.files(file.path(folder, marks[4L]), "[.]metadata[.]json([.]gz)?$")) > 0
  }
  names(marks)[found][1L]
}

#' @param folders Character vector.
#' @return Character vector, the root of the Delta Lake table that each is in; or `NA`. One that is
#'   in another kind of table is an error.
#' @noRd
delta_roots <- function(folders) {
  here <- real_paths(folders)
  roots <- rep(NA_character_, length(here))
  open <- seq_along(here)
  while (length(open)) {
    distinct <- unique(here[open])
    kinds <- vapply(distinct, lake_kind, "", USE.NAMES = FALSE)
    other <- which(kinds != "Delta Lake")[1L]
    if (!is.na(other)) stop_lake(distinct[other], kinds[other])
    found <- !is.na(kinds[match(here[open], distinct)])
    roots[open[found]] <- here[open[found]]
    open <- open[!found & dirname(here[open]) != here[open]]
    here[open] <- dirname(here[open])
  }
  roots
}

#' @param root String, the table's folder.
#' @param kind String from `lake_kind()`.
#' @param problem String that says why it cannot be read.
#' @return Does not return.
#' @noRd
stop_lake <- function(root, kind, problem = "whose log of current files cannot be read here") {
  article <- if (startsWith(kind, "A")) "an" else "a"
  stop_file(
    root, sprintf("is %s %s table %s", article, kind, problem),
    paste(
      "Its files may hold records that were since deleted or replaced.",
      "Export the table to plain Parquet or CSV in another folder, or query it through DBI."
    )
  )
}

#' Leave out the files that their Delta Lake table no longer lists
#'
#' @param files Character vector of paths.
#' @param keys List from `path_keys()`.
#' @return Named list of the `files` that remain and of their `keys`, which a table's log overrules.
#' @noRd
current_files <- function(files, keys) {
  real <- real_paths(files)
  roots <- delta_roots(dirname(real))
  roots[!grepl("[.]parquet$", real, ignore.case = TRUE)] <- NA
  kept <- is.na(roots)
  for (root in unique(roots[!kept])) {
    table <- read_delta_log(root)
    own <- which(roots %in% root)
    listed <- match(real[own], table$files)
    current <- !is.na(listed)
    if (!any(current)) {
      stop_file(
        root, "is a Delta Lake table that no longer lists any of these files",
        "Give the folder of the table. If you did, the table is empty."
      )
    }
    if (!all(current)) {
      inform_lexi(c(
        "Read version {table$version} of the Delta Lake table {.file {root}}.",
        i = "Passed over {sum(!current)} file{?s} that it does not list."
      ), "file")
    }
    kept[own] <- current
    keys[own[current]] <- Map(
      function(named, logged) c(named[!names(named) %in% names(logged)], logged),
      keys[own[current]], table$keys[listed[current]]
    )
  }
  list(files = files[kept], keys = keys[kept])
}

#' @inheritParams stop_lake
#' @param folder String, that folder or one inside it.
#' @return `NULL`, invisibly, if it has every file that the log puts there.
#' @noRd
check_delta_files <- function(root, folder) {
  files <- read_delta_log(root)$files
  folder <- real_paths(folder)
  absent <- files[(folder == root | startsWith(files, paste0(folder, "/"))) & !file.exists(files)]
  if (length(absent)) {
    stop_file(
      absent[1L], "is part of a Delta Lake table, but cannot be found",
      "Copy the whole table again."
    )
  }
}

# Features that change nothing in how files are read, or that are refused only where they are used.
known_delta_features <- c(
  "columnMapping", "deletionVectors", "timestampNtz", "typeWidening", "typeWidening-preview",
  "v2Checkpoint", "vacuumProtocolCheck", "variantType", "variantType-preview", "variantShredding",
  "variantShredding-preview"
)

#' @inheritParams stop_lake
#' @return Named list: the table's `version`, the full paths of its current `files`, and their
#'   `keys` as from `path_keys()`.
#' @noRd
read_delta_log <- function(root) {
  refuse <- function(problem) stop_lake(root, "Delta Lake", problem)
  state <- replay_delta_log(file.path(root, "_delta_log"))
  if (is.null(state)) refuse("whose log is incomplete")
  unknown <- setdiff(state$features, known_delta_features)
  if (length(unknown)) refuse(sprintf("with the feature %s, which cannot be read", unknown[1L]))
  if (any(tolower(state$mapping) != "none")) refuse("with column mapping, which cannot be read")
  if (any(nzchar(state$vector))) refuse("with deletion vectors, which cannot be read")
  if (any(grepl("^(/|[A-Za-z][A-Za-z0-9+.-]*:/)|(^|/)[.][.]/", state$path))) {
    refuse("with files outside its folder, which cannot be read")
  }
  keys <- lapply(state$keys, function(keys) {
    rlang::set_names(replace(clean_text(keys), keys %in% "", NA), names(keys))
  })
  list(version = state$version, files = real_paths(file.path(root, state$path)), keys = keys)
}
