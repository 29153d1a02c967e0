# The error of untuned local likelihood against a known truth, on long-term-care surfaces.
# From the repository's root: Rscript inst/bench/accuracy-local.R [draws [surface ...]]
source("inst/bench/care-surfaces.R")

arguments <- commandArgs(trailingOnly = TRUE)
seeds <- 1000 + seq_len(as.integer(c(arguments, 5)[1]))
surfaces <- if (length(arguments) > 1) arguments[-1] else names(care_forces)
cases <- expand.grid(claims = c(5000, 40000), surface = surfaces, stringsAsFactors = FALSE)

ratios <- do.call(rbind, .mapply(function(claims, surface) {
  force <- care_forces[[surface]]
  errors <- lapply(seeds, function(seed) care_errors(care_cells(force, claims, seed)))
  total <- Reduce(`+`, errors)
  adaptive <- c("ici", "exposure", "events")
  wins <- Reduce(`+`, lapply(errors, function(error) rowSums(error[, adaptive] < error[, "fixed"])))
  data.frame(
    surface, claims, weights = rownames(total), signif(total[, adaptive] / total[, "fixed"], 2),
    wins = sprintf("%d/%d", wins, length(adaptive) * length(seeds)),
    ici_to_locfit = signif(total[, "ici"] / total[, "locfit_ici"], 2)
  )
}, cases, NULL))

cat("Mean squared error of the log rate, over that of the AIC-best fixed window:\n")
print(ratios, row.names = FALSE)
