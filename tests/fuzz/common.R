# Shared by the fuzzers of records. LEXIGRAD_FUZZ_SECONDS and LEXIGRAD_FUZZ_SEED set the length of
# a run and its course.
library(lexigrad)
internal <- new.env(parent = asNamespace("lexigrad"))
sys.source("tests/testthat/helper-input.R", internal)

#' @param x Vector or list.
#' @return One of its elements.
pick <- function(x) x[[sample.int(length(x), 1)]]

#' @param bytes Raw vector.
#' @param tokens Character vector.
#' @return `bytes` with a few stretches dropped, repeated or replaced by a token or any byte.
damage <- function(bytes, tokens) {
  for (round in seq_len(pick(c(1, 1, 2, 4)))) {
    at <- sample.int(length(bytes) + 1, 1) - 1
    rest <- tail(bytes, length(bytes) - at)
    token <- charToRaw(enc2utf8(pick(tokens)))
    new <- pick(list(raw(), head(rest, pick(1:12)), as.raw(pick(1:255)), token, token))
    bytes <- c(head(bytes, at), new, tail(rest, max(length(rest) - pick(c(0, 0, 1, 2, 5)), 0)))
  }
  bytes
}

#' Run trials until the time is up, and quit with a failure if one raised a condition not ours
#'
#' @param draw Function that gives an input.
#' @param check Function of an input that stops if what is read from it is wrong.
#' @return Does not return.
fuzz <- function(draw, check) {
  seed <- as.integer(Sys.getenv("LEXIGRAD_FUZZ_SEED", "1"))
  set.seed(seed)
  end <- Sys.time() + as.numeric(Sys.getenv("LEXIGRAD_FUZZ_SECONDS", "60"))
  outcomes <- character()
  while (Sys.time() < end) {
    input <- draw()
    result <- tryCatch(
      {
        suppressMessages(check(input), "lexigrad_message")
        "read"
      },
      lexigrad_error = function(error) "refused",
      condition = function(fault) paste(conditionMessage(fault), deparse(fault$call)[1])
    )
    if (!result %in% c("read", "refused", outcomes)) {
      saved <- tempfile("fuzz-fault-", dirname(tempdir()), ".rds")
      saveRDS(input, saved)
      cat("FAULT:", result, "\n  input saved in", saved, "\n")
    }
    outcomes <- c(outcomes, result)
  }
  counts <- table(factor(outcomes, c("read", "refused")))
  faults <- length(outcomes) - sum(counts)
  cat(sprintf("Seed %d: %d read, %d refused, %d faults\n", seed, counts[1], counts[2], faults))
  quit(status = as.integer(faults > 0 || !counts[1]))
}

#' @param text Character vector.
#' @inheritParams damage
#' @return Character vector, each string damaged.
damage_text <- function(text, tokens) {
  vapply(text, function(x) rawToChar(damage(charToRaw(x), tokens)), "", USE.NAMES = FALSE)
}
