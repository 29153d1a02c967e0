# A zip archive, by PKWARE's APPNOTE. R's unz() checks no CRC, reads an encrypted file as noise and
# finds only names that it can spell. So a member is copied out as the gzip file that it nearly is.

max_zip_members <- 10000

# What archivers and people put beside their data.
zip_litter <- "(^|/)(__MACOSX/|[.][^./]|~[$]|(thumbs[.]db|desktop[.]ini|_SUCCESS)$)"
zip_papers <- paste0(
  "(^|/)[^/a-z]*(read[ _-]?me|lisez[ _-]?moi|liesmich|licen[cs]e|copying)[^/]*$|",
  "[.](pdf|docx?|rtf|md|html?|png|jpe?g|log|json|sql|sas|sas7bcat|do|sps|r|py|md5|sha[0-9]*)$"
)

zip_methods <- c(stored = 0, deflate = 8, bzip2 = 12, xz = 95)
unread_zip_methods <- c(Deflate64 = 9, LZMA = 14, Zstandard = 93, PPMd = 98)

#' @param file String from `check_file()`, a zip archive.
#' @return Named numeric vector: the `count` of its members, and the `size` and `offset` of their
#'   list.
#' @noRd
zip_directory <- function(file) {
  size <- file.size(file)
  end <- read_stored_bytes(file, min(size, 2^17), max(size - 2^17, 0))
  marks <- grepRaw("PK\005\006", end, fixed = TRUE, all = TRUE) - 1
  marks <- marks[marks + 22 <= length(end)]
  if (!length(marks)) stop_damaged(file)
  at <- max(marks)
  if (!number_at(end, at + 4, 2) %in% c(0, 0xffff)) {
    stop_file(file, "is one part of a split zip archive", "Unzip the whole, and read what it held.")
  }
  places <- list(count = c(10, 2), size = c(12, 4), offset = c(16, 4))
  if (at >= 20 && identical(end[at - 19:16], charToRaw("PK\006\007"))) {
    end <- read_stored_bytes(file, 56L, min(number_at(end, at - 12, 8), size))
    at <- 0
    places <- list(count = c(32, 8), size = c(40, 8), offset = c(48, 8))
  }
  found <- vapply(places, function(place) number_at(end, at + place[1L], place[2L]), 0)
  if (found[["size"]] + found[["offset"]] > size) stop_damaged(file)
  if (found[["count"]] > max_zip_members || found[["size"]] > 1000 * max_zip_members) {
    stop_file(
      file, sprintf("holds more than the limit of %s files", format_count(max_zip_members)),
      "Unzip it, and read what it held.", "limit"
    )
  }
  found
}

#' @inheritParams zip_directory
#' @return List of its members, each as from `zip_entry()`, named by their paths.
#' @noRd
zip_members <- function(file) {
  directory <- zip_directory(file)
  bytes <- read_stored_bytes(file, directory[["size"]], directory[["offset"]])
  members <- list()
  at <- 0
  # Some archivers let the count overflow, so the list is read to its end.
  while (at < length(bytes) && length(members) <= max_zip_members) {
    if (!identical(bytes[at + 1:4], charToRaw("PK\001\002"))) stop_damaged(file)
    member <- zip_entry(bytes, at)
    members[[length(members) + 1L]] <- member
    at <- member$next_entry
  }
  if (length(members) != directory[["count"]]) stop_damaged(file)
  names <- vapply(members, `[[`, "", "name")
  legacy <- !validUTF8(names)
  names[legacy] <- iconv(names[legacy], "CP850", "UTF-8", sub = "byte")
  rlang::set_names(members, gsub("\\", "/", clean_text(names), fixed = TRUE))
}

#' @param bytes Raw vector, the list of an archive's members.
#' @param at Number of bytes before one of them.
#' @return Named list: its `name`, `encrypted`, `method`, `crc`, `size`, `stored` size and `offset`;
#'   and the place of the `next_entry`.
#' @noRd
zip_entry <- function(bytes, at) {
  number <- function(offset, size) number_at(bytes, at + offset, size)
  name <- bytes[at + 46 + seq_len(number(28, 2))]
  sizes <- c(size = number(24, 4), stored = number(20, 4), offset = number(42, 4))
  extra <- 46 + length(name)
  end <- extra + number(30, 2)
  # Sizes beyond 4 GB are in the extra field whose tag is 1.
  large <- which(sizes == 2^32 - 1)
  for (field in seq_len(if (length(large)) 16L else 0L)) {
    if (extra >= end) break
    places <- extra - 4 + 8 * seq_along(large)
    if (number(extra, 2) == 1) sizes[large] <- vapply(places, number, 0, 8)
    extra <- extra + 4 + number(extra + 2, 2)
  }
  c(as.list(sizes), list(
    name = rawToChar(name[name >= 32]), encrypted = number(8, 2) %% 2 == 1, method = number(10, 2),
    crc = bytes[at + 17:20], next_entry = at + end + number(32, 2)
  ))
}

