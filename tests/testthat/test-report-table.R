test_that("life values under a flat force have their closed forms", {
  table <- as_rate_table(data.frame(age = 60:69, mu = 0.1))
  blocks <- describe_values(table, 0.02)
  values <- block_tables(blocks)[[1]]
  factor <- exp(-0.1) / 1.02
  expect_equal(as_figure(values$Term), 10:1)
  expect_equal(as_figure(values$Annuity), round((1 - factor^(10:1)) / (1 - factor), 4))
  expect_match(block_words(blocks), "not closed", all = FALSE)
})

test_that("values follow the axes of the table", {
  years <- as_rate_table(expand.grid(age = 60:61, year = 2001:2005, mu = 0.1))
  expect_equal(unique(block_tables(describe_values(years, 0))[[1]][[1]]), c("2001", "2005"))
  stay <- as_rate_table(data.frame(duration = 0:3, q = 0.5), step = "month")
  expect_equal(
    as_figure(block_tables(describe_values(stay, 0))[[1]]$Reserve),
    round(disability_reserve(stay, 0)$reserve, 3)
  )
  calendar <- as_rate_table(data.frame(year = 2001:2005, mu = 0.1))
  expect_match(block_words(describe_values(calendar, 0)), "no values")
})

test_that("a surface is listed whole, each rate in its place", {
  fit <- reported_claims()
  cells <- as.data.frame(fit)
  tables <- block_tables(list_rates(cells, fit$meta))
  listed <- do.call(cbind, lapply(tables, function(table) sapply(table[-1], as_figure)))
  expect_equal(colnames(listed), as.character(0:11))
  expect_equal(c(t(listed)), round(cells$q, 6))
})

test_that("a vast table is sampled and says so, and small rates keep three figures", {
  cells <- expand.grid(entry_age = 20:29, duration = 0:999, q = 1.234e-6)
  table <- as_rate_table(cells, step = "day")
  words <- block_words(list_rates(table, frame_meta(table)))
  expect_match(words[1], "this is a sample")
  expect_equal(sum(words == "0.00000123"), 5000)
})

test_that("an open last age is listed as such, and its force holds for life", {
  table <- as_rate_table(data.frame(age = c("83", "84", "85+"), mu = 0.2))
  expect_equal(block_tables(list_rates(table, frame_meta(table)))[[1]]$Age, c("83", "84", "85+"))
  blocks <- describe_values(table, 0.02)
  values <- block_tables(blocks)[[1]]
  expect_equal(as_figure(values$Annuity), rep(round(1 / (1 - exp(-0.2) / 1.02), 4), 3))
  expect_equal(unique(values$Term), "for life")
  expect_false(any(grepl("not closed", block_words(blocks))))
  expect_equal(untranslated(translate_blocks(blocks, translator("fr"))), character())
})

test_that("a band's counts are listed once, under its name", {
  fit <- graduate_whittaker(open_bands(), 100)
  listed <- block_tables(list_rates(with_band_names(fit), fit$meta))[[1]]
  held <- nzchar(listed$Events)
  expect_equal(listed$`Band of the data`[held][c(1, 6)], c("50-59", "80+"))
  expect_equal(as_figure(listed$Events[held]), open_bands()$events)
})

test_that("a third axis gives a table for each of its values", {
  cells <- transform(three_axes(), q = events / central)[c("age", "year", "duration", "q")]
  table <- as_rate_table(cells, by = c("age", "year", "duration"))
  blocks <- list_rates(table, frame_meta(table))
  headings <- grep("^duration", unname(block_words(blocks)), value = TRUE)
  expect_equal(headings, paste("duration =", 0:2))
  rates <- vapply(block_tables(blocks), function(table) unique(as_figure(unlist(table[-1]))), 0)
  expect_equal(rates, 10:12 / 1000)
})
