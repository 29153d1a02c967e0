# What every exported graduation method promises. A new method is picked up by its name.
graduators <- sort(grep("^graduate", getNamespaceExports("lexigrad"), value = TRUE))

takes <- function(name, argument) argument %in% names(formals(name))

needs_reference <- function(name) {
  takes(name, "reference") && rlang::is_missing(formals(name)$reference)
}

# Calls a method untuned; one that needs a reference gets `table`.
run_method <- function(name, x, ..., table = makeham_table(1.2)) {
  arguments <- list(x, ...)
  if (needs_reference(name)) arguments$reference <- arguments[["reference"]] %||% table
  withr::with_seed(1, without_cautions(do.call(name, arguments)))
}

# Two strata on different ages, with a gap, a cell without exposure and one without events.
contract_curves <- function() {
  cells <- as.data.frame(sample_strata())
  cells$events[cells$sex == "F" & cells$age == 47] <- 0
  cells[cells$sex == "F" & cells$age == 70, count_measures] <- 0
  as_experience(cells[rev(seq_len(nrow(cells))), ], "age", strata = "sex")
}

select_force <- function(entry_age, duration) {
  makeham_force(entry_age + duration) * (1 - 0.4 * exp(-duration / 2))
}

# Two strata; one lacks an entry age, and the other a corner.
contract_surfaces <- function() {
  withr::local_seed(1)
  cells <- expand.grid(duration = 0:9, entry_age = 55:65, sex = c("F", "M"), central = 4000)
  cells$events <- rpois(nrow(cells), 4000 * select_force(cells$entry_age, cells$duration))
  absent <- with(cells, ifelse(sex == "F", entry_age == 59, entry_age + duration > 71))
  as_experience(cells[!absent, ], c("entry_age", "duration"), strata = "sex")
}

select_table <- function() {
  cells <- expand.grid(duration = 0:15, entry_age = 50:70)
  cells$mu <- 1.2 * select_force(cells$entry_age, cells$duration)
  as_rate_table(cells, by = c("entry_age", "duration"))
}

is_plain_data <- function(x) {
  parts <- c(if (is.list(x)) unclass(x), attributes(x))
  (is.null(x) || is.atomic(x) || is.list(x)) &&
    all(vapply(parts[!vapply(parts, is.atomic, NA)], is_plain_data, NA))
}

expect_full_grid <- function(fit, x) {
  keys <- c("sex", frame_meta(x)$by)
  cells <- as.data.frame(fit)
  rates <- c("mu", "q", "se", "mu_lower", "mu_upper", "q_lower", "q_upper")
  columns <- c(keys, "events", "central", "crude", rates)
  expect_s3_class(fit, "lexi_fit")
  expect_identical(names(cells)[seq_along(columns)], columns)
  spans <- lapply(split(as.data.frame(x)[keys[-1]], x$sex), spanning_axes)
  expect_equal(cells[keys[-1]], stack_frames(unname(lapply(spans, grid_cells))))
  rows <- match_rows(x, cells, keys)
  expect_equal(cells$events, replace(0 * cells$mu, rows, x$events))
  expect_equal(cells$central, replace(0 * cells$mu, rows, x$central))
  expect_equal(cells$crude, ifelse(cells$central > 0, cells$events / cells$central, NA))
  expect_true(all(is.finite(as.matrix(cells[rates])) & cells$mu > 0 & cells$se > 0))
  expect_true(all(cells$mu_lower <= cells$mu & cells$mu <= cells$mu_upper))
  expect_equal(cells$q, 1 - exp(-cells$mu))
  expect_equal(cells[c("q_lower", "q_upper")], 1 - exp(-cells[c("mu_lower", "mu_upper")]),
               ignore_attr = TRUE)
  expect_equal(sum(cells$mu * cells$central), sum(x$events), tolerance = 0.05)
}

