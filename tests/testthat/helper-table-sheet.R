# A made-up life table, to be laid out as publishers do.

sheet_ages <- 0:100

#' @param sex String.
#' @param year Number.
#' @param age Numeric vector.
#' @return Numeric vector of probabilities, to six decimals.
made_q <- function(sex = "male", year = 2020, age = sheet_ages) {
  level <- c(female = 0.6, male = 1, both = 0.8)[sex] * 0.99^(year - 2020)
  unname(round(level * (3e-4 + 4e-5 * 1.095^age), 6))
}

#' @inheritParams made_q
#' @param decimal,big Strings, the decimal mark and the separator of thousands.
#' @return Data frame of text: `qx`, `lx`, `dx`, `Lx` and `ex`.
made_life <- function(sex = "male", year = 2020, decimal = ".", big = "") {
  q <- made_q(sex, year)
  lx <- 1e5 * cumprod(c(1, 1 - q))[seq_along(q)]
  lived <- lx * (1 - q / 2)
  text <- function(x, digits) {
    formatC(x, format = "f", digits = digits, big.mark = big, decimal.mark = decimal)
  }
  data.frame(
    qx = text(q, 6), lx = text(lx, 0), dx = text(lx * q, 0), Lx = text(lived, 0),
    ex = text(rev(cumsum(rev(lived))) / lx, 2)
  )
}

#' @param ... Vectors and data frames, side by side.
#' @param sep String.
#' @return Character vector, a line for each row.
joined <- function(..., sep = ",") {
  do.call(paste, c(unname(as.list(data.frame(..., check.names = FALSE))), sep = sep))
}

#' @param table A rate table.
#' @param sex,year Vectors: those that it should have; a single one is no column.
#' @param ages Numeric vector.
#' @return The expectation that it holds `made_q()` for these and no others.
expect_made <- function(table, sex = "male", year = 2020, ages = sheet_ages) {
  cells <- expand.grid(age = ages, year = year, sex = sex, stringsAsFactors = FALSE)
  cells$q <- made_q(cells$sex, cells$year, cells$age)
  keys <- c(if (length(sex) > 1L) "sex", if (length(year) > 1L) "year", "age")
  found <- as.data.frame(table)
  expect_setequal(setdiff(names(found), c("mu", "lx", "width")), c(keys, "q"))
  sorted <- function(x) unname(as.list(x[do.call(order, unname(x[keys])), c(keys, "q")]))
  expect_equal(sorted(found), sorted(cells))
}

#' @param sheets Named list of character vectors, each a sheet's rows with `|` between cells.
#' @param ... Passed to `read_rate_table()`.
#' @return The table that such a workbook holds.
read_sheets_as_table <- function(sheets, ...) {
  skip_if_not_installed("readxl")
  skip_if_not_installed("writexl")
  file <- withr::local_tempfile(fileext = ".xlsx")
  frames <- lapply(sheets, function(lines) {
    rows <- strsplit(lines, "|", fixed = TRUE)
    as.data.frame(do.call(rbind, lapply(rows, `[`, seq_len(max(lengths(rows))))))
  })
  writexl::write_xlsx(frames, file, col_names = FALSE)
  read_rate_table(file, ...)
}

#' @param ... Passed to `read_lines_as_table()`.
#' @return The table, which must be read without a word.
quietly_read <- function(...) expect_silent(read_lines_as_table(...))

#' @param code Code that is refused for want of a choice.
#' @return Character vector, the choices that it offers.
offered <- function(code) {
  tryCatch(code, lexigrad_error = function(error) error$choices %||% conditionMessage(error))
}

sexes <- c("male", "female")
men <- made_life("male")
women <- made_life("female")
