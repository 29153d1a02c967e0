#' Print, summarise and plot a portfolio
#'
#' `summary()` accounts for the rows, says how the source was read, and gives the records by status
#' and the range of each time. The plot shows how many records are under observation over time.
#'
#' @param x,object A `lexi_portfolio`.
#' @param n Whole number of rows to print.
#' @param ... Must be empty, except in `print()`, where it is not used.
#' @return `summary()` gives a list of class `lexi_portfolio_summary`: the counts `records`,
#'   `rows_read` and `set_aside`; data frames `status` and `times`; and `reading`, sentences on how
#'   the source was read. `print()` returns its argument. `plot()` draws, and returns its ggplot
#'   invisibly; `autoplot()` returns it undrawn.
#' @examples
#' portfolio <- simulate_portfolio(2000, seed = 1)
#' summary(portfolio)
#' plot(portfolio)
#' @export
summary.lexi_portfolio <- function(object, ...) {
  check_dots_empty(...)
  meta <- frame_meta(object)
  status <- addNA(object$status, ifany = TRUE)
  by_status <- new_frame(list(
    status = levels(status), records = tabulate(status, nlevels(status)),
    without_exit = tabulate(status[is.na(object$exit)], nlevels(status))
  ))
  if (!is.null(object$amount)) {
    by_status$amount <- unname(vapply(split(object$amount, status), sum, 0, na.rm = TRUE))
  }
  roles <- intersect(c("birth", "origin", "entry", "exit"), names(object))
  times <- vapply(roles, function(role) {
    stats::quantile(as.double(object[[role]]), 0:2 / 2, na.rm = TRUE, names = FALSE, type = 1L)
  }, numeric(3L), USE.NAMES = FALSE)
  as_time <- if (meta$clock == "date") new_date else identity
  structure(list(
    records = nrow(object), rows_read = meta$rows_read, set_aside = nrow(meta$set_aside),
    status = by_status, reading = describe_reading(meta), times = new_frame(list(
      time = roles, first = as_time(times[1L, ]), median = as_time(times[2L, ]),
      last = as_time(times[3L, ])
    )),
    format_version = format_version
  ), class = "lexi_portfolio_summary")
}

#' @param meta Named list, a portfolio's description.
#' @return Character vector of sentences on what was settled in reading it.
#' @noRd
describe_reading <- function(meta) {
  orders <- c(dmy = "day first", mdy = "month first", ymd = "year first")
  currencies <- mixed_currencies(names(remark_counts(meta$remarks, "currency")))
  c(
    paste0("Roles: ", toString(paste(names(meta$roles), "=", meta$roles)), "."),
    sprintf("Dates were read %s.", orders[meta$date_order]),
    sprintf("Column %s was read as serial numbers of days.", meta$serial),
    describe_assumed_dates(meta$remarks),
    if (length(currencies)) {
      sprintf("The amounts are in several currencies: %s.", toString(currencies))
    },
    if (identical(meta$decimal, ",")) "Numbers were read with a decimal comma.",
    if (meta$coded_exits) {
      sprintf("Exits coded as still in force: %s.", format_count(meta$coded_exits))
    },
    sprintf("Set aside, %s.", describe_set_aside(meta$set_aside))
  )
}

#' @export
print.lexi_portfolio_summary <- function(x, ...) {
  print_lines(sprintf(
    "Portfolio of %s records (%s rows read, %s set aside)",
    format_count(x$records), format_count(x$rows_read), format_count(x$set_aside)
  ), strwrap(x$reading, exdent = 2L), "")
  status <- x$status
  status[-1L] <- lapply(status[-1L], format_count)
  print_rows(status, 20L)
  print_lines("")
  print_rows(x$times)
  invisible(x)
}

#' @rdname summary.lexi_portfolio
#' @export
print.lexi_portfolio <- function(x, n = 10L, ...) {
  check_number(n, 0, whole = TRUE)
  meta <- frame_meta(x)
  print_lines(paste0(
    "<lexi_portfolio> ", format_count(nrow(x)), if (nrow(x) == 1L) " record" else " records",
    if (meta$clock == "date") " on dates" else " on times in years",
    if (nrow(meta$set_aside)) paste0("; ", format_count(nrow(meta$set_aside)), " set aside")
  ))
  if (nrow(x)) print_rows(x, n)
  invisible(x)
}

#' @rdname summary.lexi_portfolio
#' @export
autoplot.lexi_portfolio <- function(object, ...) {
  check_dots_empty(...)
  if (!nrow(object)) stop_lexi(c("There is no record to plot.", i = "Check the subset."), "data")
  dated <- frame_meta(object)$clock == "date"
  counts <- observed_counts(object)
  if (dated) counts$time <- new_date(counts$time)
  ggplot2::ggplot(counts, ggplot2::aes(.data$time, .data$records, fill = .data$status)) +
    ggplot2::geom_area(alpha = 0.9) +
    ggplot2::scale_fill_manual(values = unname(plot_colours)) +
    ggplot2::scale_y_continuous(labels = label_plain, expand = ggplot2::expansion(c(0, 0.05))) +
    ggplot2::labs(
      title = "Records under observation",
      subtitle = paste(format_count(nrow(object)), "records, by the status with which they end"),
      x = if (!dated) "Time (years)", y = "Records", fill = NULL
    ) +
    theme_lexi()
}

#' @rdname summary.lexi_portfolio
#' @export
plot.lexi_portfolio <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @param x A `lexi_portfolio` with rows.
#' @return Data frame of `time`, `status` and `records`, over the span of all but stray times.
#' @noRd
observed_counts <- function(x) {
  entry <- as.double(x$entry)
  exit <- as.double(x$exit)
  span <- stats::quantile(c(entry, exit), c(0.001, 0.995), na.rm = TRUE, names = FALSE, type = 1L)
  time <- seq(span[1L], span[2L] + (span[1L] == span[2L]), length.out = 400L)
  if (frame_meta(x)$clock == "date") time <- unique(floor(time))
  label <- replace(as.character(x$status), is.na(x$status), "(no status)")
  sizes <- sort(table(label), decreasing = TRUE)
  if (length(sizes) > 7L) label[!label %in% names(sizes)[1:6]] <- "(all others)"
  groups <- split(
    seq_along(label), factor(label, intersect(c(names(sizes), "(all others)"), label))
  )
  records <- lapply(groups, function(rows) {
    findInterval(time, sort(entry[rows])) - findInterval(time, sort(exit[rows]), left.open = TRUE)
  })
  new_frame(list(
    time = rep(time, length(groups)), records = unlist(records, use.names = FALSE),
    status = factor(rep(names(groups), each = length(time)), names(groups))
  ))
}
