#' The reserve for a portfolio's open claims
#'
#' Values each claim that is open at a date as [disability_reserve()] does, times its benefit.
#' Claims incurred but not reported (IBNR) are not in the portfolio, so they are not in the reserve.
#'
#' Claims are valued at the start of the day `at`. Those that have entered and not left before it
#' count, so one whose exit is on that day does, and one still in its waiting period does not.
#' Durations are exact: payments fall now and at whole periods from now up to the end of cover, with
#' a constant force within each period of the table. A claim past that end is valued at 0, with a
#' warning; one whose entry age or stratum the table lacks is an error.
#'
#' @param portfolio A `lexi_portfolio` (see [as_portfolio()]); or a data frame with a row per life,
#'   whose columns place it in the table: `age`, `entry_age`, `duration` (in the table's steps),
#'   `year` or `birth_year`. Either has a column for each of the table's strata.
#' @inheritParams disability_reserve
#' @param at The date of valuation: a date or a string such as `"2019-12-31"`, or a number for a
#'   portfolio of numeric times. `NULL` for a plain data frame.
#' @param amount String, the column of benefits; or one number for all. `NULL` takes the column
#'   `amount`, or 1 if there is none. A disability benefit is for one step of the table.
#' @param reference A rate table with the same step to value the claims on as well, or `NULL`.
#' @param x,object A `lexi_portfolio_reserve`.
#' @param n Whole number of rows to show.
#' @return A `lexi_portfolio_reserve`: a data frame with a row per open claim. It has its `row` in
#'   `portfolio`, any `id`, the strata and axes, the `amount`, the `reserve` and, if asked, the
#'   reserve on the `reference`. It prints the total, `sum(x$reserve)`, and plots it by duration.
#' @inheritSection life_annuity Interest
#' @seealso [simulate_benefits()] for the distribution around this mean.
#' @examples
#' recovery <- data.frame(duration = 0:35, mu = 0.05 + 0.4 * exp(-(0:35) / 3))
#' table <- as_rate_table(recovery, step = "month")
#' claims <- simulate_portfolio(5000, table, seed = 1)
#' reserves <- portfolio_reserve(claims, table, interest = 0.03, at = "2019-12-31", amount = 1500)
#' reserves
#' plot(reserves)
#' @concept continuance table
#' @concept disabled life reserve
#' @export
portfolio_reserve <- function(portfolio, table, interest, at = NULL, timing = "due", ...,
                              amount = NULL, reference = NULL, max_duration = NULL) {
  check_dots_empty(...)
  meta <- frame_meta(check_continuance(table, "table"))
  plan <- reserve_plan(as_interest(interest), timing, max_duration, duration_step(meta))
  tables <- list(table = table)
  if (!is.null(reference)) tables$reference <- check_comparable(reference, meta)
  lives <- valued_lives(portfolio, tables, at, amount)
  values <- Map(function(table, arg) {
    claims <- claims_for(lives, table, arg)
    values <- claim_reserves(table, claims, plan, arg)
    check_claims_covered(claims, values$end, arg)
    c(values, claims["duration"])
  }, tables, names(tables))
  own <- values$table
  check_curve_covers(plan$curve, (own$end - own$duration) / plan$per_year)
  columns <- utils::modifyList(unclass(lives$records), list(
    duration = own$duration, amount = lives$amount, reserve = lives$amount * own$reserve
  ))
  if (!is.null(reference)) {
    check_same_cover(own$end, values$reference$end, duration_step(meta))
    columns$reference <- lives$amount * values$reference$reserve
  }
  described <- c(describe_reserves(meta, plan, own$end, reference), lives[c("at", "weighted")])
  new_frame(columns, "lexi_portfolio_reserve", described)
}

#' @rdname portfolio_reserve
#' @export
print.lexi_portfolio_reserve <- function(x, n = 10L, ...) {
  check_number(min(n, nrow(x)), 0, whole = TRUE, arg = "n")
  meta <- frame_meta(x)
  print_lines(
    paste("<lexi_portfolio_reserve>", lives_phrase(meta, nrow(x), c("open claim", "open claims"))),
    reserve_terms(meta, "For the amount each"), cover_phrase(meta), total_phrase(x)
  )
  if (nrow(x)) print_rows(x, n)
  invisible(x)
}

#' @param x A `lexi_portfolio_reserve`.
#' @return String that gives its totals.
#' @noRd
total_phrase <- function(x) {
  own <- sum(x$reserve)
  other <- sum(x[["reference"]])
  compared <- if (!is.null(x[["reference"]])) {
    difference <- if (own > 0) sprintf(" (%+.1f%%)", 100 * (other / own - 1))
    paste0("; on ", frame_meta(x)[["reference"]], ": ", format_amount(other), difference)
  }
  paste0("Total reserve: ", format_amount(own), compared)
}

#' @rdname portfolio_reserve
#' @export
plot.lexi_portfolio_reserve <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @rdname portfolio_reserve
#' @export
autoplot.lexi_portfolio_reserve <- function(object, ...) {
  check_dots_empty(...)
  meta <- frame_meta(object)
  if (!nrow(object)) stop_lexi(c("There is nothing to draw.", i = "Widen the subset."), "range")
  # Claims past the end of cover add nothing, and would stretch the axis.
  duration <- pmin(object$duration, meta$ends[2L])
  width <- ceiling((max(duration) + 1) / 60)
  middles <- width * (duration %/% width + 0.5)
  totals <- rowsum(cbind(reserve = object$reserve, reference = object[["reference"]]), middles)
  data <- data.frame(duration = sort(unique(middles)), totals)
  compared <- !is.null(data[["reference"]])
  ggplot2::ggplot(data, ggplot2::aes(.data$duration, .data$reserve)) +
    ggplot2::geom_col(fill = plot_colours[["bar"]], width = 0.9 * width) +
    list(if (compared) {
      ggplot2::geom_point(ggplot2::aes(y = .data$reference), colour = plot_colours[["accent"]])
    }) +
    ggplot2::scale_y_continuous("Reserve", labels = label_plain) +
    ggplot2::labs(
      title = paste("Reserve for", lives_phrase(meta, nrow(object), c("claim", "claims"))),
      subtitle = total_phrase(object), x = axis_title("duration", meta),
      caption = if (compared) paste("Points:", meta[["reference"]])
    ) +
    theme_lexi()
}

#' @export
`[.lexi_portfolio_reserve` <- function(x, ...) {
  restore_frame(NextMethod(), x, c("duration", "reserve"))
}

#' @export
rbind.lexi_portfolio_reserve <- function(...) {
  rbind.lexi_reserve(...)
}

#' @export
as.data.frame.lexi_portfolio_reserve <- function(x, ...) {
  plain_frame(x)
}
