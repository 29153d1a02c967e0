# The closures, with the last age of each where none is given.
closure_omegas <- c(
  denuit_goderniaux = 130, kannisto = 120, coale_kisker = 110, reference = NA, last_age = NA
)

#' Close a table at old ages, or extend it to young ones
#'
#' Data run out before lives do. `close_table()` continues each line of a table (each stratum, and
#' each year or generation) to a last age `omega`, where `q` is 1. Every curve starts from the rate
#' at the join, the last age that is kept, so there is no jump and the kept rates do not change.
#' The whole tail rests on that rate: close a graduated table, and set `from` where its rates stop
#' being reliable. A rate at the join that is a fifth below a recent one gets a warning.
#'
#' * `"denuit_goderniaux"`: `log q = c (omega - x)^2`, with `c` from the join. `omega` is 130.
#' * `"kannisto"`: the logit of `mu` goes on in a straight line, whose slope is fitted by least
#'   squares on the last `span` ages that are kept. `omega` is 120.
#' * `"coale_kisker"`: `log mu` starts with its mean slope over these ages, and the slope changes
#'   evenly so that `mu` would reach `final_mu` at `omega`, which is 110. It never falls or goes
#'   above `final_mu`.
#' * `"reference"`: the force of `reference`, times the table's ratio to it at the join; the log of
#'   that ratio fades evenly to 0 over `span` years. `omega` is the reference's own, if it is
#'   closed. With `end = "young"` the table is extended down to the reference's first age instead.
#' * `"last_age"`: whoever outlives the table leaves in the next period, or at `omega` if that is
#'   given and within the table. This one also closes tables by duration.
#'
#' A line that is already closed is left as it is, unless `from` or `omega` is given. A select and
#' ultimate table is closed through its ultimate rates.
#'
#' @param table A rate table.
#' @param method String, one of those under Details.
#' @param from Whole number, the first age whose rate is replaced, counting outwards; `NULL` keeps
#'   every rate.
#' @param omega Whole number up to 150, the last age; `NULL` takes the method's.
#' @param reference A rate table, for the method of that name, which it then is by default.
#' @param end String: `"old"`, or `"young"` with a `reference`.
#' @param span Number of years, at least 2; `Inf` keeps the ratio to `reference` for good.
#' @param final_mu Positive number. Coale and Kisker took 1 for men and 0.8 for women.
#' @param ... Must be empty.
#' @return A rate table.
#' @examples
#' table <- as_rate_table(data.frame(age = 60:90, mu = 0.008 * exp(0.1 * 0:30)))
#' closed <- close_table(table, "kannisto")
#' is_closed(closed)
#' plot(closed)
#'
#' national <- as_rate_table(data.frame(age = 20:100, mu = 0.01 * exp(0.09 * -40:40)))
#' close_table(closed, reference = national, end = "young")
#' @export
close_table <- function(table, method = NULL, from = NULL, omega = NULL, reference = NULL,
                        end = c("old", "young"), span = 15, final_mu = 1, ...) {
  check_dots_empty(...)
  check_rate_table(table)
  method <- method %||% if (is.null(reference)) "denuit_goderniaux" else "reference"
  plan <- list(
    method = check_choice(method, names(closure_omegas)),
    from = check_number(from, 0, 1e6, whole = TRUE, null = TRUE),
    omega = check_number(omega, 1, 150, whole = TRUE, null = TRUE),
    reference = reference, end = check_choice(end, c("old", "young")),
    span = if (identical(span, Inf)) span else check_number(span, 2),
    final_mu = check_number(final_mu, 0, open = TRUE)
  )
  parts <- select_parts(table)
  if (is.null(parts)) {
    close_lines(table, plan)
  } else {
    join_ultimate(parts$select, close_lines(parts$ultimate, plan))
  }
}

#' @param table A `lexi_table`.
#' @param plan Named list, the checked arguments of `close_table()`.
#' @return A `lexi_table`.
#' @noRd
close_lines <- function(table, plan) {
  meta <- derived_meta(table)
  check_closure(plan, meta)
  along <- table_direction(meta)
  cells <- table_cells(table)
  lines <- lapply(table_lines(table, meta), function(rows) {
    line <- list(
      x = cells[[along]][rows], mu = table$mu[rows], meta = meta, cell = take_rows(cells, rows[1L])
    )
    line <- if (plan$end == "old") close_line(line, plan) else extend_young(line, plan)
    c(line_cells(line, line$x), list(mu = line$mu, .falls = isTRUE(line$falls)))
  })
  closed <- stack_frames(lines)
  if (any(closed$.falls)) {
    warn_lexi(c(
      "The rates fall before the join, so the closure may start too low.",
      i = "Set {.arg from} at an age up to which they rise."
    ), "closure")
  }
  # Survivors keep their radix, wherever a line still starts where it did.
  radix <- table$lx[match_rows(closed, table, names(cells))]
  radix[is.na(radix)] <- 1e5
  new_rate_table(closed, closed$mu, meta, count_survivors(closed, closed$mu, meta, radix))
}

