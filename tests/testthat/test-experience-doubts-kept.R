printed <- function(x) gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))

test_that("a doubt follows its cells through sums, subsets and pooling", {
  withr::local_seed(1)
  lives <- lapse_portfolio(anniversary_records(3000, as.Date("2009-07-01") + 0:364))
  study <- function(to) {
    ignoring_timing(exposure(lives, "lapse", "duration", "plan", to = to, exit_day = "excluded"))
  }
  cut <- study("2019-12-30")
  sound <- cut[cut$duration < 9L, ]
  expect_no_match(printed(sound), "In doubt")
  attr(sound, "meta")$doubts <- NULL
  for (x in list(cut, sound + cut, rbind(sound, cut), as_experience(cut, strata = NULL))) {
    expect_match(printed(x), "In doubt: .*duration = 9")
  }
  expect_match(printed(without_cautions(graduate(cut))), "In doubt: .*duration = 9")
  expect_no_match(printed(cut[cut$plan == "A", ]), "plan = .?B")
})

test_that("a report shows the doubts of its study, and advises no setting that was used", {
  withr::local_seed(2)
  lives <- lapse_portfolio(anniversary_records(3000))
  study <- function(...) exposure(lives, "lapse", "duration", to = "2019-12-30", ...)
  sections <- function(x) {
    dossier <- gather_dossier(suppressWarnings(graduate(x)), lives)
    blocks <- c(summary_section(dossier), text_block(dossier$audit$effect))
    expect_no_condition(translate_blocks(blocks, translator("fr")))
    toString(unlist(blocks))
  }
  expect_match(sections(suppressWarnings(study())), "in doubt.*given to the next.*exit_day")
  cut <- suppressWarnings(study(exit_day = "excluded", from = "2015-01-01"))
  expect_match(sections(cut), "in doubt.*misstated at.*periods = ")
  right <- study(exit_day = "excluded", periods = "complete")
  expect_no_match(sections(right), "in doubt|exit_day|periods = ")
  expect_no_condition(translator("fr")(doubt_texts[["unseen"]]))
})

test_that("a report's ratio on uneven periods is one of probabilities", {
  withr::local_seed(3)
  cells <- exposure(
    lapse_portfolio(anniversary_records(3000)), "lapse", "duration",
    to = "2019-12-30", exit_day = "excluded", periods = "complete"
  )
  q <- replace(lapse_truth, 10L, 0.4)
  dossier <- gather_dossier(graduate(cells), NULL, as_rate_table(data.frame(duration = 0:14, q)))
  expect_equal(dossier$ratios$expected, sum(cells$initial * q[cells$duration + 1L]))
  blocks <- expect_no_warning(reference_section(dossier, 0.03, function(...) NULL))
  expect_match(toString(unlist(blocks)), "initial exposure times its q")
  expect_no_condition(translate_blocks(blocks, translator("fr")))
})
