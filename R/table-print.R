#' Print and summarise a rate table
#'
#' @param x,object A rate table; for the last method, its summary.
#' @param n Whole number of rows to show.
#' @param ... Ignored.
#' @return `print()` returns `x`, invisibly. `summary()` returns a data frame with a row per
#'   stratum: the number of `cells`, the first and last value of each axis, the least and the
#'   greatest `q`, and whether it is `closed`.
#' @examples
#' table <- as_rate_table(data.frame(age = 60:90, mu = 0.008 * exp(0.1 * 0:30)), name = "Example")
#' print(table, n = 3)
#' summary(table)
#' @export
print.lexi_table <- function(x, n = 10L, ...) {
  check_number(min(n, nrow(x)), 0, whole = TRUE, arg = "n")
  print_lines(table_heading(x))
  if (nrow(x)) print_rows(if (holds_rates(x)) x else x[setdiff(names(x), c("mu", "lx"))], n)
  invisible(x)
}

#' @param table A `lexi_table`.
#' @return Character vector, the lines that say what it is.
#' @noRd
table_heading <- function(table) {
  meta <- frame_meta(table)
  basis <- c(age_phrase(meta), unlist(lapply(meta$by, open_end_phrase, table)))
  select <- sprintf("select for %d year(s), then ultimate", meta[["select_period"]])
  content <- if (holds_rates(table)) {
    gaps <- if (nrow(table) && has_gaps(table)) "with gaps"
    c(paste("rates per", rate_unit(meta)), select, gaps, if (nrow(table)) closure_phrase(table))
  } else {
    paste("q holds", other_contents[[meta$content]])
  }
  c(
    paste(c("<lexi_table>", meta[["name"]]), collapse = " "),
    paste(format_count(nrow(table)), if (nrow(table) == 1L) "cell" else "cells", axes_phrase(meta)),
    paste(c(basis, content), collapse = "; ")
  )
}

#' @param meta Named list that describes a table.
#' @return String that says what its ages are; `NULL` if it has none.
#' @noRd
age_phrase <- function(meta) {
  if (!is.null(age_record(meta))) {
    policy <- if (attained_age_of(meta) == "policy") " at entry, plus policy years"
    paste0("age ", age_basis_of(meta), " birthday", policy)
  }
}

#' @param axis String, an axis of `table`.
#' @param table A `lexi_table`.
#' @return String such as "open age 85+"; `NULL` if that axis has no open end.
#' @noRd
open_end_phrase <- function(axis, table) {
  starts <- sort(unique(table[[axis]][is_open_end(table, axis)]))
  if (length(starts)) paste("open", axis, first_few(paste0(starts, "+"), 3L))
}

#' @param table A `lexi_table` with rows.
#' @return Flag: some line skips a period.
#' @noRd
has_gaps <- function(table) {
  meta <- frame_meta(table)
  along <- table[[table_direction(meta)]]
  any(vapply(table_lines(table, meta), function(rows) any(diff(along[rows]) > 1L), NA))
}

#' @param table A `lexi_table` with rows.
#' @return String that says whether it is closed.
#' @noRd
closure_phrase <- function(table) {
  closed <- closed_lines(table)
  if (all(closed)) {
    "closed"
  } else if (any(closed)) {
    sprintf("not closed in %d of %d lines", sum(!closed), length(closed))
  } else {
    "not closed"
  }
}

#' @rdname print.lexi_table
#' @export
summary.lexi_table <- function(object, ...) {
  meta <- frame_meta(check_any_table(object))
  strata <- lapply(group_rows(object, meta$strata), function(rows) {
    part <- object[rows, ]
    ranges <- unlist(lapply(part[c(meta$by, "q")], function(x) as.list(range(x))), FALSE)
    names(ranges) <- paste0(rep(c(meta$by, "q"), each = 2L), c("_min", "_max"))
    closed <- if (holds_rates(part)) is_closed(part) else NA
    c(take_rows(.subset(part, meta$strata), 1L), cells = length(rows), ranges, closed = closed)
  })
  heading <- list(heading = table_heading(object))
  new_frame(unclass(stack_frames(strata)), "summary.lexi_table", heading)
}

#' @rdname print.lexi_table
#' @export
print.summary.lexi_table <- function(x, ...) {
  print_lines(attr(x, "meta")$heading)
  print_rows(x, nrow(x))
  invisible(x)
}
