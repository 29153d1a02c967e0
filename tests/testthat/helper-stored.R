# What a program would ask of a stored object, as plain lists of columns. Questions may be added,
# since only those that a version answered are compared.
stored_answers <- function(x) {
  answers <- if (inherits(x, "lexi_fit")) {
    cells <- as.data.frame(x)
    beyond <- cells[nrow(cells), seq_len(match("events", names(cells)) - 1), drop = FALSE]
    beyond[[ncol(beyond)]] <- beyond[[ncol(beyond)]] + 2
    list(
      cells = cells, glance = glance(x), table = as.data.frame(as_rate_table(x)),
      beyond = suppressWarnings(predict(x, beyond))
    )
  } else if (inherits(x, "lexi_portfolio")) {
    list(
      rows = as.data.frame(x), aside = set_aside_rows(x),
      cells = as.data.frame(exposure(x, "death", to = "2019-12-31"))
    )
  } else {
    list(rows = as.data.frame(x))
  }
  lapply(answers, c)
}
