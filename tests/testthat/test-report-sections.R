test_that("sections can be picked and printed, and survive saving", {
  closed <- close_table(as_rate_table(reported_fit()), "last_age")
  report <- report_sections(reported_fit(), table = closed)
  expect_equal(unserialize(serialize(report, NULL)), report)
  expect_named(report[c("method", "summary")], c("method", "summary"))
  expect_output(print(report["method"]), "# Method.*Deviance.*\\[Whittaker-Henderson\\]")
  expect_output(print(report["conventions"]), "- The study starts at 2015-01-01")
  expect_error(report["methods"], "among", class = "lexigrad_error_argument")
})

test_that("records that are not the fit's are found out", {
  lives <- reported_lives()
  fit <- suppressMessages(reported_fit(lives, strata = "sex", exit_day = "excluded"))
  expect_true(gather_dossier(fit, lives, NULL)$matches)
  others <- lives[-which(lives$status == "death")[1:20], ]
  expect_warning(dossier <- gather_dossier(fit, others, NULL), class = "lexigrad_warning_data")
  expect_match(block_words(summary_section(dossier)), "do not match", all = FALSE)
  expect_match(block_words(data_section(dossier)), "do not match", all = FALSE)
  expect_true(is.na(reconcile(lives[names(lives) != "sex"], fit$experience)$matches))
  expect_true(is.na(reconcile(lives, reported_claims()$experience)$matches))
})

test_that("the summary gives the totals, and strata are drawn a few at a time", {
  cells <- expand.grid(age = 50:59, group = letters[1:7], central = 1000, events = 10)
  fit <- graduate_whittaker(as_experience(cells, "age", strata = "group"), lambda = 10)
  dossier <- gather_dossier(fit)
  expect_match(block_words(summary_section(dossier))[1], "700 events and 70,000 years")
  expect_equal(vapply(dossier$pages, function(page) nrow(page$experience), 0), c(30, 30, 10))
  expect_length(block_tables(validation_section(dossier, no_figure)), 7)
  fit$parts <- rep(fit$parts, 9)
  expect_error(report_sections(fit), "63 strata", class = "lexigrad_error_limit")
})

test_that("the summary names the event, the window and each stratum's ratio to the reference", {
  lives <- reported_lives()
  fit <- reported_fit(lives, strata = "sex")
  cells <- fit$experience
  last <- levels(factor(cells$sex))[2]
  flat <- data.frame(sex = last, age = 0:99, mu = 0.01)
  flat <- as_rate_table(flat, strata = "sex", name = "Flat")
  blocks <- summary_section(gather_dossier(fit, lives, flat))
  expect_match(
    paste(block_words(blocks), collapse = " "), '"death".*from 2015-01-01 to 2019-12-31.*"Flat"'
  )
  ratio <- with(cells[cells$sex == last, ], sum(events) / sum(0.01 * central))
  expect_equal(block_tables(blocks)[[1]][[3]], c("", sprintf("%.1f%%", 100 * ratio)))
})

test_that("bad arguments are named", {
  fit <- reported_claims()
  bad <- list(
    portfolio = 1, reference = 1, table = 1, interest = "3%", comparison = fit, rationale = 1,
    language = "de"
  )
  for (name in names(bad)) {
    expect_error(rlang::exec(report_sections, fit, !!!bad[name]), name, class = "lexigrad_error")
  }
})

test_that("a report leaves no device open", {
  before <- grDevices::dev.list()
  withr::local_options(device = function(...) stop("A device was opened."))
  report_sections(reported_claims())
  expect_equal(grDevices::dev.list(), before)
})
