audit_examples <- 5L

#' @param check,severity,finding,effect Strings, as in `audit_portfolio()`.
#' @param count Number of records concerned, or `NA`.
#' @param rows Vector of example rows, or `NULL`.
#' @return Data frame of one row.
#' @noRd
new_finding <- function(check, severity, count, finding, effect, rows = NULL) {
  new_frame(list(
    check = check, severity = severity, count = as.double(count),
    rows = toString(utils::head(rows[!is.na(rows)], audit_examples)), finding = finding,
    effect = effect
  ))
}
