test_that("rows set aside are counted and listed, without their id", {
  rows <- data.frame(key = sprintf("secret%d", 1:400), from = 60 + 1:400 %% 10, died = 1:400 %% 3)
  rows$to <- rows$from + c(rep(-1, 30), rep(2.5, 370))
  lives <- suppressMessages(as_portfolio(rows, "from", "to", "died", id = "key"))
  expect_warning(cells <- exposure(lives, 1), class = "lexigrad_warning_lost_events")
  fit <- graduate_whittaker(cells, lambda = 100)
  blocks <- data_section(gather_dossier(fit, lives, NULL))
  words <- block_words(blocks)
  expect_true("Rows read: 400. Set aside: 30. Records kept: 370." %in% words)
  listed <- rev(block_tables(blocks))[[1]]
  expect_equal(listed$Row, as.character(1:25))
  expect_equal(unique(listed$Reason), "exit before entry")
  expect_match(words, "first 25 of 30", all = FALSE)
  expect_false(any(grepl("secret", words)))
  expect_match(block_words(conventions_section(fit)), "numbers of years", all = FALSE)
})

test_that("conventions are those of the study, and unknown ones are not made up", {
  words <- function(fit) paste(block_words(conventions_section(fit)), collapse = " ")
  expect_match(words(reported_fit()), "both at risk.*last birthday")
  expect_match(
    words(suppressMessages(reported_fit(exit_day = "excluded", age_basis = "nearest"))),
    "day of exit is not.*nearest birthday"
  )
  expect_match(words(reported_claims()), "^The counts came already aggregated.*per month")
})

test_that("exposure and crude rates add up the experience", {
  fit <- reported_fit(strata = "sex")
  dossier <- gather_dossier(fit)
  cells <- fit$experience
  exposed <- block_tables(exposure_section(dossier, no_figure))[[1]]
  central <- as.vector(tapply(cells$central, cells$sex, sum))
  expect_equal(as_figure(exposed$`Central exposure`), round(central, 1))
  crude <- block_tables(crude_section(dossier, no_figure))[[1]]
  expect_equal(as_figure(crude$`Without events`), as.vector(table(cells$sex[cells$events == 0])))
})

test_that("records and cells that the user left out are counted", {
  rows <- data.frame(from = 60:69, to = 61:70, died = 1)[rep(1:10, 3), ]
  lives <- as_portfolio(rows, "from", "to", "died")[1:28, ]
  cells <- exposure(lives, 1)
  fit <- graduate_whittaker(cells[cells$age < 67, ], lambda = 100)
  blocks <- c(data_section(gather_dossier(fit, lives, NULL)), conventions_section(fit))
  words <- block_words(blocks)
  expect_true("Records removed after reading, and not audited: 2." %in% words)
  expect_match(words, "leaves out 3 of their cells, with 7 events and 7.0 years", all = FALSE)
  expect_match(words, "No start was set", all = FALSE)
  expect_equal(untranslated(translate_blocks(blocks, translator("fr"))), character())
})

test_that("bands, open ends and policy ages are stated, and the range covers the last band", {
  fit <- graduate_whittaker(open_bands(), 100)
  expect_match(paste(block_words(conventions_section(fit)), collapse = " "), "bands of age.*80[+]")
  range_of <- function(x) {
    block_tables(exposure_section(gather_dossier(graduate_whittaker(x, 100)), no_figure))[[1]]$Age
  }
  expect_equal(range_of(open_bands()), "50 to 80+")
  expect_equal(range_of(open_bands()[1:5, ]), "50 to 79")
  cells <- data.frame(age = 60:69, events = 5, central = 100)
  fit <- graduate_whittaker(as_experience(cells, "age", attained_age = "policy"), 100)
  blocks <- conventions_section(fit)
  expect_match(paste(block_words(blocks), collapse = " "), "Ages at entry are.*policy years")
  expect_equal(untranslated(translate_blocks(blocks, translator("fr"))), character())
})
