# A pass over an open portfolio. A job is a named list that says what to make of each piece:
# * `reduce`, a function of a `lexi_portfolio` that gives its tally;
# * `add`, a function of two tallies and the number of rows before the second;
# * `strata`, the other columns that it needs, or the flag `all_columns`;
# * `label` for the progress bar, and `keep_aside` to keep every row set aside.
# Each piece gives an account, and accounts add up: see `piece_account()`.

#' Do a job on an open portfolio, and tell of the rows that were set aside
#'
#' @inherit read_parts
#' @noRd
reduce_parts <- function(portfolio, job) {
  announce_account(read_parts(portfolio, job), frame_meta(portfolio)$invalid)
}

#' Read every record once, or again where the parts had to settle how the whole is written
#'
#' @param portfolio A `lexi_open_portfolio`.
#' @param job Named list, as above.
#' @return The account of the whole, with its `ledger` as a data frame, and the `sources` as read.
#' @noRd
read_parts <- function(portfolio, job) {
  meta <- frame_meta(portfolio)
  sources <- Map(function(source, index) {
    reading <- c(meta$reading, list(clock = meta$clock, lenient = TRUE))
    c(source, list(index = index, reading = reading, decided = FALSE))
  }, portfolio$sources, seq_along(portfolio$sources))
  told <- FALSE
  once <- function(message) if (told) invokeRestart("muffleMessage") else told <<- TRUE
  without_arguments(repeat {
    account <- withCallingHandlers(pass_sources(sources, meta, job), lexigrad_message_zone = once)
    if (!account$rows) stop_lexi(c("The data have no rows.", i = "Check the extract."), "data")
    account$ledger <- stack_frames(account$ledger)
    settled <- settle_sources(sources, account$ledger, meta)
    if (identical(settled, sources)) break
    sources <- settled
  })
  warn_clashes(account$clashes)
  if (length(sources) > 1L) {
    check_one_origin(account$ledger, account$ledger$source, sources)
    warn_same_totals(account$ledger, account$ledger$source, sources)
  }
  c(account, list(sources = sources))
}

#' @param sources List of sources, each with its `index` and `reading`.
#' @param meta Named list, the description of an open portfolio.
#' @inheritParams read_parts
#' @return An account.
#' @noRd
pass_sources <- function(sources, meta, job) {
  workers <- worker_count()
  first <- sources[[1L]]
  if (first$format == "database") {
    columns <- in_part(first$label, first$names[needed_places(first$names, meta$roles, job)$all])
    return(read_database(first, columns, meta$part_rows, function(fetch) {
      fold_parts(function() {
        frame <- fetch()
        if (nrow(frame)) list(new_task(new_part(first, frame = frame)))
      }, NA, workers, meta, job)
    }))
  }
  for (source in sources) {
    check_unchanged(source)
    check_not_nested(job$strata, source, source$file)
    in_part(source$label, needed_places(source$names, meta$roles, job))
  }
  parts <- unlist(lapply(sources, file_parts, meta$part_rows), recursive = FALSE)
  if (length(parts) == 1L) workers <- 0
  # A batch's tallies are all held at once.
  supply <- task_batches(lapply(parts, new_task), workers, 16)
  account <- fold_parts(supply, length(parts), workers, meta, job)
  for (source in sources) check_unchanged(source)
  account
}

#' Add up the accounts of parts, in their order
#'
#' A worker cannot know the line on which its range of text starts, nor whether that is inside a
#' quoted field. Both follow here from the range before, and a range that began amiss is read again.
#'
#' @inheritParams run_tasks
#' @param count Number of parts, or `NA`.
#' @inheritParams pass_sources
#' @return An account.
#' @noRd
fold_parts <- function(supply, count, workers, meta, job) {
  total <- list(rows = 0)
  reached <- list(index = 0L)
  # A query, or a compressed file, does not tell how much of it is left.
  endless <- if (!isTRUE(count > 1)) {
    "{cli::pb_spin} {cli::pb_name}{cli::pb_status} | {cli::pb_elapsed}"
  }
  bar <- progress_bar(job$label, total = count, format = endless, auto_terminate = FALSE)
  revise <- function(part) {
    part[c("bar", "rows_done")] <- list(bar, total$rows)
    if (part$source$index == reached$index) {
      part$rows_before <- reached$rows
      if (!is.null(part$from)) {
        part[c("from", "line", "placed")] <- list(reached$end, reached$line, TRUE)
      }
    }
    part
  }
  use <- function(part, account) {
    shift <- if (!is.null(part$from)) part$line - account$first_line else 0
    for (k in seq_along(account$aside)) account$aside[[k]]$line <- account$aside[[k]]$line + shift
    reached <<- list(
      index = part$source$index, rows = part$rows_before + account$rows, end = account$range[2L],
      line = account$last_line + shift
    )
    total <<- add_accounts(total, account, job)
    cli::cli_progress_update(id = bar, status = paste(format_count(total$rows), "rows"))
  }
  stands <- function(part, account) is.null(part$from) || part$from == account$range[1L]
  run_tasks(supply, part_reader(meta, job), use, workers, revise, stands)
  total
}

