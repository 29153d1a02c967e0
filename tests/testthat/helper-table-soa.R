#' @param values Numeric vector, or a matrix for two axes; `NA` is an empty cell.
#' @param axes Named list, the labels on each axis.
#' @param description String.
#' @return Named list of these, a part for `read_soa()`.
soa_part <- function(values, axes, description = "") {
  list(values = matrix(values, length(axes[[1]])), axes = axes, description = description)
}

#' @param parts List of named lists from `soa_part()`.
#' @param about Named character vector: the name, the content type and the comments.
#' @return Named list of character vectors: the lines of its `xml`, and of its export to `csv`.
soa_lines <- function(parts, about) {
  leaf <- function(tag, text) sprintf("<%s>%s</%1$s>", tag, text)
  forms <- lapply(parts, function(part) {
    axes <- part$axes
    text <- ifelse(is.na(part$values), "", sprintf("%.15g", part$values))
    fields <- list(
      AxisName = names(axes), MinScaleValue = sapply(axes, min), MaxScaleValue = sapply(axes, max),
      Increment = sapply(axes, function(labels) max(diff(labels), 0))
    )
    cells <- function(labels, text) {
      leaf("Axis", paste0('<Y t="', labels, '">', text, "</Y>", collapse = ""))
    }
    values <- if (ncol(text) == 1) {
      cells(axes[[1]], text)
    } else {
      sprintf('<Axis t="%s">%s</Axis>', axes[[1]], apply(text, 1, cells, labels = axes[[2]]))
    }
    list(
      xml = c(
        "<Table><MetaData>", leaf("TableDescription", part$description),
        leaf("AxisDef", do.call(paste0, unname(Map(leaf, names(fields), fields)))),
        "</MetaData><Values>", values, "</Values></Table>"
      ),
      csv = c(
        "Table # ,1", sprintf('Table Description:,"%s"', part$description),
        paste0(names(fields), ":,", sapply(fields, paste, collapse = ",")),
        paste(c("Row\\Column", if (ncol(text) == 1) 1 else axes[[2]]), collapse = ","),
        paste0(axes[[1]], ",", apply(text, 1, paste, collapse = ","))
      )
    )
  })
  list(
    xml = c(
      "<XTbML><ContentClassification>", leaf(names(about), about), "</ContentClassification>",
      unlist(lapply(forms, `[[`, "xml")), "</XTbML>"
    ),
    csv = c(
      "Table Identity:,1", sprintf('%s:,"%s"', names(about), about),
      unlist(lapply(forms, `[[`, "csv"))
    )
  )
}

#' Read a made-up file as XTbML, after checking that its export gives the same
#'
#' @param ... Named lists from `soa_part()`, unnamed; and named arguments of `read_rate_table()`.
#' @param title,content,comments Strings.
#' @return A rate table.
read_soa <- function(..., title = "Sample", content = "Insured Lives Mortality", comments = "") {
  given <- list(...)
  named <- nzchar(rlang::names2(given))
  about <- c(TableName = title, ContentType = content, Comments = comments)
  lines <- soa_lines(given[!named], about)
  read <- function(lines) do.call(read_lines_as_table, c(list(lines), given[named]))
  quiet <- function(lines) tryCatch(suppressMessages(suppressWarnings(read(lines))), error = class)
  expect_equal(quiet(lines$csv), quiet(lines$xml))
  read(lines$xml)
}
