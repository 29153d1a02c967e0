#' @param lines Character vector, or raw vector.
#' @param extension String.
#' @param ... Passed to `read_rate_table()`.
#' @return The table that a file with this content holds.
read_lines_as_table <- function(lines, ..., extension = ".csv") {
  file <- withr::local_tempfile(fileext = extension)
  if (is.raw(lines)) writeBin(lines, file) else writeLines(enc2utf8(lines), file, useBytes = TRUE)
  read_rate_table(file, ...)
}

#' @param table A rate table.
#' @param extension String.
#' @return Character vector, the lines of its file.
written_lines <- function(table, extension = ".csv") {
  file <- withr::local_tempfile(fileext = extension)
  write_rate_table(table, file)
  readLines(file, encoding = "UTF-8")
}

#' @param axes Named list, the least and greatest value of each axis.
#' @param values Character vector, the markup inside `Values`.
#' @param scaling Number.
#' @return Character vector, an XTbML `Table`.
xtbml_sample_table <- function(axes, values, scaling = 0) {
  definition <- paste0(
    '<AxisDef id="%s"><MinScaleValue>%d</MinScaleValue><MaxScaleValue>%d</MaxScaleValue>',
    "<Increment>1</Increment></AxisDef>"
  )
  c(
    sprintf("<Table><MetaData><ScalingFactor>%s</ScalingFactor>", scaling),
    sprintf(definition, names(axes), vapply(axes, min, 0), vapply(axes, max, 0)),
    "</MetaData><Values>", values, "</Values></Table>"
  )
}

#' @param ... Character vectors, its `Table` elements.
#' @param content String, its content type.
#' @return Character vector, an XTbML file.
xtbml_sample <- function(..., content = "Insured Lives Mortality") {
  c(
    '<?xml version="1.0" encoding="utf-8"?>', "<XTbML><ContentClassification>",
    sprintf("<ContentType>%s</ContentType><TableName>A &amp; B, ANB</TableName>", content),
    "</ContentClassification>", ..., "</XTbML>"
  )
}

xtbml_by_age <- xtbml_sample_table(
  list(Age = c(62, 63)), c("<Axis>", '<Y t="62">0.2</Y>', '<Y t="63">1</Y>', "</Axis>")
)

xtbml_select <- xtbml_sample_table(list(Age = c(60, 61), Duration = c(1, 2)), c(
  '<Axis t="60"><Axis><Y t="1"></Y><Y t="2">0.02</Y></Axis></Axis>',
  '<Axis t="61"><Axis><Y t="1">0.03</Y><Y t="2">0.04</Y></Axis></Axis>'
))

# The same two tables, as the Society of Actuaries exports them.
soa_export_sample <- local({
  axes <- function(...) {
    keys <- c("AxisName", "MinScaleValue", "MaxScaleValue", "Increment")
    sprintf('"Row, Column (if applicable)->%s:",%s', keys, c(...))
  }
  c(
    'Table Name:,"A & B, ANB",', "Table Identity:,1,", "Content Type:,Insured Lives Mortality,",
    "Table Description:,Minimum Ultimate Age: 62,", "",
    "Table # ,1,", "Scaling Factor:,0,", axes("Age,Duration", "60,1", "61,2", "1,1"), "",
    "Row\\Column,1,2", "60,,0.02", "61,0.03,0.04", "",
    "Table # ,2,", "Scaling Factor:,3,", axes("Age,", "62,", "63,", "1,"), "",
    "Row\\Column,1,", "62,200,", "63,1000,"
  )
})