#' @inheritParams close_lines
#' @param meta Named list that describes the table.
#' @return `NULL`, invisibly, if the arguments suit each other and the table.
#' @noRd
check_closure <- function(plan, meta) {
  if (plan$method == "reference") {
    check_rate_table(plan$reference, "reference")
  } else if (!is.null(plan$reference) || plan$end == "young") {
    stop_argument(plan$method, '"reference" to join a reference or extend to young ages', "method")
  }
  if (plan$end == "young" && !is.null(plan$omega)) {
    stop_argument(plan$omega, "NULL at the young end", "omega")
  }
  if (table_direction(meta) != "age" && plan$method != "last_age") {
    stop_lexi(c(
      "{.arg table} is {axes_phrase(meta)}, and this closure runs along age.",
      i = "Use {.val last_age}, or give {.fn as_rate_table} the {.arg ultimate} rates."
    ), "units")
  }
}

#' @param line Named list: ages `x`, forces `mu`, the table's `meta`, and one of the line's `cell`s.
#' @param x Integer vector of ages.
#' @return Data frame, the cells of the line at these ages.
#' @noRd
line_cells <- function(line, x) {
  cells <- take_rows(line$cell, rep(1L, length(x)))
  cells[[table_direction(line$meta)]] <- as.integer(x)
  cells
}

#' @inheritParams line_cells
#' @param problem,remedy Strings.
#' @return Does not return.
#' @noRd
stop_closure <- function(line, problem, remedy) {
  others <- setdiff(names(line$cell), table_direction(line$meta))
  where <- if (length(others)) paste(" for", label_rows(line$cell, others)) else ""
  stop_lexi(c("The table cannot be extended{where}: {problem}.", i = "{remedy}"), "closure")
}

#' @inheritParams line_cells
#' @param kept Logical vector, one for each age.
#' @return `line` with these ages alone.
#' @noRd
keep_ages <- function(line, kept) {
  if (!any(kept)) stop_closure(line, "none of its rates is kept", "Change `from` or `omega`.")
  utils::modifyList(line, list(x = line$x[kept], mu = line$mu[kept]))
}

#' @inheritParams line_cells
#' @inheritParams close_lines
#' @return `line`, closed.
#' @noRd
close_line <- function(line, plan) {
  if (line$mu[length(line$mu)] == Inf && is.null(c(plan$from, plan$omega))) {
    return(line)
  }
  line <- keep_ages(line, line$x < min(plan$from, plan$omega, Inf) & cumsum(line$mu == Inf) == 0)
  join <- max(line$x)
  tail <- if (plan$method == "reference") {
    reference_tail(line, plan)
  } else {
    omega <- plan$omega %||% closure_omegas[[plan$method]]
    if (isTRUE(omega <= join)) {
      stop_closure(line, sprintf("it goes beyond %d", omega), "Give `omega`, or lower `from`.")
    }
    curve_tail(line, plan, omega - join)
  }
  # Rates that only level off, or waver, are no cause for a warning.
  falls <- length(tail) > 1L && line$mu[length(line$mu)] < 0.8 * max(utils::tail(line$mu, 15L))
  utils::modifyList(
    line, list(x = c(line$x, join + seq_along(tail)), mu = c(line$mu, tail), falls = falls)
  )
}

#' @inheritParams close_line
#' @param ages Integer vector, from the join outwards.
#' @return Numeric vector, the forces after the join, for as long as the reference has them.
#' @noRd
joined_force <- function(line, plan, ages) {
  cells <- line_cells(line, ages)
  at_join <- table_force(plan$reference, take_rows(cells, 1L), line$meta)
  ratio <- line$mu[line$x == ages[1L]] / at_join
  if (!is.finite(ratio) || ratio == 0) {
    stop_closure(line, sprintf("one of the two rates at %d is 0 or 1", ages[1L]), "Change `from`.")
  }
  mu <- known_force(plan$reference, cells, line$meta)[-1L]
  mu <- mu[cumsum(is.na(mu)) == 0]
  mu * ratio^pmax(1 - seq_along(mu) / plan$span, 0)
}

#' @inheritParams close_line
#' @return Numeric vector, the forces after the join; the last is `Inf`.
#' @noRd
reference_tail <- function(line, plan) {
  join <- max(line$x)
  mu <- joined_force(line, plan, join:max((plan$omega %||% 152L) - 1L, join))
  if (any(mu == Inf)) {
    return(mu[seq_len(match(Inf, mu))])
  }
  if (!identical(as.numeric(plan$omega), join + length(mu) + 1)) {
    stop_closure(
      line, sprintf("`reference` stops at %d, and is not closed", join + length(mu)),
      sprintf("Close it first, or give an `omega` of at most %d.", join + length(mu) + 1L)
    )
  }
  c(mu, Inf)
}

#' @inheritParams close_line
#' @return `line`, extended down to the first age of the reference.
#' @noRd
extend_young <- function(line, plan) {
  line <- keep_ages(line, line$x > (plan$from %||% -1L))
  join <- min(line$x)
  mu <- rev(joined_force(line, plan, join:max(join - 150L, 0L)))
  utils::modifyList(line, list(x = c(join - rev(seq_along(mu)), line$x), mu = c(mu, line$mu)))
}
