#' @param grid Named list, as `sheet_table()` takes it.
#' @return Flag: it is the Society of Actuaries' export to CSV.
#' @noRd
is_soa_export <- function(grid) {
  all(c("tablename", "tableidentity") %in% bare_header(utils::head(grid$cells[, 1L], 20L)))
}

#' @inheritParams is_soa_export
#' @return Named list, a document as `soa_table()` takes it.
#' @noRd
soa_export_document <- function(grid) {
  rows <- seq_len(nrow(grid$cells))
  keys <- bare_header(grid$cells[rows, 1L])
  sections <- split(rows, cumsum(keys == "table" & grepl("#", grid$cells[rows, 1L], fixed = TRUE)))
  if (length(sections) < 2L || ncol(grid$cells) < 2L) {
    stop_faulty("The file ends at {grid$places[max(rows)]}, before any {.val Table #}.")
  }
  about <- function(key) export_field(grid, sections[[1L]], key)[1L]
  list(
    name = about("tablename"), description = about("tabledescription"),
    content = about("contenttype"), blocks = unname(lapply(sections[-1L], soa_export_block, grid))
  )
}

#' @inheritParams is_soa_export
#' @param rows Integer vector, the rows to look in.
#' @param key String, how the row's first cell ends, as `bare_header()` writes it.
#' @return Character vector, the row's other cells; empty strings if there is no such row.
#' @noRd
export_field <- function(grid, rows, key) {
  row <- rows[endsWith(bare_header(grid$cells[rows, 1L]), key)][1L]
  if (is.na(row)) character(ncol(grid$cells) - 1L) else grid$cells[row, -1L]
}

#' @param rows Integer vector, the rows of one `Table #`.
#' @inheritParams is_soa_export
#' @return Named list, a block as `soa_table()` takes it.
#' @noRd
soa_export_block <- function(rows, grid) {
  place <- paste("The table at", grid$places[rows[1L]])
  top <- rows[bare_header(grid$cells[rows, 1L]) == "rowcolumn"][1L]
  if (is.na(top) || top == max(rows)) {
    stop_faulty("{place} ends at {grid$places[max(rows)]}, before its values.")
  }
  field <- function(key) export_field(grid, rows[rows < top], tolower(key))
  fields <- lapply(soa_axis_fields, field)
  axes <- lapply(which(nzchar(fields$name)), function(i) vapply(fields, `[`, "", i))
  check_soa_axes(length(axes), place)
  body <- rows[rows > top]
  headers <- grid$cells[top, -1L]
  used <- if (length(axes) == 1L) 1L else seq_len(max(which(nzchar(headers)), 1L))
  stray <- body[rowSums(grid$cells[body, -c(1L, used + 1L), drop = FALSE] != "") > 0L]
  if (length(stray)) stop_faulty("At {grid$places[stray[1L]]}, a value is under no header.")
  text <- c(grid$cells[body, used + 1L])
  numbers <- grid$numbers(list(values = text))$values
  labels <- list(rep(grid$cells[body, 1L], length(used)), rep(headers[used], each = length(body)))
  list(
    place = place, description = field("TableDescription")[1L],
    scaling = field("ScalingFactor")[1L], axes = axes, labels = labels[seq_along(axes)],
    values = ifelse(is.na(numbers), text, sprintf("%.17g", numbers)),
    places = rep(grid$places[body], length(used))
  )
}
