#' @param headers Character vector, kept exactly as it is.
#' @param ... Vectors of one length, the columns.
#' @return Data frame.
headed <- function(headers, ...) {
  columns <- list(...)
  structure(columns, names = headers, class = "data.frame", row.names = seq_along(columns[[1L]]))
}

# A small life table, worked by hand.
worked <- list(
  age = 60:62, q = c(0.01, 0.02, 0.03), lx = c(1e5, 99000, 97020), lived = c(99500, 98010, 95565)
)

#' @inheritParams headed
#' @return Numeric vector, the `q` that is read from these columns beside the ages of `worked`.
rates_under <- function(headers, ...) as_rate_table(headed(c("Age", headers), worked$age, ...))$q
