#' File formats and their limits
#'
#' What [read_portfolio()] and [open_portfolio()] read. [read_rate_table()] and [read_hmd()] read
#' text and workbooks, compressed or not. A format is told from a file's content, not its name.
#'
#' @section Delimited text:
#' It may be in UTF-8, UTF-16 or Windows-1252, have any line ends, and be separated by commas,
#' semicolons, tabs, bars or single spaces, with or without quotes. The header is the first row that
#' has the columns named in the roles. Titles above it, empty rows, trailing separators and spaces
#' around values are passed over.
#'
#' A line with too few or too many fields, or with a quote that is not closed, is set aside with its
#' line number. A truncated file is an error: an archive or a workbook cut anywhere, or text that
#' stops inside a line. Plain text cut exactly at a line's end, or inside a last value that could be
#' whole, cannot be told from a whole file: compare the number of rows with the source's.
#'
#' @section Fixed-width text:
#' Columns that are aligned under a header, with a space between them, need no argument. Values may
#' be empty, hold spaces, and stand left or right; names may take up to three lines. The columns are
#' found from the first 5,000 lines, and a later line that does not fit them is set aside. Rules of
#' dashes, repeated titles and headers, page numbers, a printer's control characters and a footer
#' such as `(123 rows affected)` are passed over. So are they in delimited text that has a rule.
#'
#' Where there is no header, no gap, or doubt about a gap, the error asks for `widths`: the name and
#' the width in characters of every column to the end of the line, as in
#' `c(id = 8, born = 10, -2, sex = 1)`. A negative width is passed over. Without names, the file's
#' header gives them. If the lines all have that length in bytes instead, they are cut by bytes.
#'
#' @section Archives:
#' Any format may be compressed by gzip, bzip2 or xz, or be in a zip archive. There, hidden files, a
#' readme, documents and scripts are passed over. If several files remain, `sheet` gives the name or
#' the number of one; `sheet = c("book.xlsx", "2019")` goes on to choose a workbook's sheet.
#' Checksums are checked. A zip archive that is encrypted, split, or compressed by Deflate64, LZMA,
#' PPMd or Zstandard must be unzipped first. [tempdir()] needs room for a copy.
#'
#' @section Workbooks:
#' Xlsx and xls, in either date system, need the readxl package. A column whose dates the
#' spreadsheet converted only where it could swap day and month is an error. In xlsx, a cell that
#' holds an error such as `#REF!`, or a formula never calculated, is unreadable in the columns of
#' the roles and in tables; `#N/A` is empty. Without `sheet`, the one sheet with the most of the
#' columns is read. Any other that has most of them is named, in a warning if it seems to hold the
#' rest under other names.
#'
#' @section Parquet:
#' It needs the nanoparquet package, from version 0.5.2, and may be compressed by Snappy, zstd or
#' gzip; LZ4, Brotli, LZO and encryption are refused. Columns of lists, structs and maps are passed
#' over, with a message. A column of integers or decimals with more than 15 whole digits becomes
#' text, and is exact. Date-times are read in the time zone that the file records. If it records
#' none and all are midnights of one zone, that zone is taken, with a message; otherwise UTC. Damage
#' to its values shows only where the writer stored checksums. An exit of `infinity` is in force.
#'
#' @section SAS, Stata and SPSS:
#' Files of SAS (sas7bdat, xpt), Stata (dta) and SPSS (sav, zsav, por) need the haven package, and
#' are read whole. A column with the format of a date or a date-time becomes a date, the one that
#' the program shows, whatever `tz` is. SAS's catalogues of formats are not read. Give `encoding` if
#' the file does not state the right one. These formats have no checksum.
#'
#' @section Other formats:
#' The error names the format and the way to go on for ods, xlsb, encrypted workbooks, HTML, XML,
#' JSON, PDF, 7z, RAR, tar, zstd, RDS, RData, Arrow, SQLite, Access and Git LFS pointers.
#'
#' @section Limits:
#' | Of | At most |
#' | --- | --- |
#' | A file that is read whole | 2 GB once unpacked, and 16,384 columns |
#' | An archive's content | 100 MB, or 100 times its size if that is more |
#' | Text in an archive | A value for 5 of those bytes, and a row for 40 |
#' | A zip archive | 10,000 files; three archives one within another |
#' | The header of text | In the first megabyte, and the first 200 rows that are not empty |
#' | A record of text | 10 MB, or 1 MB in parts |
#' | Fixed-width text | 2,000 columns without `widths`; 10 million values, or 2 a byte |
#' | A file for [read_hmd()] | 50 MB, 500,000 lines and 5 million fields |
#' | A workbook's content | 20 MB, or 100 times its size |
#' | A sheet | 25 million cells, unless 2% are filled; 500 sheets are searched |
#' | Parquet, at once | 20 million values, or 10 a byte up to a billion |
#' | Parquet, unpacked | 100 MB, or 100 times its size |
#' | Parquet in parts | 100 million values in a file, or 100 a byte |
#' | SAS, Stata and SPSS | 20 million values, or 20 a byte up to a billion |
#' | The same, if rows are not counted (xpt, por) | 1,000 columns |
#'
#' Larger sources are for [open_portfolio()]. Large text files are split by
#' `getOption("lexigrad.threads", 2)` threads.
#'
#' @name lexi_files
NULL
