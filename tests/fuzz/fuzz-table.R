# Mutates table files of every layout. Each must give a sound table or one of our own errors, soon.
# LEXIGRAD_FUZZ_SECONDS and LEXIGRAD_FUZZ_SEED set the length of the run and its course.
library(lexigrad)
source("tests/testthat/helper-table.R")
source("tests/testthat/helper-table-files.R")

seconds <- as.numeric(Sys.getenv("LEXIGRAD_FUZZ_SECONDS", "60"))
seed <- as.integer(Sys.getenv("LEXIGRAD_FUZZ_SEED", "1"))
set.seed(seed)

by_sex <- as_rate_table(
  data.frame(sex = rep(c("=F", "M"), each = 3), duration = 0:2, lx = c(1e4, 900, 80)),
  strata = "sex", step = "month", name = "Sample"
)
samples <- list(
  c("x,lx", "0,1e+05", "1,99511", "2,0"),
  c("Title", "", "Age;qx", "60;0,01", "61;0,02"),
  c("Age,qx per 1000", "109,600", "110+,1000", "Source: a census"),
  c("Age,Mois 0,Mois 1,Mois 2", "40,10000,4000,2500", "41,10000,4100,2600"),
  c("EntryAge,NbYrSpent0,NbYrSpent1,NbYrSpent2", "60,10000,9000,800", "61,10000,9100,0"),
  c("x,lx1997,lx1998,lx1999,lx2000", "0,0,0,0,9", "1,0,0,9,8", "2,0,9,8,7", "3,9,8,7,6"),
  c("Title, 2020", ",Males,,Females", "Age,qx,lx,qx,lx", "60,0.1 e,100,0.2,100", "61+,1,90,..,80"),
  c("Men,,,Women", "x,qx,,x,qx", "1,2,,3,4", "60,0.1,,60,0.2", "61,0.2,,61,0.3", "1) A note"),
  c("Age,qx", "2019", "Males", "60,0.1", "Females", "60,0.2", "2020", "Males", "60,0.3", "Total,1"),
  c(",,2019,2020", "Item,Age,Male,Male", "nqx,<1,0.1,0.2", "nqx,1-4,0.1,0.2", "lx,<1,100,100"),
  c("indic,sex,age,geo\\time\t2019\t2020", "qx,F,Y1,XX\t0.1\t:", "qx,M,Y1,XX\t0.2 p\t0.3"),
  c("Life table", "  Year   Age      qx", "  2019   109     0.5", "  2019  110+     1.0"),
  c("Improvement scale", ",2015,2016+", "<= 20,0.02,0.01", "21,-0.01,0.02"),
  c("Quotients", "Year;0 ans;1 an;2 ans", "2019;0,1;0,2;0,3", "2020;0,1;0,2;0,3"),
  soa_export_sample, xtbml_sample(xtbml_select, xtbml_by_age),
  written_lines(by_sex), written_lines(by_sex, ".xml"),
  written_lines(select_rates()), written_lines(select_rates(), ".xml")
)
tokens <- c(
  "", ",", ";", "\t", "\n", "\r", '"', "'", "<", ">", "&", "{", "}", "%", "*", "-1", "0", "1",
  "1e308", "1e999", "99999999999", "NaN", "Inf", "NA", "age", "year", "duration", "q", "mu", "lx",
  "moves", "Date", "factor", "Month", ".place", "\u00e9", "<Y/>", "<Table/>", "Table # ",
  "0.5", "{stop()}", "Males", "Total", "2020", "2018-2020", "..", " ", "   "
)

#' @param x Vector.
#' @return One of its elements.
pick <- function(x) x[sample.int(length(x), 1)]

#' @param text String.
#' @param pattern String, a regular expression that matches each piece in turn.
#' @return `text`, with one piece dropped, repeated, moved or replaced.
mutate_pieces <- function(text, pattern) {
  pieces <- c(regmatches(text, gregexpr(pattern, text, perl = TRUE))[[1]], "")
  at <- pick(seq_along(pieces))
  pieces[at] <- pick(c("", strrep(pieces[at], 2), pick(pieces), pick(tokens), pick(tokens)))
  paste(pieces, collapse = "")
}

#' @param lines Character vector, a sound file.
#' @return Raw vector, a damaged one.
mutate <- function(lines) {
  text <- paste0(lines, "\n", collapse = "")
  for (round in seq_len(pick(c(1, 1, 2, 4)))) {
    text <- mutate_pieces(text, pick(c("[^\n]*\n|[^\n]+", rep("[\\w.]+|[^\\w.]+?", 3))))
  }
  bytes <- charToRaw(enc2utf8(text))
  if (runif(1) < 0.1) bytes[pick(seq_len(length(bytes) + 1))] <- as.raw(pick(0:255))
  if (runif(1) < 0.1) head(bytes, pick(0:length(bytes))) else bytes
}

#' @param bytes Raw vector.
#' @return String: `"read"`, `"refused"`, or what went wrong.
outcome <- function(bytes) {
  setTimeLimit(elapsed = 10, transient = TRUE)
  on.exit(setTimeLimit())
  tryCatch(
    {
      table <- suppressMessages(
        suppressWarnings(read_lines_as_table(bytes), "lexigrad_warning"), "lexigrad_message"
      )
      stopifnot(nrow(summary(table)) > 0, all(abs(table$q) <= 1))
      "read"
    },
    lexigrad_error = function(error) "refused",
    condition = function(condition) paste(conditionMessage(condition), deparse(condition$call)[1])
  )
}

outcomes <- character()
start <- proc.time()[["elapsed"]]
while (proc.time()[["elapsed"]] - start < seconds) {
  bytes <- mutate(pick(samples)[[1]])
  result <- outcome(bytes)
  if (!result %in% c("read", "refused", outcomes)) {
    cat("FAULT:", result, "\n", deparse1(rawToChar(bytes[bytes != 0])), "\n")
  }
  outcomes <- c(outcomes, result)
}
counts <- table(factor(outcomes, c("read", "refused")))
faults <- length(outcomes) - sum(counts)
cat(sprintf("Seed %d: %d read, %d refused, %d faults\n", seed, counts[1], counts[2], faults))
quit(status = as.integer(faults > 0))