#' @inheritParams pass_sources
#' @return Function of a part that gives its account, and holds nothing but `meta` and `job`.
#' @noRd
part_reader <- function(meta, job) {
  force(meta)
  force(job)
  function(part) {
    total <- list(rows = 0)
    last_line <- NULL
    before <- part$rows_before
    use <- function(input) {
      total <<- add_accounts(
        total, piece_account(input, part$source, meta, job, before + total$rows), job
      )
      last_line <<- input[["line"]]
      if (!is.null(part$bar) && isFALSE(part$source$ranged)) {
        status <- paste(format_count(part$rows_done + total$rows), "rows")
        cli::cli_progress_update(0, id = part$bar, status = status)
      }
    }
    where <- function() {
      if (before + total$rows == 0) {
        return(part$source$label)
      }
      sprintf("%s, after its row %s", part$source$label, format_count(before + total$rows))
    }
    names <- part$source$names
    range <- in_part(where(), {
      read_part(part, meta$part_rows, use, names[needed_places(names, meta$roles, job)$all])
    })
    c(total, list(range = range, first_line = part$line, last_line = last_line))
  }
}

#' @param names Character vector, a source's columns.
#' @param roles Named character vector from `check_roles()`.
#' @inheritParams read_parts
#' @return Named list: the `roles` that the job needs; the places of its `strata` that are not
#'   roles, by their names in a portfolio; and the places of `all` that it needs.
#' @noRd
needed_places <- function(names, roles, job) {
  places <- role_places(roles, names)
  if (isTRUE(job$all_columns)) {
    return(list(roles = roles, all = seq_along(names)))
  }
  others <- rename_clashes(
    rlang::set_names(seq_along(names), names)[-places], c(portfolio_roles, ".row")
  )
  wanted <- setdiff(job$strata, c(names(roles), "origin"))
  strata <- vapply(
    wanted, function(name) others[[locate_column(name, names(others), "strata")]], 0L
  )
  kept <- names(roles) != "id" | "id" %in% job$strata
  list(roles = roles[kept], strata = strata, all = sort(unique(c(places[kept], strata))))
}

#' Reduce one piece of a source
#'
#' @param input An input, as `read_input()` describes it.
#' @param source Named list, one of the sources of `pass_sources()`.
#' @inheritParams pass_sources
#' @param before Number of the source's rows before the piece.
#' @return An account, which is a named list: the number of `rows`; a `ledger`, a list with a
#'   `ledger_entry()` for each piece; `aside`, a list of data frames of rows set aside; counts of
#'   their `reasons` and `lost_statuses`, and of the `statuses` of the others; the values of the
#'   `strata`; the `clashes` of `with_partitions()`; and the job's `tally`.
#' @noRd
piece_account <- function(input, source, meta, job, before) {
  if (!input$rows) {
    return(list(rows = 0))
  }
  columns <- as.list(input$frame %||% input$columns)
  # A database or a Parquet file has given only what is needed, whatever else it has.
  roles <- meta$roles[lengths(find_names(meta$roles, names(columns))) > 0L]
  needed <- needed_places(names(columns), roles, job)
  whole <- input
  if (!isTRUE(job$all_columns)) input <- only_roles(input, roles, needed$roles)
  portfolio <- tryCatch(
    mark_headers(build_portfolio(input, needed$roles, source$reading, meta$in_force), whole),
    lexigrad_error_ambiguous = function(error) if (source$decided) stop(error)
  )
  account <- list(
    rows = as.double(input$rows), clashes = input[["clashes"]],
    ledger = list(c(ledger_entry(input, source, meta, portfolio), record_totals(portfolio)))
  )
  if (is.null(portfolio)) {
    return(account)
  }
  aside <- frame_meta(portfolio)$set_aside
  strata <- code_strata(
    portfolio, job$strata, lapply(needed$strata, function(k) columns[[k]]), is.null(input$frame)
  )
  status <- portfolio$status
  tally <- at_true_rows(job$reduce(strata$portfolio), portfolio$.row, input, before)
  c(account, list(
    aside = aside_frames(aside, source$index, isTRUE(job$keep_aside)),
    reasons = count_by(list(reason = aside$reason)),
    lost_statuses = count_lost_statuses(frame_meta(portfolio)),
    statuses = new_frame(list(status = levels(status), n = tabulate(status, nlevels(status)))),
    strata = strata$seen, tally = label_strata(tally, strata$labels)
  ))
}

#' @inheritParams piece_account
#' @param roles,needed Named character vectors: all the roles, and those to keep.
#' @return `input` with only their columns. The others still show how a file is written.
#' @noRd
only_roles <- function(input, roles, needed) {
  places <- role_places(roles, input_names(input))
  kept <- unique(places[names(needed)])
  if (is.null(input$frame)) {
    input[c("columns", "witnesses")] <- list(input$columns[kept], input$columns[-kept])
  } else {
    input$frame <- new_frame(.subset(input$frame, kept))
  }
  input
}

#' @param first,second Accounts, the second of the rows that follow the first's.
#' @inheritParams read_parts
#' @return The account of both.
#' @noRd
add_accounts <- function(first, second, job) {
  add_counts <- function(field, key) {
    both <- stack_frames(list(first[[field]], second[[field]]))
    if (length(both)) count_by(.subset(both, key), .subset(both, "n"))
  }
  later <- lapply(second$aside, function(frame) replace(frame, "row", list(frame$row + first$rows)))
  tally <- first$tally
  if (!is.null(second$tally)) tally <- job$add(tally, second$tally, first$rows)
  list(
    rows = first$rows + second$rows, ledger = c(first$ledger, second$ledger),
    aside = c(first$aside, later), reasons = add_counts("reasons", "reason"),
    statuses = add_counts("statuses", "status"), strata = add_strata(first$strata, second$strata),
    lost_statuses = add_counts("lost_statuses", "status"), tally = tally,
    clashes = union(first$clashes, second$clashes)
  )
}
