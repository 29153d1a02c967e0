# The error of untuned local likelihood against a known truth, on long-term-care surfaces.
# From the repository's root: Rscript inst/bench/accuracy-local.R [seeds]
source("inst/bench/care-surfaces.R")

seeds <- seq_len(as.integer(c(commandArgs(trailingOnly = TRUE), 5)[1]))
cases <- expand.grid(
  claims = c(5000, 40000), surface = names(care_forces), stringsAsFactors = FALSE
)

ratios <- do.call(rbind, .mapply(function(claims, surface) {
  errors <- lapply(
    seeds, function(seed) care_errors(care_cells(care_forces[[surface]], claims, seed))
  )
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
