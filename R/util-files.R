# R's connections, data.table and most libraries let a write fall short in silence. So a file's
# content is first made whole in memory, and then written by the core, which checks every step.

#' Put new content in a file, so that it holds the old content whole or the new one whole
#'
#' @param file String, the user's path.
#' @param content Expression that gives a raw vector, and an error if that cannot be made whole.
#' @return `NULL`, invisibly.
#' @noRd
replace_file <- function(file, content) {
  path <- link_target(path.expand(file))
  names <- count_names_cpp(system_path(path))
  # Beside the file, since only there is renaming a single step.
  draft <- tempfile(".lexigrad", dirname(path))
  damaged <- FALSE
  on.exit(if (!damaged) unlink(draft, expand = FALSE), add = TRUE)
  failure <- rlang::catch_cnd(classes = "error", {
    if (names < 0L) stop_unwritten(path, "It is not an ordinary file")
    write_bytes(content, draft, model = path)
    if (names > 1L) {
      # Renaming would leave its other names with the old content.
      old <- readBin(path, "raw", file.size(path))
      withCallingHandlers(suspendInterrupts(write_bytes(content, path)), error = function(error) {
        try(write_bytes(old, path), silent = TRUE)
        damaged <<- !identical(readBin(path, "raw", length(old) + 1), old)
      })
    } else {
      rename_file(draft, path)
    }
  })
  if (is.null(failure)) {
    return(invisible())
  }
  if (inherits(failure, "lexigrad_error") && is.null(failure[["cause"]])) stop(failure)
  cause <- failure[["cause"]] %||% sub("[.]?(\n.*)?$", "", conditionMessage(failure))
  stop_unwritten(file, cause, if (damaged) "new" else if (names != 0L) "old" else "none", draft)
}

#' @param file,cause Strings: a path, and a sentence without its full stop.
#' @param kept String, which content is whole: `"old"`, `"new"` or `"none"`. `NULL` for a file of
#'   our own.
#' @param draft String, where the new content is.
#' @return Does not return.
#' @noRd
stop_unwritten <- function(file, cause, kept = NULL, draft = NULL) {
  states <- c(
    new = "It is now damaged, and the new content is whole in {.file {draft}}.",
    old = "The old file is unchanged.", none = "No file was left there."
  )
  stop_lexi(c(
    "{.file {file}} cannot be written. {cause}.",
    i = unname(states[kept]),
    i = "Check that its folder exists and can be written to, that there is room there and in
         {.fn tempdir}, and that no other program has the file open."
  ), "file", cause = cause, kept = kept)
}

#' Until a function ends, make a write beyond `ulimit -f` an error, and not the end of R
#'
#' @param frame Environment of that function.
#' @return `NULL`, invisibly.
#' @noRd
local_size_limit <- function(frame = parent.frame()) {
  survive_size_limit_cpp(TRUE)
  restore <- as.call(list(survive_size_limit_cpp, FALSE))
  do.call(on.exit, list(restore, add = TRUE), envir = frame)
}

#' @param bytes Raw vector.
#' @param path String.
#' @param model String, a file whose mode and owner are taken, if it exists.
#' @return `NULL`, invisibly, once the disk has all the bytes.
#' @noRd
write_bytes <- function(bytes, path, model = path) {
  force(bytes)
  local_size_limit()
  tryCatch(
    write_durably_cpp(system_path(path), bytes, system_path(model)),
    error = function(error) stop_unwritten(path, conditionMessage(error))
  )
}

#' @param path String.
#' @return String, the path that symbolic links lead to, which need not exist.
#' @noRd
link_target <- function(path) {
  for (hop in 1:40) {
    target <- Sys.readlink(path)
    if (is.na(target) || !nzchar(target)) {
      # On Windows, only this follows a link.
      return(normalizePath(path, "/", mustWork = FALSE))
    }
    path <- if (startsWith(target, "/")) target else file.path(dirname(path), target)
  }
  stop_lexi(c(
    "{.file {path}} is a link that leads round in a circle.", i = "Remove it, or give another path."
  ), "file")
}

#' @param from,to Strings, paths in one folder.
#' @return `NULL`, invisibly. On Windows R tries again, as a virus scanner may hold the file.
#' @noRd
rename_file <- function(from, to) {
  refusal <- rlang::catch_cnd(file.rename(from, to), "warning")
  if (file.exists(from)) {
    reason <- if (!is.null(refusal)) sub(".*, reason '(.*)'$", ": \\1", conditionMessage(refusal))
    stop_unwritten(to, paste0("It cannot be replaced", reason))
  }
}

#' Have another library write a temporary file, and take its bytes
#'
#' @param write Function of a path.
#' @param is_whole Function of the file's bytes and its path, which gives a flag.
#' @param extension String.
#' @return Raw vector.
#' @noRd
written_bytes <- function(write, is_whole, extension = "") {
  path <- tempfile(fileext = extension)
  on.exit(unlink(path))
  local_size_limit()
  write(path)
  bytes <- if (file.exists(path)) readBin(path, "raw", file.size(path))
  if (!length(bytes) || !is_whole(bytes, path)) {
    stop_unwritten(path, "A temporary file was cut short")
  }
  bytes
}

#' @param lines Character vector.
#' @return Raw vector, the lines in UTF-8.
#' @noRd
line_bytes <- function(lines) {
  charToRaw(paste0(enc2utf8(lines), "\n", collapse = ""))
}

#' @param bytes Raw vector.
#' @param mark String.
#' @return Flag: `mark` is among the last bytes.
#' @noRd
ends_with_mark <- function(bytes, mark) {
  length(grepRaw(mark, utils::tail(bytes, nchar(mark) + 4L), fixed = TRUE)) > 0L
}

#' An office file's parts may pass through temporary files, and be zipped whole after they were cut
#'
#' @param bytes Raw vector, not used.
#' @param path String, an xlsx or docx file.
#' @return Flag: the archive opens, and each of its XML parts closes its first element.
#' @noRd
is_whole_office_file <- function(bytes, path) {
  is_closed_part <- function(name, size) {
    connection <- unz(path, name, "rb")
    on.exit(close(connection))
    xml <- readBin(connection, "raw", size)
    root <- rawToChar(grepRaw("<[[:alpha:]][[:alnum:]:]*", utils::head(xml, 500L), value = TRUE))
    is_lone <- function() ends_with_mark(xml, "/>") && sum(xml == charToRaw("<")) <= 2L
    nzchar(root) && (ends_with_mark(xml, paste0(sub("<", "</", root), ">")) || is_lone())
  }
  tryCatch(error = function(error) FALSE, warning = function(warning) FALSE, {
    parts <- utils::unzip(path, list = TRUE)
    parts <- parts[grepl("[.](xml|rels)$", parts$Name), ]
    nrow(parts) > 0L && all(mapply(is_closed_part, parts$Name, parts$Length))
  })
}