#' Choose the file to read in a zip archive
#'
#' @inheritParams zip_directory
#' @param sheet Any value. Its first element may be a member's name, or number among those of data.
#' @return Named list as from `zip_entry()`, with what is left of `sheet` for a workbook.
#' @noRd
choose_member <- function(file, sheet = NULL) {
  members <- zip_members(file)
  matches <- function(pattern) grepl(pattern, names(members), ignore.case = TRUE)
  members <- members[!matches("/$") & !matches(zip_litter) & vapply(members, `[[`, 0, "size") > 0]
  if (!length(members)) stop_file(file, "is a zip archive that holds no data", "Export it again.")
  data <- which(!matches(zip_papers) | all(matches(zip_papers)))
  offered <- first_few(dQuote(names(members)[data], FALSE), 30L)
  named <- if (is.vector(sheet) && length(sheet)) named_members(sheet[[1L]], names(members), data)
  place <- if (length(named) || length(data) > 1L) named else data
  if (length(place) != 1L && is.null(sheet)) {
    stop_file(
      file, paste("holds several files that could be meant:", offered),
      "Choose one with `sheet`. To read them all, unzip it and give open_portfolio() the folder.",
      "ambiguous"
    )
  }
  if (length(place) != 1L) {
    stop_argument(sheet, paste("the number or name of one of", offered), "sheet")
  }
  member <- members[[place]]
  member$name <- names(members)[place]
  if (length(named)) sheet <- unlist(sheet[-1L])
  if (length(sheet)) member$sheet <- sheet
  member
}

#' @param choice Any value.
#' @param names Character vector, the paths of an archive's members.
#' @param data Integer vector, the places of those that may hold data.
#' @return Integer vector, the places of those that `choice` names or numbers.
#' @noRd
named_members <- function(choice, names, data) {
  if (!rlang::is_string(choice)) {
    # A number is a sheet's, if there is only one file.
    return(if (is.numeric(choice) && length(data) > 1L) data[seq_along(data) %in% choice])
  }
  whole <- find_names(choice, names)[[1L]]
  if (length(whole)) whole else find_names(choice, sub(".*/", "", names))[[1L]]
}

#' @inheritParams zip_directory
#' @param member Named list from `choose_member()`.
#' @return Number of bytes before its data, if they can be read.
#' @noRd
member_start <- function(file, member) {
  if (member$encrypted) {
    stop_file(file, "is protected by a password", "Unzip it, and read what it held.")
  }
  if (!member$method %in% zip_methods) {
    method <- c(names(which(unread_zip_methods == member$method)), paste("method", member$method))
    stop_file(
      file, sprintf("is compressed by %s, which cannot be read", method[1L]),
      "Unzip it, and read what it held."
    )
  }
  header <- read_stored_bytes(file, 30L, min(member$offset, file.size(file)))
  start <- member$offset + 30 + number_at(header, 26, 2) + number_at(header, 28, 2)
  if (!identical(header[1:4], charToRaw("PK\003\004")) || start + member$stored > file.size(file)) {
    stop_damaged(file)
  }
  start
}

#' Copy a member, still compressed, to a file that `gzfile()` reads and checks
#'
#' @inheritParams member_start
#' @param copy String, the path to write.
#' @param most Number, the most bytes to copy.
#' @return `NULL`, invisibly.
#' @noRd
copy_member <- function(file, member, copy, most = Inf) {
  start <- member_start(file, member)
  stored <- member$method == zip_methods[["stored"]]
  as_gzip <- stored || member$method == zip_methods[["deflate"]]
  bytes_of <- function(number, size) as.raw(number %/% 256^(seq_len(size) - 1) %% 256)
  # What is not compressed becomes blocks of the kind that deflate leaves as they are.
  block <- function(size, last) c(as.raw(last), bytes_of(size, 2), !bytes_of(size, 2))
  source <- file(file, "rb", raw = TRUE)
  on.exit(close(source))
  seek(source, start)
  write_scratch(file, copy, function(write) {
    if (as_gzip) write(as.raw(c(0x1f, 0x8b, 8, rep(0, 7))))
    left <- min(member$stored, most)
    while (left > 0) {
      piece <- read_piece(source, file, min(left, if (stored) 65535 else 2^22))
      if (!length(piece)) stop_damaged(file)
      if (stored) write(block(length(piece), FALSE))
      write(piece)
      left <- left - length(piece)
    }
    if (stored) write(block(0, TRUE))
    if (as_gzip) write(c(member$crc, bytes_of(member$size, 4)))
  })
}

#' @param file String, the archive that is being unpacked.
#' @param copy String, the path of a temporary file.
#' @param fill Function of a function that writes a raw vector there.
#' @return `NULL`, invisibly, if all was written.
#' @noRd
write_scratch <- function(file, copy, fill) {
  size <- 0
  connection <- file(copy, "wb")
  tryCatch(
    fill(function(bytes) {
      size <<- size + length(bytes)
      suppressWarnings(writeBin(bytes, connection))
    }),
    finally = suppressWarnings(close(connection))
  )
  if (file.size(copy) != size) {
    stop_file(
      file, "cannot be unpacked, as the temporary folder is full",
      "Make room in tempdir(), or unpack it elsewhere and read what it held."
    )
  }
}
