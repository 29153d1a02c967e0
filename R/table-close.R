# The closures, with the last age of each where none is given.
closure_omegas <- c(
  slope = 130, denuit_goderniaux = 130, kannisto = 120, coale_kisker = 110, reference = NA,
  last_age = NA
)

# The rates up to a younger age say too little of old age: most lives outlast them.
trusted_join <- 80L

# Why a curve may not be trusted, with the remedy.
closure_doubts <- list(
  young = c(
    "The rates stop before age {trusted_join}, too young for a curve to find those of old age.",
    i = "Values that run past the join may be several percent out: join a {.arg reference} instead."
  ),
  falls = c(
    "The rates fall before the join, so the closure may start too low.",
    i = "Set {.arg from} at an age up to which they rise."
  ),
  jump = c(
    "The graduation kept a jump at or near the join, which the closure would carry on.",
    i = "Set {.arg from} at the age of the jump, or first extend the fit with {.fn predict}."
  ),
  level = c(
    "The last rates have no rising slope to follow, so a usual one for human lives is taken.",
    i = "Set {.arg from} at an age up to which they rise, or join a {.arg reference}."
  )
)

#' Close a life table at old ages, or extend it to young ones
#'
#' Data run out before lives do. `close_table()` continues each line of a table (each stratum, and
#' each year, generation or entry age) to a last age `omega`, where `q` is 1. The rates up to the
#' join, the last age that is kept, do not change, and every curve goes on from there without a
#' jump. Close a graduated table, and set `from` where its rates stop being reliable.
#'
#' * `"slope"`, the default: if the last `span` ages follow Gompertz's, Makeham's or a logistic law
#'   exactly, that law goes on. Otherwise the force of mortality goes on from the level and the
#'   slope of these ages, both taken as medians so that no one rate sets them. Within a few years
#'   the slope turns to the one that leads to a force of 0.45 at age 100, as in national tables, and
#'   it eases as the force nears 1. `omega` is 130.
#' * `"denuit_goderniaux"`: `log q = c (omega - x)^2`, with `c` from the join. `omega` is 130.
#' * `"kannisto"`: the logit of `mu` goes on in a straight line, whose slope is fitted by least
#'   squares on the last `span` ages that are kept. `omega` is 120.
#' * `"coale_kisker"`: `log mu` starts with its mean slope over these ages, and the slope changes
#'   evenly so that `mu` would reach `final_mu` at `omega`, which is 110. It never falls or goes
#'   above `final_mu`.
#' * `"reference"`: the force of `reference`, times the table's ratio to it at the join; the log of
#'   that ratio fades evenly to 0 over `span` years. `omega` is the reference's own, if it is
#'   closed. With `end = "young"` the table is extended down to the reference's first age instead.
#'   A select table runs on along duration: through the later policy years of a select reference and
#'   then its ultimate rates, or through the ages of a reference by age. `from` is then a duration,
#'   and `omega` still an age.
#' * `"last_age"`: whoever outlives the table leaves in the next period, or at `omega` if that is
#'   given and within the table. This one also closes tables by duration.
#'
#' A line that is already closed, by a `q` of 1 or by an open last age such as "85+", is left as it
#' is unless `from` or `omega` is given. A select and ultimate table is closed through its ultimate
#' rates. A table by age and year is closed along age; its years are not extended.
#'
#' @section When a curve is in doubt:
#' A table made by [graduate()] warns if a jump that it kept would shape the closure.
#' The four curves warn of a join before age 80, and of a rate at the join that is a fifth below a
#' recent one. The default also warns of last rates that do not rise. From age 105, rates that waver
#' get no warning. A `reference` that resembles the lives is safer than any curve.
#'
#' @param table A rate table.
#' @param method String, one of those under Details. `NULL` is `"slope"`, or `"reference"` if there
#'   is one.
#' @param from Whole number, the first age whose rate is replaced, counting outwards; `NULL` keeps
#'   every rate.
#' @param omega Whole number up to 150, the last age; `NULL` takes the method's.
#' @param reference A rate table, for the method of that name.
#' @param end String: `"old"`, or `"young"` with a `reference`.
#' @param span Number of years, at least 2; `Inf` keeps the ratio to `reference` for good.
#' @param final_mu Positive number. Coale and Kisker took 1 for men and 0.8 for women.
#' @param ... Must be empty.
#' @return A rate table.
#' @references
#' Coale, A. J. and Kisker, E. E. (1990). Defects in data on old-age mortality in the United States.
#' *Asian and Pacific Population Forum*, 4(1), 1-31.
#'
#' Denuit, M. and Goderniaux, A. C. (2005). Closing and projecting life tables using log-linear
#' models. *Bulletin of the Swiss Association of Actuaries*, (1), from page 29.
#'
#' Thatcher, A. R., Kannisto, V. and Vaupel, J. W. (1998). *The Force of Mortality at Ages 80 to
#' 120*. Odense University Press.
#' @concept life table
#' @concept force of mortality
#' @concept extrapolation
#' @examples
#' table <- as_rate_table(data.frame(age = 60:90, mu = 0.008 * exp(0.1 * 0:30)))
#' closed <- close_table(table)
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
  method <- method %||% if (is.null(reference)) "slope" else "reference"
  plan <- list(
    method = check_choice(method, names(closure_omegas)),
    from = check_number(from, 0, 1e6, whole = TRUE, null = TRUE),
    omega = check_number(omega, 1, 150, whole = TRUE, null = TRUE),
    reference = reference, end = check_choice(end, c("old", "young")),
    span = if (identical(span, Inf)) span else check_number(span, 2),
    final_mu = check_number(final_mu, 0, open = TRUE)
  )
  if (is_rate_table(reference) && plan$end == "old") {
    warn_open_force(reference, seq_len(nrow(reference)), "reference")
  }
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
  along <- closing_axis(meta)
  # Survivors keep their radix, wherever a line still starts where it did.
  radix <- table$lx
  if (along != table_direction(meta)) {
    meta <- redescribe(meta, by = union(along, meta$by))
    radix[] <- NA
  }
  check_closure(plan, meta)
  cells <- table_cells(table)
  open <- is_open_end(table, along)
  lines <- lapply(table_lines(table, meta), function(rows) {
    line <- list(
      x = cells[[along]][rows], mu = table$mu[rows], open = open[rows[length(rows)]], meta = meta,
      cell = take_rows(cells, rows[1L])
    )
    if (plan$end == "old") close_line(line, plan) else extend_young(line, plan)
  })
  doubts <- names(closure_doubts) %in% unlist(lapply(lines, `[[`, "doubts"))
  if (any(doubts)) warn_lexi(unlist(unname(closure_doubts[doubts])), "closure")
  closed <- stack_frames(lapply(lines, function(line) {
    c(line_cells(line, line$x), list(mu = line$mu, .open = line$open & line$x == max(line$x)))
  }))
  radix <- radix[match_rows(closed, table, c(meta$strata, meta$by))]
  lx <- count_survivors(closed, closed$mu, meta, replace(radix, is.na(radix), 1e5))
  table_with_ends(closed, closed$mu, meta, along, closed$.open, lx)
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
  if (closing_axis(meta) != "age" && is_curve(plan)) {
    stop_lexi(c(
      "{.arg table} is {axes_phrase(meta)}, and this closure runs along age.",
      rlang::set_names(closure_remedies(meta), "i")
    ), "units")
  }
}

