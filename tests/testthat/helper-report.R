skip_without_pandoc <- function() {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available("2.0"), "pandoc is absent")
}

# Drawing takes most of a report's time, so tests of its words leave the figures out.
no_figure <- function(plot, height) {
  stopifnot(inherits(plot, "ggplot"))
  NULL
}

block_words <- function(blocks) {
  unlist(lapply(blocks, function(block) c(block[["text"]], names(block$cells), block$cells)))
}

block_tables <- function(blocks) {
  lapply(Filter(function(block) block$kind == "table", blocks), `[[`, "cells")
}

as_figure <- function(text) as.numeric(gsub("[,%]", "", text))

reported_lives <- function(n = 6000) simulate_portfolio(n, seed = 3)

reported_fit <- function(lives = reported_lives(), ...) {
  cells <- exposure(lives, "death", from = "2015-01-01", to = "2019-12-31", ...)
  graduate_whittaker(cells[cells$age %in% 40:69, ], lambda = 1e4)
}

reported_claims <- function(ages = 30:35, months = 0:11) {
  cells <- expand.grid(duration = months, entry_age = ages)
  cells$central <- 900 * exp(-cells$duration / 20)
  cells$events <- round(cells$central * 0.2 * exp(-cells$duration / 15 + sin(cells$entry_age) / 20))
  cells <- as_experience(cells, c("entry_age", "duration"), step = "month")
  graduate_whittaker(cells, lambda = 100)
}

hostile_labels <- c(
  "<script>alert(1)</script>", "`r stop('run')`", "*a* _b_ [c](d) $x$ \\(y\\) | {z} &amp; @me",
  "# 1. - ---", "1) ::: ~a~ ^b^ ![i](j) http://example.org"
)

reported_bands <- function() {
  bands <- data.frame(age = seq(40, 75, 5), width = 5, central = 20000)
  bands$events <- round(bands$central * 1e-4 * exp(0.09 * (bands$age - 20)))
  as_experience(bands, "age", width = "width")
}

untranslated <- function(code) {
  phrases <- character()
  withCallingHandlers(code, lexigrad_untranslated = function(condition) {
    phrases <<- c(phrases, conditionMessage(condition))
  })
  unique(phrases)
}

expect_french <- function(...) {
  expect_equal(untranslated(report_sections(..., language = "fr")), character())
}

spaced <- function(text) chartr("\u00a0\u2019", " '", text)
