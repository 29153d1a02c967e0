# Once this many exits are held, those of further parts are not compared.
most_compared_exits <- 2e6

#' @param portfolio A `lexi_open_portfolio`.
#' @param terms Named list from `audit_terms()`.
#' @return The tally of the whole, as from `audit_tally()`.
#' @noRd
audit_parts <- function(portfolio, terms) {
  account <- reduce_parts(portfolio, audit_job(terms))
  announce_part_remarks(account, frame_meta(portfolio))
  tally <- respell_audit(account$tally, status_spellings(account$statuses))
  tally <- with_shared_exits(tally, stack_frames(account$tally$exits))
  # A spreadsheet cuts a whole extract or a file, and never a piece.
  rows <- if (is_at_row_limit(account$rows)) account$rows else source_rows(account)
  tally$totals[["row_limit"]] <- sum(Filter(is_at_row_limit, rows))
  if (!flag_count(tally, "late_entry")) {
    flags <- tally$counts$flags
    tally$counts$flags <- take_rows(flags, !startsWith(flags$flag, "origin_on_"))
  }
  tally
}

#' @inheritParams audit_parts
#' @return A job for `read_parts()`.
#' @noRd
audit_job <- function(terms) {
  force(terms)
  list(
    label = "Auditing", all_columns = TRUE,
    reduce = function(portfolio) {
      exits <- list(distinct_exits(portfolio, terms$event))
      c(with_origin_flags(audit_tally(portfolio, terms)), list(exits = exits))
    },
    add = function(first, second, rows) {
      second$examples <- lapply(second$examples, function(x) whole_numbers(x + rows))
      if (!is.null(second$counts$amounts)) {
        second$counts$amounts$row <- whole_numbers(second$counts$amounts$row + rows)
      }
      second$counts$bunched$example <- second$counts$bunched$example + rows
      both <- if (is.null(first)) second else add_audit_tallies(list(first, second))
      room <- sum(vapply(first$exits, NROW, 0)) < most_compared_exits
      both$exits <- c(first$exits, if (room) lapply(second$exits, function(exits) {
        if (length(exits)) replace(exits, "row", list(exits$row + rows))
      }))
      both
    }
  )
}

#' @param portfolio A `lexi_portfolio`.
#' @param event Character vector of statuses, or `NULL` for all.
#' @return Data frame of the `id`, `exit` and first `row` of such exits; `NULL` if there is none.
#' @noRd
distinct_exits <- function(portfolio, event) {
  if (is.null(portfolio$id)) {
    return(NULL)
  }
  status <- portfolio$status
  counted <- if (is.null(event)) TRUE else is_among_statuses(levels(status), event)[status]
  rows <- which(counted & !is.na(portfolio$exit) & !is.na(portfolio$id))
  exits <- list(id = exact_text(portfolio$id[rows]), exit = as.double(portfolio$exit[rows]))
  if (length(rows)) {
    first <- data.table::rowidv(exits) == 1L
    take_rows(new_frame(c(exits, list(row = as.double(portfolio$.row[rows])))), first)
  }
}

#' Records of one id that end together overlap, whichever parts they are in
#'
#' @inheritParams with_origin_flags
#' @param exits Data frame from `distinct_exits()`, of all the pieces one under the other.
#' @return `tally`, with those records among its overlaps.
#' @noRd
with_shared_exits <- function(tally, exits) {
  rows <- if (NROW(exits)) exits$row[data.table::rowidv(.subset(exits, c("id", "exit"))) > 1L]
  if (length(rows)) {
    flags <- tally$counts$flags
    tally$counts$flags$n <- flags$n + length(rows) * (flags$flag == "overlap")
    examples <- sort(union(tally$examples$overlap, rows))
    tally$examples$overlap <- whole_numbers(utils::head(examples, audit_examples))
  }
  tally
}

#' Origins go unflagged where all are entries, which may hold in one piece and not in the whole
#'
#' @param tally Named list from `audit_tally()`.
#' @return `tally`, with flags on its origins in any case.
#' @noRd
with_origin_flags <- function(tally) {
  flags <- tally$counts$flags
  if (!any(startsWith(flags$flag, "origin_on_"))) {
    copied <- take_rows(flags, startsWith(flags$flag, "entry_on_"))
    renamed <- sub("^entry", "origin", copied$flag)
    tally$examples[renamed] <- tally$examples[copied$flag]
    tally$counts$flags <- stack_frames(list(flags, replace(copied, "flag", list(renamed))))
  }
  tally
}

#' @inheritParams with_origin_flags
#' @param spellings Named character vector from `status_spellings()`.
#' @return `tally`, with one spelling for each status.
#' @noRd
respell_audit <- function(tally, spellings) {
  respelt <- function(x, prefix = "") {
    spellings[] <- sprintf("%s%s", prefix, spellings)
    respell(x, prefix_names(spellings, prefix))
  }
  for (name in names(tally$counts)) {
    status <- tally$counts[[name]][["status"]]
    if (length(status)) tally$counts[[name]]$status <- respelt(status)
  }
  tally$counts$flags$flag <- respelt(tally$counts$flags$flag, "open:")
  examples <- split(unname(tally$examples), respelt(names(tally$examples), "open:"))
  tally$examples <- lapply(
    examples, function(rows) if (length(rows) > 1L) sort(unlist(rows)) else rows[[1L]]
  )
  add_audit_tallies(list(tally))
}