expect_statistics <- function(fit) {
  cells <- as.data.frame(fit)
  seen <- cells$central > 0
  expected <- cells$mu * cells$central
  statistics <- glance(fit)
  expect_equal(fitted(fit), cells$mu)
  expect_equal(is.na(residuals(fit)), !seen)
  expect_equal(residuals(fit, "pearson")[seen], ((cells$events - expected) / sqrt(expected))[seen])
  expect_equal(as.character(statistics$sex), c("F", "M"))
  expect_type(statistics$method, "character")
  expect_true(all(statistics$edf > 0 & statistics$edf <= statistics$cells))
  expect_true(all(statistics$dispersion > 0))
  expect_equal(statistics$aic, statistics$deviance + 2 * statistics$edf)
  likelihood <- function(mean) sum(dpois(cells$events, mean, log = TRUE))
  expect_equal(c(logLik(fit)), likelihood(expected))
  expect_equal(sum(statistics$deviance), 2 * (likelihood(cells$events) - likelihood(expected)))
  expect_equal(augment(fit)[names(cells)], cells)
  expect_equal(sum(augment(fit)$.hat), attr(logLik(fit), "df"), tolerance = 1e-6)
  expect_equal(unname(coef(fit)), tidy(fit)$estimate)
  expect_false(anyNA(coef(fit)) || anyDuplicated(names(coef(fit))) > 0)
  expect_equal(confint(fit)$lower, cells$mu_lower)
  expect_equal(confint(fit, "q")$upper, cells$q_upper)
}

expect_predictions <- function(fit, truth) {
  cells <- as.data.frame(fit)
  rows <- c(nrow(cells), 20, 1, 20)
  outside <- cells[c(1, nrow(cells)), ]
  for (axis in fit$meta$by) outside[[axis]] <- pmax(outside[[axis]] + c(-2, 2), 0)
  rates <- without_cautions(predict(fit, rbind(cells[rows, ], outside)))
  expect_equal(predict(fit), cells)
  expect_equal(rates[1:4, ], cells[rows, ], ignore_attr = TRUE)
  expect_true(all(is.finite(rates$se) & rates$mu_lower <= rates$mu & rates$mu <= rates$mu_upper))
  error <- abs(log(rates$mu / do.call(truth, rates[fit$meta$by])))
  expect_lt(max(error - 3 * rates$se), log(1.5))
}

expect_reusable <- function(fit, x) {
  expect_true(is_plain_data(fit))
  file <- withr::local_tempfile()
  saveRDS(fit, file)
  expect_identical(readRDS(file), fit)
  expect_equal(as.data.frame(as_rate_table(fit))$q, fitted(fit, "q"))
  draws <- simulate(fit, 2, seed = 1)
  expect_equal(draws[[2]]$central, x$central)
  expect_equal(sum(draws[[2]]$events), sum(x$events), tolerance = 0.15)
  # Refitting one stratum alone shows too that strata do not borrow from each other.
  men <- without_cautions(refit(readRDS(file), subset(x, sex == "M")))
  expect_equal(fitted(men), subset(as.data.frame(fit), sex == "M")$mu)
}

expect_shown <- function(fit) {
  expect_output(print(fit), fit$title, fixed = TRUE)
  expect_output(print(summary(fit)), "edf")
  expect_s3_class(autoplot(fit, "residuals"), "ggplot")
  expect_silent(ggplot2::ggplot_build(autoplot(fit)))
}

expect_contract <- function(name, x, truth, ...) {
  fit <- expect_silent(run_method(name, x, ...))
  expect_full_grid(fit, x)
  expect_statistics(fit)
  expect_predictions(fit, truth)
  expect_reusable(fit, x)
  expect_shown(fit)
}

test_that("the methods are found", {
  expect_true(all(c("graduate", "graduate_whittaker", "graduate_local") %in% graduators))
  expect_setequal(names(graduation_methods()), graduators)
})

