#' The ultimate rates of a select and ultimate table
#'
#' The rates by attained age that lives meet once their select policy years are over.
#'
#' @param table A select and ultimate rate table, from [as_rate_table()] or [read_rate_table()].
#' @return A rate table by age.
#' @examples
#' select <- data.frame(entry_age = 60:61, duration = 0, q = c(0.004, 0.005))
#' table <- as_rate_table(select, ultimate = data.frame(age = 61:63, q = c(0.011, 0.013, 0.014)))
#' ultimate_table(table)
#' @concept policy year
#' @export
ultimate_table <- function(table) {
  ultimate <- frame_meta(check_rate_table(table))[["ultimate"]]
  if (is.null(ultimate)) {
    stop_lexi(c(
      "{.arg table} has no ultimate rates.",
      i = "Give them to {.fn as_rate_table} as {.arg ultimate}."
    ), "argument")
  }
  strata <- frame_meta(ultimate)$strata
  if (length(strata)) ultimate[!is.na(match_rows(ultimate, table, strata)), ] else ultimate
}

#' Run each entry age of a select table on through the ultimate rates
#'
#' The result has every cell that a life can meet, so the rest of the package treats it as any
#' table by entry age and duration. If either part is by policy age, a life is at its entry age plus
#' its duration; otherwise each year of duration straddles two ages.
#'
#' @param select,ultimate Two `lexi_table`s.
#' @return A `lexi_table` whose description holds `ultimate` and the `select_period`.
#' @noRd
join_ultimate <- function(select, ultimate) {
  meta <- check_select(select, ultimate)
  ultimate <- joined <- for_each_stratum(ultimate, select)
  if (attained_age_of(meta) == "policy") {
    attr(joined, "meta") <- derived_meta(ultimate, attained_age = "policy")
  }
  open <- is_final_row(select)
  ends <- line_ends(select)
  ends <- ends[select$mu[ends] < Inf & !open[ends]]
  cells <- table_cells(select)
  starts <- take_rows(cells, ends)
  steps <- pmax(max(ultimate$age) - starts$entry_age - starts$duration, 0L) + 1L
  later <- run_on(joined, starts, meta, "duration", steps, "ultimate")
  cells <- take_rows(cells, c(seq_len(nrow(cells)), ends[later$start]))
  cells$duration <- c(select$duration, later$cells$duration)
  meta$ultimate <- ultimate
  meta$select_period <- max(select$duration) + 1L
  table_with_ends(cells, c(select$mu, later$mu), meta, "duration", c(open, later$open))
}

#' @inheritParams join_ultimate
#' @return Named list, the description of `select`, if the two fit together.
#' @noRd
check_select <- function(select, ultimate) {
  meta <- derived_meta(check_rate_table(select, "x"))
  own <- frame_meta(check_rate_table(ultimate))
  if (!setequal(meta$by, c("entry_age", "duration")) || duration_step(meta) != "year" ||
    !identical(own$by, "age") || !all(own$strata %in% meta$strata)) {
    stop_lexi(c(
      "The select rates are {axes_phrase(meta)}, and the ultimate ones {axes_phrase(own)}.",
      i = "They must be by entry_age and duration (years), and by age with no other strata."
    ), "units")
  }
  check_same_basis(own, meta, "ultimate", "the select rates")
  meta
}

#' @inheritParams join_ultimate
#' @return A `lexi_table` by age with the strata, and the name, of `select`.
#' @noRd
for_each_stratum <- function(ultimate, select) {
  meta <- derived_meta(select, by = "age", attained_age = attained_age_of(frame_meta(ultimate)))
  open <- is_final_row(ultimate)
  shared <- frame_meta(ultimate)$strata
  rates <- stack_frames(lapply(group_rows(select, meta$strata), function(rows) {
    stratum <- take_rows(select, rows[1L])
    own <- seq_len(nrow(ultimate))
    if (length(shared)) own <- own[!is.na(match_rows(ultimate, stratum, shared))]
    if (!length(own)) {
      stop_lexi("{.arg ultimate} has no rates for {label_rows(stratum, shared)}.", "range")
    }
    labels <- take_rows(stratum[meta$strata], rep(1L, length(own)))
    c(labels, list(age = ultimate$age[own], mu = ultimate$mu[own], .open = open[own]))
  }))
  table_with_ends(rates, rates$mu, meta, "age", rates$.open)
}

#' @param table A `lexi_table`.
#' @return Named list of the `select` and `ultimate` tables that make it; `NULL` if it has no
#'   ultimate rates, or was since cut or edited so that they no longer do.
#' @noRd
select_parts <- function(table) {
  period <- frame_meta(table)[["select_period"]]
  rows <- which(table[["duration"]] < period)
  if (!length(rows)) {
    return(NULL)
  }
  open <- is_final_row(table)[rows]
  # Format 1 did not name its policy ages.
  for (attained in union(attained_age_of(frame_meta(table)), "policy")) {
    meta <- derived_meta(table, attained_age = attained)
    select <- table_with_ends(take_rows(table, rows), table$mu[rows], meta, "duration", open)
    # Strata that were renamed no longer find their ultimate rates.
    whole <- tryCatch(
      join_ultimate(select, frame_meta(table)$ultimate),
      lexigrad_error = function(error) NULL
    )
    if (identical(whole$mu, table$mu) && identical(whole$q, table$q)) {
      return(list(select = select, ultimate = ultimate_table(whole)))
    }
  }
  NULL
}

#' @param table A `lexi_table`.
#' @param change Function from a `lexi_table` to another.
#' @return `table` changed; a select and ultimate one part by part, so that it stays one.
#' @noRd
change_by_parts <- function(table, change) {
  parts <- select_parts(table)
  if (is.null(parts)) change(table) else join_ultimate(change(parts$select), change(parts$ultimate))
}
