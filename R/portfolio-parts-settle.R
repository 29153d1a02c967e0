# What a reader settles from a whole file (its encoding, the order of day and month, the decimal
# mark, what its numbers are as dates, whether a column is the wrong one) no single piece can. Each
# notes what it saw in a ledger.

date_orders <- c("dmy", "mdy", "ymd")

measured_roles <- c("entry", "exit", "birth", "origin", "amount")

#' @inheritParams piece_account
#' @param portfolio The piece as a `lexi_portfolio`, or `NULL` if it could not be read on its own.
#' @return Named list of values of length one, a row of the ledger.
#' @noRd
ledger_entry <- function(input, source, meta, portfolio) {
  notes <- if (!is.null(portfolio)) frame_meta(portfolio)
  count <- function(prefix, f) prefix_names(lapply(rlang::set_names(measured_roles), f), prefix)
  c(
    list(
      source = source$index, rows = as.double(input$rows), waiting = is.null(portfolio),
      wide = as.double(input$wide %||% 0), invalid = as.double(input$invalid %||% 0),
      order = notes$date_order %||% NA_character_, decimal = notes$decimal %||% NA_character_,
      shapes = list(notes$shapes), remarks = list(notes$remarks)
    ),
    serial_totals(portfolio, has_serial_entries(notes)),
    count("unreadable_", function(role) sum(notes$set_aside$reason == paste("unreadable", role))),
    count("readable_", function(role) sum(!is.na(portfolio[[role]]))),
    if (meta$clock == "date" && is.null(source$reading$date_order)) date_evidence(input, meta)
  )
}

#' @inheritParams piece_account
#' @return Named list: for each order, how many dates speak `against_` it, and an `example_`.
#' @noRd
date_evidence <- function(input, meta) {
  times <- meta$roles[intersect(time_roles, names(meta$roles))]
  columns <- .subset(input$frame %||% input$columns, unique(role_places(times, input_names(input))))
  values <- lapply(columns, function(column) {
    if (!is.list(column)) column <- as_coded(plain_column(column, FALSE))
    if (!inherits(column, "POSIXlt")) unique(unpack(column, input$rows)$values)
  })
  values <- Filter(function(x) is.character(x) || (is.numeric(x) && !is.object(x)), values)
  text <- as.character(unlist(spell_dates(values, list())$texts, use.names = FALSE))
  read <- parse_dates_cpp(text, meta$reading$last_year %||% 2099L)
  usable <- !(is.na(read$dmy) & is.na(read$mdy) & is.na(read$ymd)) &
    (!read$short_year | !is.null(meta$reading$last_year))
  against <- lapply(read[date_orders], function(days) which(usable & is.na(days)))
  c(
    prefix_names(lapply(against, length), "against_"),
    prefix_names(lapply(against, function(k) text[k[1L]]), "example_")
  )
}

#' @inheritParams pass_sources
#' @param ledger Data frame of `ledger_entry()`, a row per piece.
#' @return `sources`; changed only where a piece was not read as the whole would have been.
#' @noRd
settle_sources <- function(sources, ledger, meta) {
  rows <- split(seq_len(nrow(ledger)), factor(ledger$source, seq_along(sources)))
  pieces <- lapply(unname(rows), take_rows, x = ledger)
  orders <- Map(source_date_order, sources, pieces)
  numbers <- meta$clock == "numeric" || "amount" %in% names(meta$roles)
  marks <- Map(function(source, own) if (numbers) source_decimal(source, own), sources, pieces)
  wrong <- mostly_unreadable(ledger, 0)
  settled <- Map(function(source, own, order, mark) {
    if (any(own$waiting)) {
      source$decided <- TRUE
      order <- order %||% borrowed_order(own, agreed_value(orders))
      mark <- mark %||% agreed_value(marks)
    }
    if (any(own$waiting | own$order != order, na.rm = TRUE)) {
      source$reading["date_order"] <- list(order)
    }
    if (!is.null(mark) && any(own$waiting | (mark == "," & is.na(own$decimal)))) {
      source$reading$decimal <- mark
    }
    source$reading$shapes <- source_shapes(source, own)
    if (sum(own$wide) && sum(own$invalid)) {
      source$encoding <- if (sum(own$wide) >= sum(own$invalid)) "UTF-8" else "CP1252"
    }
    source
  }, sources, pieces, orders, marks)
  if (!identical(settled, sources)) {
    return(settled)
  }
  # Read strictly, the piece at fault raises the error that the whole would.
  Map(function(source, own) {
    if (mostly_unreadable(own, if (wrong) 0 else 5)) source$reading$lenient <- FALSE
    source
  }, sources, pieces)
}