for (name in graduators) {
  test_that(paste(name, "keeps the contract on one axis"), {
    expect_contract(name, contract_curves(), makeham_force)
  })

  test_that(paste(name, "keeps the contract on two axes, or refuses them"), {
    if (!2L %in% graduation_methods()[[name]]$axes) {
      expect_error(run_method(name, contract_surfaces()), class = "lexigrad_error_axes")
    } else {
      expect_contract(name, contract_surfaces(), select_force, table = select_table())
    }
  })

  test_that(paste(name, "is found again from its fit, and takes bands if its record says so"), {
    method <- graduation_methods()[[name]]
    expect_identical(graduation_method(run_method(name, sample_cells())$method), method)
    cells <- data.frame(age = seq(40, 85, 5), central = 5e5)
    cells$events <- 1e5 * colSums(matrix(makeham_force(40:89), 5))
    bands <- as_experience(cells, "age", width = 5)
    if (method$bands) {
      expect_lt(median(abs(log(fitted(run_method(name, bands)) / makeham_force(40:89)))), 0.02)
    } else {
      expect_error(run_method(name, bands), class = "lexigrad_error_axes")
    }
  })

  test_that(paste(name, "does not warn about sound and ample data"), {
    gompertz <- function(age) 3e-5 * exp(0.095 * (age + 0.5))
    for (force in list(gompertz, makeham_force)) {
      arguments <- list(sample_cells(40:90, 2e5, force), level = NULL)
      if (needs_reference(name)) arguments$reference <- makeham_table(1.2)
      expect_silent(do.call(name, arguments))
    }
  })

  test_that(paste(name, "leaves the random numbers alone, given any `seed` that it takes"), {
    withr::local_seed(2)
    before <- .Random.seed
    arguments <- c(list(sample_cells()), if (takes(name, "seed")) list(seed = 1))
    if (needs_reference(name)) arguments$reference <- makeham_table(1.2)
    without_cautions(do.call(name, arguments))
    expect_identical(.Random.seed, before)
  })

  test_that(paste(name, "refuses what every method refuses"), {
    x <- sample_cells()
    expect_error(run_method(name, data.frame(age = 1)), class = "lexigrad_error")
    expect_error(run_method(name, x, no_such = 1), "no_such", class = "lexigrad_error_argument")
    wrong <- list(
      family = "cauchy", reference = 1, weights = rep(-1, 46), weights = 1:2, level = 95
    )
    for (k in which(takes(name, names(wrong)))) {
      expect_error(
        do.call(run_method, c(list(name, x), wrong[k])), names(wrong)[k], class = "lexigrad_error"
      )
    }
    x$events[] <- 0
    expect_error(run_method(name, x), "no events", class = "lexigrad_error_data")
  })

  test_that(paste(name, "takes `level` as the coverage of its intervals"), {
    x <- sample_cells()
    usual <- as.data.frame(run_method(name, x))
    narrow <- as.data.frame(run_method(name, x, level = 0.6))
    width <- function(cells) mean(log(cells$mu_upper / cells$mu_lower))
    expect_equal(width(narrow) / width(usual), qnorm(0.8) / qnorm(0.975), tolerance = 0.15)
    expect_equal(narrow$mu, usual$mu)
    expect_equal(fitted(run_method(name, x, level = NULL)), usual$mu)
  })

  test_that(paste(name, "takes `weights` by row or by column, and leaves out a weight of 0"), {
    x <- sample_cells()
    x$trust <- replace(rep(1:2, 23), 20, 0)
    fit <- run_method(name, x, weights = x$trust, level = NULL)
    x$events[20] <- 50 * x$events[20]
    spoilt <- run_method(name, x[46:1, ], weights = "trust", level = NULL)
    expect_equal(fitted(spoilt), fitted(fit), tolerance = 1e-6)
    expect_equal(glance(spoilt)$deviance, glance(fit)$deviance, tolerance = 1e-6)
    expect_equal(which(is.na(residuals(spoilt))), 20)
  })

  if (takes(name, "family")) {
    test_that(paste(name, "takes `family` as the variance of events, and weights as counts"), {
      x <- sample_cells()
      many <- x
      for (measure in count_measures) many[[measure]] <- 6 * x[[measure]]
      poisson <- run_method(name, many, family = "poisson")
      quasi <- run_method(name, many, family = "quasipoisson")
      expect_equal(glance(poisson)$dispersion, 1)
      expect_equal(glance(quasi)$dispersion, 6, tolerance = 0.5)
      # Six copies of each life say no more than one does.
      single <- run_method(name, x, family = "poisson")
      expect_lt(abs(median(log(augment(quasi)$se / augment(single)$se))), 0.4)
      weighted <- run_method(name, x, family = "poisson", weights = rep(6, 46), level = NULL)
      expect_equal(fitted(weighted), fitted(poisson), tolerance = 1e-3)
    })
  }

  if (takes(name, "reference")) {
    test_that(paste(name, "takes a fit as `reference`, as it would that fit's table"), {
      standard <- graduate_law(sample_cells(20:110, 1e5, seed = 2))
      fit <- run_method(name, sample_cells(), reference = standard)
      expect_identical(fit, run_method(name, sample_cells(), reference = as_rate_table(standard)))
      expect_equal(fitted(without_cautions(refit(fit, reference = standard))), fitted(fit))
    })

    test_that(paste(name, "keeps the detail of a `reference` that the data follow"), {
      stepped <- function(age) makeham_force(age - age %% 3)
      table <- as_rate_table(data.frame(age = 0:110, mu = stepped(0:110)))
      fit <- run_method(name, sample_cells(central = 1e5, force = stepped), reference = table)
      rates <- without_cautions(predict(fit, data.frame(age = 55:88)))
      expect_lt(max(abs(log(rates$mu / stepped(55:88)))), 0.06)
    })
  }
}
