# What the reader assumed or noticed about values that it kept. Remarks are a data frame of `topic`,
# `label` and a count `n`, so that those of parts add up and are told once.

#' @param topic String: `"birth"`, `"century"`, `"doubt"` (on births), `"unix"`, `"decimal"`,
#'   `"currency"` or `"id"`.
#' @param counts Numeric vector named by labels, or `NULL`.
#' @return Data frame of remarks, without those that count nothing.
#' @noRd
new_remarks <- function(topic, counts) {
  counts <- counts[counts > 0]
  new_frame(list(
    topic = rep(topic, length(counts)), label = as.character(names(counts)), n = as.double(counts)
  ))
}

#' @param remarks Data frame of remarks, or `NULL`.
#' @inheritParams new_remarks
#' @return Numeric vector, the count of each of that topic's labels.
#' @noRd
remark_counts <- function(remarks, topic) {
  rows <- which(remarks$topic == topic)
  labels <- as.character(remarks$label[rows])
  vapply(split(as.double(remarks$n[rows]), factor(labels, unique(labels))), sum, 0)
}

#' @param column Coded column of amounts; if they are already numbers, perhaps with a `currency`.
#' @param keep Function that drops the rows set aside from a vector.
#' @return Numeric vector, the count of each currency that they are written with; or `NULL`.
#' @noRd
count_currencies <- function(column, keep) {
  if (!is.character(column$values)) {
    currency <- setdiff(column$currency, "")
    return(if (length(currency)) rlang::set_names(sum(!is.na(keep(column$values))), currency))
  }
  currencies <- currencies_cpp(column$values)
  written <- setdiff(currencies, "")
  if (length(written)) {
    places <- keep(by_row(column, match(currencies, written)))
    rlang::set_names(tabulate(places, length(written)), written)
  }
}

#' @param id Vector, or `NULL`.
#' @return Integer vector, the places of ids that lost digits as numbers before they came here.
#' @noRd
rounded_ids <- function(id) {
  if (is.factor(id)) {
    return(marked_rows(list(codes = id), seq_len(nlevels(id)) %in% rounded_ids(levels(id))))
  }
  if (!is.character(id)) {
    return(if (is.double(id) && !is.object(id)) which(abs(id) >= 2^53) else integer())
  }
  # A spreadsheet shows six digits of twelve or more; R writes 1e+05 only where it loses none.
  rows <- exponent_places_cpp(id)
  rows[grepl("^[0-9]([.,][0-9]+)?(E[+](1[1-9]|[2-9].)|e[+](1[5-9]|[2-9].))$", id[rows])]
}

#' @param read Named list from `read_measured_roles()`.
#' @param columns Named list, the columns of the rows that were kept.
#' @param currencies Numeric vector from `count_currencies()`, or `NULL`.
#' @return Data frame of remarks, or `NULL` if there is none.
#' @noRd
gather_remarks <- function(read, columns, currencies) {
  rounded <- rounded_ids(columns$id)
  counts <- list(
    birth = vapply(read$notes$partial_births, function(rows) sum(rows %in% columns$.row), 0),
    unix = rlang::set_names(rep(1, length(read$unix)), read$unix), currency = currencies,
    century = if (length(read$moved)) c(birth = sum(read$moved %in% columns$.row)),
    doubt = count_doubtful_births(columns, read$serial_births),
    decimal = if (read$small_amounts) c(amount = 1),
    id = if (length(rounded)) rlang::set_names(length(rounded), code_text(columns$id[rounded[1L]]))
  )
  if (length(unlist(counts))) stack_frames(Map(new_remarks, names(counts), counts))
}

#' @inheritParams remark_counts
#' @return Character vector, a sentence for each kind of date that was completed or converted.
#' @noRd
describe_assumed_dates <- function(remarks) {
  births <- remark_counts(remarks, "birth")
  units <- names(remark_counts(remarks, "unix"))
  c(
    sprintf(
      "Births known only to the %s, and taken at its middle: %s.", names(births),
      format_count(births)
    ),
    sprintf("Numbers were read as Unix times, in %s since 1970.", units)
  )
}

#' @inheritParams remark_counts
#' @param roles Named character vector from `check_roles()`.
#' @return `NULL`, invisibly, after the messages and warnings that the remarks call for.
#' @noRd
announce_remarks <- function(remarks, roles) {
  if (!NROW(remarks)) {
    return(invisible())
  }
  assumed <- describe_assumed_dates(remarks)
  if (length(assumed)) {
    inform_lexi(c(
      assumed,
      i = if ("birth" %in% remarks$topic) "None is put after its record's origin or entry.",
      i = if ("unix" %in% remarks$topic) {
        "SAS and Stata count from 1960: for theirs, give {.code date_origin = \"1960-01-01\"}."
      }
    ), "dates")
  }
  moved <- remark_counts(remarks, "century")
  if (length(moved)) {
    inform_lexi(
      "Births put a century sooner than {.arg last_year} says, so as not to follow their entry:
       {format_count(moved)}.", "dates"
    )
  }
  announce_doubtful_births(remark_counts(remarks, "doubt"), unname(roles["birth"]))
  if ("decimal" %in% remarks$topic) {
    inform_lexi(c(
      "The amounts in column {.val {roles[['amount']]}} were read with three decimals, so all are
       under 1,000.",
      i = "If their points part thousands, give {.code decimal = \",\"}."
    ), "data")
  }
  currencies <- mixed_currencies(names(remark_counts(remarks, "currency")))
  if (length(currencies)) {
    warn_lexi(c(
      "The amounts in column {.val {roles[['amount']]}} are in several currencies: {currencies}.",
      i = "Their sums, and rates by amount, mean nothing. Convert them to one currency, or leave
           out {.arg amount}."
    ), "data", currencies = currencies)
  }
  ids <- remark_counts(remarks, "id")
  if (length(ids)) {
    warn_lexi(c(
      "Ids in column {.val {roles[['id']]}} have lost their last digits, as {names(ids)[1L]} has:
       {format_count(sum(ids))} of them.",
      i = "Different lives may now share an id. Export and read the ids as text."
    ), "data")
  }
}
