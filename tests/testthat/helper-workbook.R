# A workbook as writexl makes it, with the XML of one part edited.
edited_workbook <- function(file, part, edit) {
  skip_if_not(nzchar(Sys.which("zip")), "zip is absent")
  withr::local_dir(withr::local_tempdir())
  utils::unzip(file)
  xml <- paste(readLines(part, warn = FALSE, encoding = "UTF-8"), collapse = "\n")
  writeLines(edit(xml), part, useBytes = TRUE)
  utils::zip(file, part, "-q", zip = "zip")
  file
}

workbook_of <- function(x, ...) writexl::write_xlsx(x, tempfile(fileext = ".xlsx"), ...)
