french <- translator("fr")

test_that("numbers and dates are written as in France", {
  expect_equal(
    spaced(french(c("1,234,567.5", "-0.25%", "1e-05", "< 0.001", "2015-01-31", "3, 40", "", NA))),
    c("1 234 567,5", "-0,25 %", "1e-05", "< 0,001", "31/01/2015", "3, 40", "", NA)
  )
  expect_equal(spaced(french("1.5, 2, 3.25")), "1,5 ; 2 ; 3,25")
  expect_equal(french(character()), character())
  expect_match(french("Nothing is paid after month 36."), " 36 (mois).", fixed = TRUE)
})

test_that("parts are translated in their turn, and nouns agree with their numbers", {
  expect_equal(spaced(french(c(
    "The rates are too low at age 40 to 45, year 2001: 1 events against 1,200.5 expected.",
    "Left out as outliers: age 1, 2, 3, 4, 5 and 1 more. The strata share one shape."
  ))), c(
    paste(
      "Les taux sont trop faibles pour les \u00e2ges 40 \u00e0 45, l'ann\u00e9e 2001 :",
      "1 \u00e9v\u00e9nement observ\u00e9 pour 1 200,5 attendus."
    ),
    paste(
      "Valeurs aberrantes exclues : les \u00e2ges 1, 2, 3, 4, 5 et 1 autre.",
      "Les segments ont une forme commune."
    )
  ))
})

test_that("text from the data is kept, and does not stop the translation", {
  names <- c("age", "1,000.5", "it is 5% of that", "St. Denis: Summary", 'a "b"', "{a} (s)", "",
             "l'\u00e9t\u00e9\nsec", hostile_labels)
  expect_equal(
    french(sprintf('Up to 2015-12, the rate of "%s" or "x" is 5%% of that afterwards.', names)),
    sprintf(paste(
      "Jusqu\u2019en 12/2015, le taux de \u00ab\u00a0%s\u00a0\u00bb ou \u00ab\u00a0x\u00a0\u00bb",
      "vaut 5\u00a0%% de son niveau ult\u00e9rieur."
    ), names)
  )
  expect_equal(
    french(sprintf("year = %s: No fit could be ranked.", names)),
    sprintf("year = %s\u00a0: %s", names, french("No fit could be ranked."))
  )
  blocks <- c(
    text_block("Summary", verbatim = TRUE),
    table_block(list(Term = "year"), list(Age = c("year"), Fit = "NA"), "Fit")
  )
  blocks <- translate_blocks(blocks, french)
  expect_equal(blocks[[1]]$text, "Summary")
  expect_equal(unlist(blocks[[2]]$cells, use.names = FALSE), c("year", "NA", "ann\u00e9e"))
  expect_named(blocks[[2]]$cells, c("Age", "Ajustement", "Dur\u00e9e"))
})

test_that("what the catalogue lacks stays whole, and is signalled", {
  phrases <- c("Method: Witchcraft.", paste(c(rep("signs", 20), "omens"), collapse = ", "))
  expect_equal(untranslated(expect_equal(french(phrases), phrases)), phrases)
})

test_that("each entry is single, and its translation has the same marks", {
  lines <- readLines(system.file("report", "fr.tsv", package = "lexigrad"), encoding = "UTF-8")
  entries <- strsplit(grep("^(#|$)", lines, value = TRUE, invert = TRUE), "\t")
  expect_equal(unique(lengths(entries)), 2)
  marks <- function(k) {
    text <- vapply(entries, `[`, "", k)
    lapply(regmatches(text, gregexpr(catalogue_mark, text)), sort)
  }
  expect_equal(marks(2), marks(1))
  expect_equal(anyDuplicated(vapply(entries, `[`, "", 1)), 0)
})

test_that("the package's lists of phrases are translated", {
  shown <- "^(verdict|totals|fault|stretch|remedy|prudent|note|outcome|test|comparison)_"
  phrases <- gsub("[{][a-z]+[}]", "12", result_phrases[grep(shown, names(result_phrases))])
  expect_equal(untranslated(french(c(
    phrases, unlist(lapply(graduation_methods(), `[`, c("titles", "account"))),
    unlist(flag_wording), family_titles, law_titles,
    boost_criteria, relational_methods, portfolio_roles, names(shape_signs),
    names(surface_margins(list(
      axes = list(entry_age = 1:2, duration = 1:2), meta = list(step = "year")
    )))
  ))), character())
})