#' @inheritParams close_lines
#' @return Flag: the method extrapolates the table's own rates.
#' @noRd
is_curve <- function(plan) {
  !is.na(closure_omegas[[plan$method]])
}

#' @inheritParams line_cells
#' @inheritParams close_lines
#' @return `line`, closed, with any `doubts` among `names(closure_doubts)`.
#' @noRd
close_line <- function(line, plan) {
  if ((line$open || line$mu[length(line$mu)] == Inf) && is.null(c(plan$from, plan$omega))) {
    return(line)
  }
  omega <- plan$omega
  if (plan$method == "reference" && !is.null(omega)) {
    ages <- line_ages(line)
    omega <- ceiling((omega - ages$entry) * ages$per_year)
  }
  line <- cut_line(line, min(plan$from, omega, Inf))
  join <- max(line$x)
  tail <- if (plan$method == "reference") {
    reference_tail(line, plan, omega)
  } else {
    omega <- omega %||% closure_omegas[[plan$method]]
    if (isTRUE(omega <= join)) {
      stop_closure(line, sprintf("it goes beyond %d", omega), "Give `omega`, or lower `from`.")
    }
    list(mu = curve_tail(line, plan, omega - join), open = FALSE)
  }
  utils::modifyList(line, list(
    x = c(line$x, join + seq_along(tail$mu)), mu = c(line$mu, tail$mu), open = tail$open,
    doubts = if (length(tail$mu) > 1L) join_doubts(line, plan)
  ))
}

#' @inheritParams close_line
#' @return Character vector among `names(closure_doubts)`, for a line that is cut at its join.
#' @noRd
join_doubts <- function(line, plan) {
  join <- max(line$x)
  if (closing_axis(line$meta) != "age" || join >= settled_age) {
    return(NULL)
  }
  # Rates that only level off, or waver, are no cause for a warning.
  falls <- line$mu[length(line$mu)] < 0.8 * max(utils::tail(line$mu, 15L))
  # The default reads its level and slope as medians, and two other curves use the join alone.
  reach <- if (plan$method %in% c("kannisto", "coale_kisker")) plan$span else 1
  ages <- line$meta[["jump_ages"]]
  names(which(c(
    jump = any(ages <= join & ages > join - reach),
    young = is_curve(plan) && join < trusted_join, falls = falls,
    level = plan$method == "slope" && !falls && is.na(recent_slope(last_rates(line, plan$span)))
  )))
}
