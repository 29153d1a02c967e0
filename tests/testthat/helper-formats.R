little_endian <- function(number, size) as.raw(number %/% 256^(seq_len(size) - 1) %% 256)

# A zip archive of these lines or bytes, by their names; written here, as R has no zip of its own.
zip_of <- function(members, method = 8, flags = 0, large = FALSE) {
  body <- directory <- raw()
  for (k in seq_along(members)) {
    content <- members[[k]]
    if (!is.raw(content)) content <- text_bytes(content)
    gzip <- bytes_of(file_of(content, open = gzfile))
    data <- switch(as.character(method),
      "0" = content, "12" = memCompress(content, "bzip2"), gzip[11:(length(gzip) - 8)]
    )
    name <- charToRaw(names(members)[k])
    sizes <- c(length(data), length(content))
    extra <- if (large) c(as.raw(c(1, 0, 16, 0)), sapply(rev(sizes), little_endian, 8))
    shared <- c(
      little_endian(45, 2), little_endian(flags, 2), little_endian(method, 2), raw(4),
      gzip[length(gzip) - 7:4], sapply(if (large) rep(2^32 - 1, 2) else sizes, little_endian, 4),
      little_endian(length(name), 2), little_endian(length(extra), 2)
    )
    directory <- c(
      directory, charToRaw("PK\001\002"), raw(2), shared, raw(10), little_endian(length(body), 4),
      name, extra
    )
    body <- c(body, charToRaw("PK\003\004"), shared, name, extra, data)
  }
  file_of(c(
    body, directory, charToRaw("PK\005\006"), raw(4), rep(little_endian(length(members), 2), 2),
    little_endian(length(directory), 4), little_endian(length(body), 4), raw(2)
  ), ".zip")
}

# The fields of `sample_policies()`, under their names.
policy_fields <- function(data) {
  data$Capital <- sprintf("%.2f", data$Capital)
  fields <- vapply(data, function(x) replace(as.character(x), is.na(x), ""), character(nrow(data)))
  rbind(names(data), fields)
}

pad_text <- function(text, width, side, type = "chars") {
  room <- width - nchar(text, type)
  before <- switch(side, left = 0, right = room, centre = room %/% 2)
  paste0(strrep(" ", before), text, strrep(" ", room - before))
}

# Lines of a header and records, aligned as a report writer would.
align_fields <- function(fields, sides = "left", heads = sides, gap = 1, slack = 0, rule = FALSE,
                         type = "chars") {
  widths <- apply(nchar(fields, type), 2, max) + slack
  columns <- Map(function(k, side, head) {
    c(
      pad_text(fields[1, k], widths[k], head, type), if (rule) strrep("-", widths[k]),
      pad_text(fields[-1, k], widths[k], side, type)
    )
  }, seq_along(widths), sides, heads)
  do.call(paste, c(columns, sep = strrep(" ", gap)))
}

# The lines of `align_fields()` on pages, each under a title and the first `top` of them.
paginate <- function(lines, top = 1, size = 15) {
  body <- lines[-seq_len(top)]
  pages <- split(body, (seq_along(body) - 1) %/% size)
  unlist(Map(function(page, number) {
    title <- sprintf("\fLife office, 10:15 Monday 4 May 2020 %12s", paste("Page", number))
    c(title, "", lines[seq_len(top)], page, "")
  }, pages, seq_along(pages) + 8), use.names = FALSE)
}

# One of the ways in which `sample_policies()` may be printed.
random_printout <- function(data) {
  one <- function(x) x[sample.int(length(x), 1)]
  sides <- sample(c("left", "right"), ncol(data), TRUE)
  rule <- one(c(TRUE, FALSE))
  heads <- one(list(sides, sides, "left", "centre"))[[1]]
  lines <- align_fields(
    policy_fields(data), sides, heads, one(1:3), one(c(0, 0, 1, 6)), rule, one(c("chars", "bytes"))
  )
  if (one(c(TRUE, FALSE))) lines <- trimws(lines, "right")
  if (one(c(TRUE, FALSE))) lines <- paginate(lines, 1 + rule)
  c(lines, one(list(NULL, c("", sprintf("(%d rows affected)", nrow(data)))))[[1]])
}