test_that("every sentence that a method or the audit can say is translated", {
  # Rare cautions are found in the code, since no small data would raise them all.
  sentences <- function(code) {
    if (is.character(code)) {
      return(code)
    }
    if (!is.call(code) || grepl("^(stop|warn|inform|check)_", deparse(code[[1]])[1])) {
      return(NULL)
    }
    parts <- as.list(code)[-1]
    if (identical(code[[1]], quote(paste)) && all(vapply(parts, is.character, NA))) {
      return(eval(code))
    }
    refused <- grepl("refusal|^list.(reason|remedy).$", deparse(parts[1])[1])
    if (!refused) unlist(lapply(parts, sentences))
  }
  functions <- Filter(is.function, as.list(asNamespace("lexigrad")))
  speaks <- vapply(functions, function(f) {
    any(c("notes", "cautions", "new_finding", "flag_finding") %in% all.names(body(f)))
  }, NA) | grepl("caution", names(functions))
  found <- unlist(lapply(functions[speaks], function(f) sentences(body(f))), use.names = FALSE)
  found <- grep("^[A-Z`].* .*[.]$", found, value = TRUE)
  expect_gt(length(found), 50)
  catalogue <- read_catalogue("fr")
  known <- paste(c(catalogue$english, unlist(catalogue$pieces)), collapse = "\n")
  # Each run of words between the values and the full stops must be in some entry.
  runs <- trimws(unlist(strsplit(found, "%[+.0-9]*[sdf%]|`[a-z]+`|[.]( |$)")), whitespace = '[ "]')
  missing <- runs[!vapply(runs, grepl, NA, known, fixed = TRUE)]
  expect_equal(missing[lengths(strsplit(missing, " ")) > 4], character())
})

test_that("the report of every method is wholly French", {
  cells <- reported_fit(reported_lives(20000))$experience
  reference <- as_rate_table(graduate_law(cells, "gompertz"))
  methods <- grep("^graduate(_|$)", getNamespaceExports("lexigrad"), value = TRUE)
  fits <- suppressWarnings(c(
    lapply(setdiff(methods, c("graduate_relational", "graduate_everett")), do.call, list(cells)),
    list(
      graduate_relational(cells, reference), graduate_law(cells, "gm"),
      graduate(cells, reference, shape = c("increasing", "convex")),
      graduate_local(cells, adapt = "ici"), graduate_everett(reported_bands())
    )
  ))
  for (fit in fits) {
    blocks <- method_section(list(fit = fit), NULL, NULL, no_figure)
    expect_equal(untranslated(translate_blocks(blocks, french)), character())
  }
})

test_that("reports by strata, with a dirty audit, a reference and a comparison, are French", {
  lives <- as.data.frame(reported_lives(12000))
  lives$exit[1:30] <- lives$entry[1:30] - 5
  lives$birth[31:600] <- as.Date("1960-01-01")
  lives$sex <- ifelse(lives$sex == lives$sex[1], "St. Denis: age", NA)
  lives <- suppressMessages(as_portfolio(
    lives[c(seq_len(nrow(lives)), 700), ], "entry", "exit", "status", birth = "birth", id = "id"
  ))
  fit <- suppressMessages(reported_fit(lives, strata = "sex"))
  law <- suppressWarnings(graduate_law(fit$experience, "gompertz"))
  expect_french(
    fit, lives, law, comparison = compare_graduations(signs = fit, `a, b. C` = law),
    table = close_table(as_rate_table(law), "last_age")
  )
})

test_that("reports by duration and on bands are French", {
  fit <- reported_claims()
  expect_french(fit, reference = reported_claims(30:34, 0:9), interest = c(0.01, 0.02))
  bands <- reported_bands()
  expect_french(graduate_law(bands, "gompertz"), reference = graduate_everett(bands))
})

test_that("reports with stray rates, open ends and bands of years are French", {
  expect_french(graduate_whittaker(stray_cells(), 1e4, reference = makeham_table()))
  years <- paste(seq(2000, 2009, 3), seq(2002, 2011, 3), sep = "-")
  cells <- expand.grid(age = c("60-64", "65-69", "70-79", "80+"), year = years)
  cells <- cbind(cells, central = 1000, events = 10 * as.integer(cells$age))
  fit <- graduate_whittaker(as_experience(cells, c("age", "year")), c(100, 100))
  suppressWarnings(expect_french(fit, reference = makeham_table()), "lexigrad_warning_bands")
})
