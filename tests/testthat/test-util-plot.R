test_that("labels have no exponent and no padding", {
  expect_identical(label_plain(c(1e-5, 0.1, 1e6)), c("0.00001", "0.1", "1,000,000"))
})

test_that("strata are laid out in their own order", {
  data <- with_stratum(data.frame(band = c(10, 9, 10)), "band")
  expect_identical(levels(data$.stratum), c("band = 9", "band = 10"))
  expect_s3_class(facet_strata("band"), "FacetWrap")
  expect_null(facet_strata(character()))
})

one_of_each <- function() {
  lives <- simulate_portfolio(300, seed = 1)
  cells <- sample_cells(60:69)
  fit <- graduate_whittaker(cells, 100)
  claims <- as_rate_table(expand.grid(entry_age = 40:41, duration = 0:5, q = 0.2), step = "month")
  closed <- as_rate_table(data.frame(age = 60:62, q = c(0.1, 0.5, 1)))
  list(
    lives, cells, crude_rates(cells), kaplan_meier(lives, "lapse", to = "2019-12-31"), fit, closed,
    validate_fit(fit), compare_graduations(a = fit, b = fit, folds = 2),
    actual_expected(cells, makeham_table()), estimation_risk(fit, nsim = 3, seed = 1),
    disability_reserve(claims, 0),
    portfolio_reserve(data.frame(entry_age = 40, duration = 1, amount = 1), claims, 0),
    simulate_benefits(data.frame(age = 60, amount = 1), closed, 0, "annuity", nsim = 20, seed = 1)
  )
}

pages_drawn <- function(code) {
  withr::local_pdf(NULL)
  pages <- 0
  hooks <- getHook("grid.newpage")
  withr::defer(setHook("grid.newpage", hooks, "replace"))
  setHook("grid.newpage", function() pages <<- pages + 1)
  force(code)
  pages
}

test_that("plot() draws every class once wherever it is called, and autoplot() does not", {
  objects <- one_of_each()
  methods <- grep("^plot[.]", ls(asNamespace("lexigrad")), value = TRUE)
  expect_setequal(paste0("plot.", vapply(objects, function(x) class(x)[1], "")), methods)
  script <- withr::local_tempfile(lines = "plot(x)")
  within_function <- function(x) {
    shown <- withVisible(plot(x))
    expect_s3_class(shown$value, "ggplot")
    expect_false(shown$visible)
  }
  for (x in objects) {
    expect_equal(pages_drawn(for (i in 1) plot(x)), 1)
    expect_equal(pages_drawn(within_function(x)), 1)
    expect_equal(pages_drawn(source(script, local = TRUE, print.eval = TRUE)), 1)
    expect_equal(pages_drawn(expect_visible(autoplot(x))), 0)
  }
})

test_that("a knitted document shows each plot once", {
  skip_if_not_installed("knitr")
  objects <- one_of_each()
  withr::local_dir(withr::local_tempdir())
  calls <- sprintf("plot(objects[[%d]])", seq_along(objects))
  # By default knitr would hide a second copy.
  chunk <- c("```{r, fig.keep = 'all', dev = 'pdf', error = FALSE}", calls, "```")
  knitr::knit(text = chunk, quiet = TRUE, envir = environment())
  expect_length(list.files("figure"), length(objects))
})

test_that("notes are added to a caption a line each", {
  plot <- add_notes(add_notes(ggplot2::ggplot(), "One."), NULL, c("Two.", "Three."))
  expect_equal(add_notes(plot, NULL)$labels$caption, "One.\nTwo.\nThree.")
})