#' @inheritParams source_date_order
#' @return Numeric matrix from `count_shapes()`, of the whole source, if a piece took its numbers
#'   for other dates than the whole does; otherwise what the source already has.
#' @noRd
source_shapes <- function(source, pieces) {
  shapes <- Filter(function(own) length(own$counts), pieces$shapes)
  if (length(unique(lapply(shapes, function(own) dim(own$counts)))) == 1L) {
    counts <- Reduce(`+`, lapply(shapes, `[[`, "counts"))
    forms <- number_forms(counts, shapes[[1L]]$births, source$reading)
    if (any(vapply(shapes, function(own) any(own$forms != forms & own$counts > 0), NA))) {
      return(counts)
    }
  }
  source$reading$shapes
}

#' @param account Named list from `read_parts()`.
#' @inheritParams pass_sources
#' @return `NULL`, invisibly, after telling once what was remarked in all the parts.
#' @noRd
announce_part_remarks <- function(account, meta) {
  remarks <- account$ledger$remarks
  # What is remarked of all the amounts must hold in every piece that has some.
  small <- vapply(remarks, function(own) "decimal" %in% own$topic, NA)
  remarks <- stack_frames(remarks)
  if (any(small) && any(account$ledger$readable_amount[!small] > 0)) {
    remarks <- take_rows(remarks, remarks$topic != "decimal")
  }
  announce_remarks(remarks, meta$roles)
}

#' @param values List or vector.
#' @return The one value that they have apart from `NULL` and `NA`; otherwise `NULL`.
#' @noRd
agreed_value <- function(values) {
  values <- unique(unlist(values))
  values <- values[!is.na(values)]
  if (length(values) == 1L) values
}

#' @inheritParams piece_account
#' @param pieces Data frame, the source's rows of the ledger.
#' @return String, the order of day and month that the source shows; or `NULL`.
#' @noRd
source_date_order <- function(source, pieces) {
  shown <- intersect(date_orders, pieces$order)
  if (!is.null(source$reading$date_order) || !length(shown)) {
    return(source$reading$date_order)
  }
  # Pieces share most of their dates, so the greatest count is nearer the whole's than the sum.
  against <- vapply(date_orders, function(order) max(pieces[[paste0("against_", order)]]), 0)
  order <- shown[which.min(against[shown])]
  rival <- if (order == "dmy") "mdy" else "dmy"
  if (against[[order]] > 0.01 * against[[rival]] && nrow(pieces) > 1L) {
    examples <- vapply(
      pieces[paste0("example_", c(rival, order))], function(x) x[!is.na(x)][1L], ""
    )
    stop_lexi(c(
      "The dates {.val {examples[!is.na(examples)]}} in {source$label} are in different orders.",
      i = "Settle it with {.code date_order = \"dmy\"}, {.code \"mdy\"} or {.code \"ymd\"}.",
      i = "Dates that do not fit that order are then not read."
    ), "ambiguous")
  }
  order
}

#' @inheritParams source_date_order
#' @param order String, the order that the other sources agree on; or `NULL`.
#' @return `order`, unless a date of this source speaks against it.
#' @noRd
borrowed_order <- function(pieces, order) {
  if (!is.null(order) && !sum(pieces[[paste0("against_", order)]])) order
}

#' @inheritParams source_date_order
#' @return String, the decimal mark that the source shows; or `NULL`.
#' @noRd
source_decimal <- function(source, pieces) {
  if (all(c(".", ",") %in% pieces$decimal)) {
    stop_lexi(c(
      "Some parts of {source$label} have a decimal point, and others a decimal comma.",
      i = "Settle it with {.code decimal = \".\"} or {.code decimal = \",\"}."
    ), "ambiguous")
  }
  agreed_value(pieces$decimal)
}

#' @inheritParams source_date_order
#' @param slips Number of rows that are too few to tell.
#' @return Flag: in some role, more values are unreadable than readable.
#' @noRd
mostly_unreadable <- function(pieces, slips) {
  total <- function(prefix) {
    vapply(pieces[paste0(prefix, measured_roles)], function(x) sum(as.double(x)), 0)
  }
  any(total("unreadable_") > pmax(total("readable_"), slips))
}
