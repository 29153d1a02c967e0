# Every graduation method on seeded small portfolios: none may crash or give a rate that is negative
# or not finite, and each law must reach the likelihood of a search from random starts.
#
#   Rscript inst/bench/robustness.R [PORTFOLIOS [METHODS [SEARCHES]]]
#
# METHODS is a regular expression. SEARCHES is a file that keeps the searches' results between runs;
# delete it when the portfolios or the twins change. The status is 1 if anything failed.
library(lexigrad)
source("tests/testthat/helper-law.R")
source("tests/testthat/helper-robustness.R")

arguments <- c("500", ".", tempfile())
given <- commandArgs(trailingOnly = TRUE)
arguments[seq_along(given)] <- given
seeds <- seq_len(as.integer(arguments[1]))
methods <- robustness_methods()
methods <- methods[grep(arguments[2], names(methods))]
cores <- if (.Platform$OS.type == "unix") getOption("mc.cores", 2L) else 1L
options(lexigrad.threads = 1L, width = 120L)

searches <- if (file.exists(arguments[3])) readRDS(arguments[3]) else list()
unsearched <- seeds[seeds > length(searches)]
if (length(unsearched)) {
  searches[unsearched] <- parallel::mclapply(unsearched, search_laws, mc.cores = cores)
  saveRDS(searches, arguments[3])
}

trials <- parallel::mclapply(seeds, function(seed) {
  robustness_trials(seed, methods, searches[[seed]])
}, mc.cores = cores)
if (!all(vapply(trials, is.data.frame, NA))) stop("A worker died: a method crashed R.")
trials <- do.call(rbind, trials)
trials$short <- !is.na(trials$shortfall) & trials$shortfall > deviance_slack

method <- factor(trials$method, names(methods))
counts <- table(method, factor(trials$outcome, c("fitted", "warned", "refused", "failed")))
searched <- ifelse(names(methods) %in% names(searched_laws), 1, NA)
cat(length(seeds), "portfolios; `short` and `better` compare a law's deviance with the search's.\n")
print(cbind(
  counts,
  short = searched * tapply(trials$short, method, sum),
  better = searched * tapply(trials$shortfall < -deviance_slack, method, sum, na.rm = TRUE)
), na.print = "")

refused <- trials[trials$outcome == "refused", ]
cat(sprintf("\nRefused: %d of %d fits\n", nrow(refused), nrow(trials)))
reasons <- table(paste0(refused$method, ": ", sub("( at age|[.] ).*", "", refused$reason)))
cat(sprintf("%4d %s\n", reasons, names(reasons)), sep = "")

faults <- trials[trials$outcome == "failed" | trials$short, ]
if (nrow(faults)) {
  faults$reason <- strtrim(faults$reason, 70)
  print(faults[order(faults$method), c("method", "seed", "shortfall", "reason")], row.names = FALSE)
}
quit(status = as.integer(nrow(faults) > 0))
