#' @param grid Named list, as `sheet_table()` takes it.
#' @return Flag: it is the Society of Actuaries' export to CSV.
#' @noRd
is_soa_export <- function(grid) {
  all(c("tablename", "tableidentity") %in% bare_header(utils::head(grid$cells[, 1L], 20L)))
}

#' @inheritParams is_soa_export
#' @return Named list, a document as `soa_grid()` describes it.
#' @noRd
soa_export_document <- function(grid) {
  first <- grid$cells[, 1L]
  check_soa_size(length(first), "rows")
  named <- which(grepl("^\\s*+[A-Za-z]", first, perl = TRUE))
  check_soa_size(length(named), "rows of descriptions", 40L * max_soa_blocks)
  grid$keys <- replace(character(length(first)), named, bare_header(substr(first[named], 1L, 100L)))
  starts <- grid$keys == "table" & grepl("#", first, fixed = TRUE)
  if (!any(starts) || ncol(grid$cells) < 2L) {
    stop_faulty("The file ends at {grid$places[length(first)]}, before any {.val Table #}.")
  }
  check_soa_size(sum(starts), "parts", max_soa_blocks)
  check_soa_size(sum(nzchar(grid$cells[!nzchar(grid$keys), -1L])))
  sections <- unname(split(seq_along(first), cumsum(starts)))
  about <- function(key) export_field(grid, sections[[1L]], key)[1L]
  blocks <- lapply(sections[-1L], soa_export_block, grid)
  if (!length(blocks)) stop_faulty("The file has no description before its {.val Table #}.")
  blocks[[length(blocks)]]$unended <- TRUE
  list(
    name = about("tablename"), description = about("tabledescription"),
    content = about("contenttype"), comments = about("comments"), blocks = blocks
  )
}

#' @param grid Named list, as `sheet_table()` takes it, with the `keys` that start its rows.
#' @param rows Integer vector, the rows to look in.
#' @param key String, how the row's first cell ends, as `bare_header()` writes it.
#' @return Character vector, the row's other cells; empty strings if there is no such row.
#' @noRd
export_field <- function(grid, rows, key) {
  row <- rows[endsWith(grid$keys[rows], key)][1L]
  cells <- if (is.na(row)) character(ncol(grid$cells) - 1L) else grid$cells[row, -1L]
  substr(cells, 1L, max_soa_text)
}

#' @param rows Integer vector, the rows of one `Table #`.
#' @inheritParams export_field
#' @return Named list, a block as `soa_grid()` takes it.
#' @noRd
soa_export_block <- function(rows, grid) {
  place <- paste("The table at", grid$places[rows[1L]])
  top <- rows[grid$keys[rows] == "rowcolumn"][1L]
  if (is.na(top) || top == max(rows)) {
    stop_faulty("{place} ends at {grid$places[max(rows)]}, before its values.")
  }
  field <- function(key) export_field(grid, rows[rows < top], tolower(key))
  fields <- lapply(soa_axis_fields, field)
  check_soa_axes(sum(nzchar(fields$name)), place)
  axes <- lapply(which(nzchar(fields$name)), function(i) vapply(fields, `[`, "", i))
  body <- rows[rows > top]
  headers <- grid$cells[top, -1L]
  used <- if (length(axes) == 1L) 1L else seq_len(max(which(nzchar(headers)), 1L))
  stray <- body[rowSums(grid$cells[body, -c(1L, used + 1L), drop = FALSE] != "") > 0L]
  if (length(stray)) stop_faulty("At {grid$places[stray[1L]]}, a value is under no header.")
  # A lone column is headed 1, whatever the one value of its axis.
  lone <- length(axes) == 2L && length(used) == 1L && axes[[2L]][["min"]] == axes[[2L]][["max"]]
  if (lone) headers <- axes[[2L]][["min"]]
  text <- c(grid$cells[body, used + 1L])
  # Empty cells are kept only in the first row and column, to show how far the axes run.
  kept <- sort(union(which(nzchar(text)), c(seq_along(body), (used - 1L) * length(body) + 1L)))
  text <- text[kept]
  row <- body[(kept - 1L) %% length(body) + 1L]
  numbers <- grid$numbers(list(values = text))$values
  labels <- list(grid$cells[row, 1L], headers[(kept - 1L) %/% length(body) + 1L])
  list(
    place = place, description = field("TableDescription")[1L],
    scaling = field("ScalingFactor")[1L], axes = axes, labels = labels[seq_along(axes)],
    values = ifelse(is.na(numbers), text, sprintf("%.17g", numbers)), places = grid$places[row]
  )
}
