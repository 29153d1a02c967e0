# Makes the sample file, runs the README's example on it, and draws the README's figure.
library(lexigrad)

lives <- as.data.frame(simulate_portfolio(12000, ages = c(45, 85), seed = 1))
sample <- with(lives, data.frame(
  Sex = sex, Born = birth, Start = entry, End = exit, Reason = status
))
dir.create("inst/extdata", showWarnings = FALSE)
data.table::fwrite(sample, "inst/extdata/policies.csv.gz")

readme <- readLines("README.md")
fences <- which(startsWith(readme, "```"))
start <- which(readme == "```r")[1]
example <- readme[(start + 1):(fences[fences > start][1] - 1)]
example <- sub("system.file\\(.*", 'normalizePath("inst/extdata/policies.csv.gz")', example)
example <- sub('"report.html"', 'tempfile(fileext = ".html")', example, fixed = TRUE)
eval(parse(text = example))
ggplot2::ggsave("man/figures/README-rates.png", autoplot(fit), width = 8, height = 3.8, dpi = 100)
