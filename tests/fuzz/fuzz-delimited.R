# Damages files of records in every spelling, delimited or aligned.
# Each must be refused with one of our own errors, or
# give a portfolio that accounts for its rows, can be audited, and keeps the sound records as they
# were. A damaged archive must be refused or give what it held.
source("tests/fuzz/common.R")
sys.source("tests/testthat/helper-formats.R", internal)

tokens <- c(
  ",", ";", "\t", "|", "\n", "\r", "\r\n", '"', '""', ',"', " ", "-", "NA", "0", "99999", "1e308",
  "Start", "End", "\ufeff", "\u00e9", "\032", "{stop()}", "   ", "\f", "-----"
)
# The largest has packed columns, and is split by two threads.
samples <- lapply(c(3, 12, 40, 40, 40, 40, 4400), internal$sample_policies)
packers <- c(
  lapply(c(gzfile, bzfile, xzfile), function(open) function(x) internal$file_of(x, open = open)),
  lapply(c(0, 8, 12), function(method) function(x) internal$zip_of(list(a.csv = x), method))
)

fuzz(function() {
  data <- pick(samples)
  bytes <- do.call(internal$spell_policies, c(list(data), internal$random_spelling()))
  if (runif(1) < 0.3) bytes <- internal$text_bytes(internal$random_printout(data))
  archive <- runif(1) < 0.2
  if (archive) bytes <- internal$bytes_of(pick(packers)(bytes))
  bytes <- damage(bytes, tokens)
  if (runif(1) < 0.1) bytes <- head(bytes, pick(0:length(bytes)))
  list(data = data, bytes = bytes, archive = archive)
}, function(input) {
  file <- internal$file_of(input$bytes)
  on.exit(unlink(file))
  portfolio <- internal$read_policies(file)
  rows <- sort(c(portfolio$.row, set_aside_rows(portfolio)$row))
  sound <- internal$as_policies(input$data)
  key <- function(x) paste(x$id, x$birth, x$entry, x$exit, x$amount)
  changed <- sum(!key(portfolio) %in% key(sound))
  stopifnot(
    identical(rows, seq_len(summary(portfolio)$rows_read)), changed <= if (input$archive) 0 else 8,
    !input$archive || nrow(portfolio) == nrow(sound),
    !is.unsorted(set_aside_rows(portfolio)$line, strictly = TRUE)
  )
  utils::capture.output(
    print(portfolio), print(summary(portfolio)), print(audit_portfolio(portfolio))
  )
})
