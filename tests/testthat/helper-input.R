text_bytes <- function(lines, end = "\n") charToRaw(enc2utf8(paste0(lines, end, collapse = "")))

# A file of these lines or bytes, in the session's temporary folder.
file_of <- function(content, ext = ".csv", open = file) {
  path <- tempfile(fileext = ext)
  connection <- open(path, "wb")
  on.exit(close(connection))
  writeBin(if (is.raw(content)) content else text_bytes(content), connection)
  path
}

bytes_of <- function(path) readBin(path, "raw", file.size(path))

days_of <- function(...) as.integer(as.Date(c(...)))

# Policies with all that a writer can spell in several ways.
sample_policies <- function(n = 40, seed = 1) {
  with_seed(seed, {
    start <- as.Date("2012-01-01") + sample(2500, n, TRUE)
    status <- rep_len(c("lapse", "d\u00e9c\u00e8s", "active", "lapse"), n)
    data.frame(
      Policy = sprintf("P%06d", seq_len(n)), Born = start - sample(7000:30000, n, TRUE),
      Start = start, End = replace(start + sample(0:900, n, TRUE), status == "active", NA),
      Status = status, Capital = round(runif(n, 500, 2e6), 2),
      Region = sample(c("\u00cele-de-France", "Nord, Est; \"Sud\"", "C\u0153ur|\u20ac"), n, TRUE)
    )
  })
}

policy_roles <- list(
  entry = "Start", exit = "End", status = "Status", birth = "Born", id = "Policy",
  amount = "Capital"
)

as_policies <- function(data, ...) do.call(as_portfolio, c(list(data), policy_roles, list(...)))

read_policies <- function(file, ...) do.call(read_portfolio, c(file, policy_roles, list(...)))

expect_same_records <- function(portfolio, expected, info = NULL) {
  expect_identical(as.data.frame(portfolio), as.data.frame(expected), info = info)
}

date_spellings <- local({
  named <- function(months, form) {
    function(x) sprintf(form, format(x, "%d"), months[as.POSIXlt(x)$mon + 1], format(x, "%Y"))
  }
  forms <- c(
    "%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%Y%m%d",
    "%Y-%m-%d 23:59:59", "%Y-%m-%dT00:00:00.000+02:00", "%d/%m/%Y 00:00", "%m/%d/%Y 12:00:00 AM"
  )
  c(lapply(rlang::set_names(forms), function(form) function(x) format(x, form)), list(
    sas = named(toupper(month.abb), "%s%s%s"), sas_time = named(month.abb, "%s%s%s:08:30:00"),
    oracle = named(month.abb, "%s-%s-%s"), american = named(month.name, "%2$s %1$s, %3$s"),
    french = named(c(
      "janvier", "f\u00e9vrier", "mars", "avril", "mai", "juin", "juillet", "ao\u00fbt",
      "septembre", "octobre", "novembre", "d\u00e9cembre"
    ), "%s %s %s"),
    french_short = named(c(
      "janv.", "f\u00e9vr.", "mars", "avr.", "mai", "juin", "juil.", "ao\u00fbt", "sept.", "oct.",
      "nov.", "d\u00e9c."
    ), "%s-%s-%s"),
    unpadded = function(x) gsub("\\b0", "", format(x, "%d/%m/%Y")),
    serial = function(x) as.character(as.integer(x) + 25569L),
    serial_time = function(x) as.character(as.integer(x) + 25569.75)
  ))
})

# For each choice that a writer has, its ways; the first is the clean one.
spelling_choices <- list(
  date = names(date_spellings), sep = c(",", ";", "\t", "|"), end = c("\n", "\r\n", "\r"),
  encoding = c("UTF-8", "BOM", "UTF-16LE BOM", "UTF-16BE BOM", "UTF-16LE", "CP1252"),
  marks = c(".", ",", ".,", ",.", ", ", ",\u00a0", ".'"),
  in_force = c("", "NA", "NULL", "9999-12-31", "2999-12-31", "9999-01-01"),
  titles = c(FALSE, TRUE), gaps = c(FALSE, TRUE), trailing = 0:2, spaces = c(FALSE, TRUE),
  upper = c(FALSE, TRUE), quoted = c(FALSE, TRUE), last_end = c(TRUE, FALSE)
)

spell_fields <- function(data, how) {
  coded <- startsWith(how$in_force, "9") || startsWith(how$in_force, "2")
  if (coded) data$End[is.na(data$End)] <- as.Date(how$in_force)
  data[2:4] <- lapply(data[2:4], function(x) {
    replace(date_spellings[[how$date]](x), is.na(x), how$in_force)
  })
  data$Capital <- formatC(
    data$Capital,
    format = "f", digits = 2, decimal.mark = substr(how$marks, 1, 1),
    big.mark = if (nchar(how$marks) > 1) "_" else ""
  )
  data$Capital <- gsub("_", substr(how$marks, 2, 2), data$Capital)
  if (how$upper) {
    names(data)[1:6] <- toupper(names(data)[1:6])
    data$STATUS[1:2] <- c("LAPSE", "D\u00c9C\u00c8S")
  }
  fields <- rbind(names(data), as.matrix(data))
  quoted <- how$quoted | grepl(how$sep, fields, fixed = TRUE) | grepl('"', fields)
  fields[quoted] <- paste0('"', gsub('"', '""', fields[quoted]), '"')
  if (how$spaces) fields[] <- paste0(" ", fields, "  ")
  fields
}

# The bytes of `sample_policies()` as some program would save them.
spell_policies <- function(data, ...) {
  how <- utils::modifyList(lapply(spelling_choices, `[`, 1), list(...))
  lines <- do.call(paste, c(asplit(spell_fields(data, how), 2), sep = how$sep))
  lines <- paste0(lines, strrep(how$sep, how$trailing))
  if (how$gaps) lines <- append(c("", lines, "", " "), c("", strrep(how$sep, 6)), 4)
  if (how$titles) lines <- c("Extrait; arr\u00eat\u00e9 au 31/12/2020, v2", "", "Status", lines)
  text <- paste0(paste(lines, collapse = how$end), if (how$last_end) how$end)
  if (grepl("BOM", how$encoding)) text <- paste0("\ufeff", text)
  encoding <- sub("^$", "UTF-8", sub(" ?BOM", "", how$encoding))
  iconv(enc2utf8(text), "UTF-8", encoding, toRaw = TRUE)[[1]]
}

random_spelling <- function() lapply(spelling_choices, function(x) x[sample.int(length(x), 1)])
