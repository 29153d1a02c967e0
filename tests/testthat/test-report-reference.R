against <- function(fit, reference) {
  reference_section(gather_dossier(fit, NULL, reference), 0.03, no_figure)
}

test_that("a reference is compared where it has rates, and the rest is counted", {
  cells <- data.frame(age = 50:69, central = 1000, events = 10)
  fit <- graduate_whittaker(as_experience(cells, "age"), lambda = 10)
  blocks <- against(fit, as_rate_table(data.frame(age = 53:99, mu = 0.02), name = "Flat"))
  totals <- block_tables(blocks)[[1]]
  expect_equal(totals[1:3], list(Actual = "170", Expected = "340.0", Ratio = "50.0%"))
  expect_match(block_words(blocks), "not cover 3 cells with 30 events", all = FALSE)
  apart <- as_rate_table(data.frame(age = 0:9, mu = 0.02))
  expect_error(against(fit, apart), "no rate", class = "lexigrad_error_range")
})

test_that("bands are compared whole", {
  cells <- data.frame(age = 50:79, central = 1000, events = 10)
  fit <- graduate_whittaker(group_ages(as_experience(cells, "age"), 5), lambda = 10)
  totals <- block_tables(against(fit, as_rate_table(data.frame(age = 53:99, mu = 0.02))))[[1]]
  expect_equal(totals[1:2], list(Actual = "250", Expected = "500.0"))
})

test_that("reserves are set against those of a continuance table", {
  fit <- reported_claims()
  same <- block_words(against(fit, as_rate_table(fit)))
  expect_match(same, "median of +0.0%, and from +0.0% to +0.0%", fixed = TRUE, all = FALSE)
  longer <- block_words(against(fit, as_rate_table(reported_claims(months = 0:23))))
  expect_match(longer, "do not end at the same duration", all = FALSE)
})

test_that("rates and expectancies are set beside the reference's, over the ages of both", {
  cells <- data.frame(age = 50:69, central = 1000, events = 10)
  fit <- graduate_whittaker(as_experience(cells, "age"), lambda = 10)
  beside <- block_tables(against(fit, as_rate_table(data.frame(age = 53:64, mu = 0.02))))[[2]]
  terms <- 65 - as_figure(beside$Age)
  expectancy <- function(mu) round((1 - exp(-mu * terms)) / expm1(mu), 2)
  expect_equal(range(terms), c(1, 12))
  expect_equal(as_figure(beside$Term), terms)
  expect_equal(as_figure(beside$Expectancy), expectancy(0.01))
  expect_equal(as_figure(beside$`Reference expectancy`), expectancy(0.02))
  expect_equal(unique(beside$Ratio), "50.2%")
})

test_that("anniversary lapses meet their true table, in any language", {
  fit <- graduate_whittaker(cohort_cells(shock_q), 1e-3)
  file <- withr::local_tempfile(fileext = ".html")
  expect_no_warning(
    write_report(fit, file, reference = duration_table(shock_q), language = "fr"),
    class = "lexigrad_warning_timing"
  )
  expect_equal(reference_ratios(fit, duration_table(shock_q))$ratio, 1, tolerance = 1e-3)
  expect_match(readLines(file, encoding = "UTF-8"), "exposition retenue ici", all = FALSE)
})
