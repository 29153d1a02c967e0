# A set of files read into memory as one portfolio.

#' @inheritParams describe_files
#' @inheritParams announce_set_aside
#' @return A `lexi_portfolio`, whose description has the size and time of each of its `sources`.
#' @noRd
read_file_set <- function(found, meta, options, invalid) {
  files <- vapply(found, `[[`, "", "file")
  if (sum(file.size(files)) > max_file_bytes) stop_set_limit()
  warned <- check_distinct_files(found, meta, options)
  inputs <- read_set_inputs(found, meta$roles, options)
  warn_blank(found, !lengths(inputs))
  tell_nested(unlist(lapply(inputs, `[[`, "nested")))
  warn_clashes(unlist(lapply(inputs, `[[`, "clashes")))
  rows <- vapply(inputs, function(input) as.double(input$rows %||% 0), 0)
  if (!any(rows > 0)) stop_lexi(c("The data have no rows.", i = "Check the extract."), "data")
  labels <- source_labels(found)
  books <- lapply(inputs[rows > 0], input_codebook)
  shared <- set_codebooks(books, labels[rows > 0], meta$roles)
  input <- stack_inputs(
    Map(with_codebook, inputs[rows > 0], shared), labels[rows > 0], meta$reading
  )
  portfolio <- tryCatch(
    mark_headers(build_portfolio(input, meta$roles, meta$reading, meta$in_force), input),
    lexigrad_error_ambiguous = function(error) {
      error$body <- c(error$body, i = "If the files differ in this, use open_portfolio() instead.")
      stop(error)
    }
  )

  owner <- function(row) findInterval(row - 1, cumsum(rows)) + 1L
  about <- frame_meta(portfolio)
  aside <- about$set_aside
  for (k in owner(intersect(aside$row[startsWith(aside$reason, "unreadable")], cumsum(rows)))) {
    if (isTRUE(inputs[[k]]$open_end)) stop_truncated(files[k], inputs[[k]])
  }
  compare_files(portfolio, owner(portfolio$.row), found, warned)
  about["status_codes"] <- list(pooled_labels(books, meta$roles[["status"]]))

  places <- c(aside[1:3], list(file = labels[owner(aside$row)]))
  about$set_aside <- new_frame(c(places, rename_clashes(as.list(aside)[-(1:3)], names(places))))
  about$open_end <- any(unlist(lapply(inputs, `[[`, "open_end")))
  about$sources <- lapply(files, function(file) {
    list(file = file, format = "file", size = file.size(file), changed = file_stamp(file)[2L])
  })
  attr(portfolio, "meta") <- about
  announce_files_aside(portfolio, invalid)
}

#' @param portfolio A `lexi_portfolio`.
#' @param owner Integer vector, the file of each of its records.
#' @inheritParams describe_files
#' @param warned Flag: copies have been told of.
#' @return `NULL`, invisibly, unless the files count days differently or hold the same records.
#' @noRd
compare_files <- function(portfolio, owner, found, warned) {
  records <- split(seq_along(owner), owner)
  if (length(records) < 2L) {
    return(invisible())
  }
  times <- lapply(.subset(portfolio, intersect(total_roles, names(portfolio))), unclass)
  totals <- stack_frames(lapply(records, function(rows) {
    own <- lapply(times, `[`, rows)
    c(record_totals(own), serial_totals(own, has_serial_entries(frame_meta(portfolio))))
  }))
  check_one_origin(totals, as.integer(names(records)), found)
  if (!warned) warn_same_totals(totals, as.integer(names(records)), found)
}

#' @return Does not return.
#' @noRd
stop_set_limit <- function() {
  stop_lexi(c(
    "Together the files hold more than can be read at once.",
    i = "Read them in parts with {.fn open_portfolio}."
  ), "limit")
}

#' @inheritParams describe_files
#' @inheritParams describe_file
#' @return List of inputs with the columns of their paths, and `NULL` for a blank file.
#' @noRd
read_set_inputs <- function(found, wanted, options) {
  cells <- size <- 0
  told <- FALSE
  once <- function(message) if (told) invokeRestart("muffleMessage") else told <<- TRUE
  lapply(found, function(one) {
    input <- withCallingHandlers(read_set_input(one, wanted, options), lexigrad_message_zone = once)
    # Files that are each small and within their limits may not be so together.
    cells <<- cells + as.double(input$rows %||% 0) * length(input_names(input))
    size <<- size + file.size(one$file)
    if (cells > most_cells(size, "at_once")) stop_set_limit()
    input
  })
}

#' @inheritParams describe_file
#' @return An input, or `NULL` if the file is blank.
#' @noRd
read_set_input <- function(found, wanted, options) {
  file <- found$file
  if (file.size(file) < 1e3 && is.null(describe_file(found, wanted, options))) {
    return(NULL)
  }
  own <- options_for(file_kind(file, options$sheet), options)
  in_part(file, {
    input <- with_partitions(keys = found$keys, read_input(
      file, own_columns(wanted, found$keys), if (has_sheets(file)) own$sheet, own$sep, own$encoding,
      options$tz, widths = own$widths
    ))
    role_places(wanted, input_names(input))
    input
  })
}

#' @param file String from `check_file()`.
#' @return Flag: it is a workbook or a zip archive, in which `sheet` chooses.
#' @noRd
has_sheets <- function(file) {
  file_format(file) %in% c("xls", "xlsx", "zip")
}

#' @inheritParams announce_set_aside
#' @return `portfolio`, after the message or the error on its rows set aside, which names files;
#'   and its remarks.
#' @noRd
announce_files_aside <- function(portfolio, invalid) {
  about <- frame_meta(portfolio)
  aside <- about$set_aside
  if (nrow(aside)) {
    signal_set_aside(
      describe_reasons(aside, count_by(list(reason = aside$reason))), count_lost_statuses(about),
      about$rows_read, invalid, rows = aside$row, set_aside = aside
    )
  }
  announce_remarks(about$remarks, about$roles)
  portfolio
}
