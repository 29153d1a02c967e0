# Runs each inst/bench/speed-*.R, or those named on the command line, and prints their ratios.
# A script's last value is a data frame of rows from race().
source("inst/bench/common.R")

wanted <- commandArgs(trailingOnly = TRUE)
scripts <- Sys.glob(sprintf("inst/bench/speed-%s.R", if (length(wanted)) wanted else "*"))
results <- do.call(rbind, lapply(scripts, function(script) source(script, local = new.env())$value))
results$met <- results$ratio_2 >= results$must
options(width = 160)
print(results, row.names = FALSE)
