# A portfolio of `n` unremarkable records, with some columns replaced or added.
plain_records <- function(..., n = 6) {
  data <- data.frame(
    birth = as.Date("1960-03-10") + seq_len(n) %% 9,
    entry = as.Date("2015-03-10") + seq_len(n) %% 7,
    exit = as.Date("2017-03-10") + seq_len(n) %% 11, status = rep_len(c("death", "lapse"), n),
    id = seq_len(n)
  )
  with_roles(utils::modifyList(data, list(...)))
}

# Each column that is named as a role plays it.
with_roles <- function(data, ...) {
  roles <- as.list(rlang::set_names(intersect(portfolio_roles, names(data))))
  suppressMessages(do.call(as_portfolio, c(list(as.data.frame(data)), roles, list(...))))
}

finding_of <- function(audit, check) as.list(as.data.frame(audit)[audit$check == check, ])

alarms <- function(audit) audit$check[audit$severity != "note"]
