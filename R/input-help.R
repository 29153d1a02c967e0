#' File formats and their limits
#'
#' What [read_portfolio()], [open_portfolio()], [read_rate_table()] and [read_hmd()] can read.
#'
#' @name lexi_files
NULL
