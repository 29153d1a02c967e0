# A reinsurer's pricing on the insured lives: five-year term cover for men, on crude rates and on
# each graduation; then the estimation risk of the premiums, and the price of a layer.

ages <- 30:51
interest <- 0.0005
premiums <- function(table) life_insurance(table, ages, interest, term = 5)

study <- once(function() {
  cells <- exposure(
    insured_lives(), "deceased",
    strata = "Gender", from = "2005-01-01", to = "2008-12-31"
  )
  # Beyond these ages the recorded rate falls, and no longer measures mortality.
  cells <- subset(cells, Gender == "M" & age %in% 25:55)
  fits <- list(
    automatic = graduate(cells), whittaker = graduate_whittaker(cells),
    spline = graduate_spline(cells), loess = graduate_loess(cells), local = graduate_local(cells),
    adaptive = graduate_local(cells, adapt = "ici"), gam = graduate_gam(cells),
    rbf = graduate_rbf(cells), boost = graduate_boost(cells, level = NULL),
    makeham = graduate_law(cells)
  )
  crude <- as_rate_table(data.frame(age = cells$age, mu = cells$events / cells$central))
  prices <- vapply(fits, function(fit) premiums(as_rate_table(fit)), numeric(length(ages)))
  deaths <- vapply(ages, function(age) sum(cells$events[cells$age %in% (age + 0:4)]), 0)
  list(cells = cells, fits = fits, crude = premiums(crude), prices = prices, deaths = deaths)
})

test_that("crude premiums count all five years, on counts worked out elsewhere", {
  counts <- subset(insured_lives_cells(), Gender == "M")
  direct <- vapply(ages, function(age) {
    mu <- with(counts, events / central)[match(age + 0:4, counts$age)]
    sum(-diff(exp(-cumsum(c(0, mu)))) / (1 + interest)^(1:5))
  }, 0)
  expect_equal(study()$crude, direct, tolerance = 1e-10)
})

test_that("every method's premiums rise with age, more smoothly than the crude ones", {
  prices <- study()$prices
  roughness <- function(premium) sum(diff(premium, differences = 2)^2)
  expect_true(all(diff(prices) > 0))
  expect_true(all(apply(prices, 2, roughness) < roughness(study()$crude)))
  shown <- 1000 * cbind(crude = study()$crude, prices)
  rownames(shown) <- ages
  print(round(t(shown[ages %% 5 == 0, ]), 2))
})

test_that("methods agree on the whole portfolio, and smoothers stay within sampling error", {
  weights <- study()$cells$central[match(ages, study()$cells$age)]
  overall <- colSums(weights * study()$prices) / sum(weights * study()$crude)
  expect_lt(max(abs(overall - 1)), 0.03)
  smoothers <- study()$prices[, colnames(study()$prices) != "makeham"]
  expect_lt(max(abs(smoothers / study()$crude - 1) * sqrt(study()$deaths)), 3)
})

test_that("a premium's estimation risk is of the order of that of its five years' deaths", {
  methods <- c("whittaker", "spline", "local", "boost", "makeham")
  cv <- vapply(study()$fits[methods], function(fit) {
    risk <- estimation_risk(fit, premiums, nsim = 60, seed = 1)
    expect_true(all(risk$lower < risk$estimate & risk$estimate < risk$upper))
    mean(risk$cv * sqrt(study()$deaths))
  }, 0)
  # Crude premiums have a coefficient of variation of 1 / sqrt(deaths); pooling ages lowers it.
  expect_true(all(cv > 0.4 & cv < 1.1))
  expect_equal(names(which.min(cv)), "makeham")
  print(round(cv, 2))
})

test_that("the lives in force are priced, whole and by layer", {
  at <- as.Date("2008-12-31")
  lives <- subset(insured_lives(), Gender == "M" & birth > at - 50 * 365 & birth < at - 30 * 366)
  lives <- lives[seq(1, nrow(lives), by = 100), ]
  table <- as_rate_table(study()$fits$automatic)
  benefits <- simulate_benefits(
    lives, table, interest, "insurance", at,
    term = 5, amount = 1e5, nsim = 4000, seed = 1
  )
  force <- subset(lives, entry <= at & (is.na(exit) | exit >= at))
  each <- life_insurance(table, as.numeric(at - force$birth) / 365.25, interest, term = 5)
  expect_equal(benefits$mean, 1e5 * sum(each), tolerance = 1e-3)
  per_risk <- excess_of_loss(benefits, priority = 6e4, limit = 3e4, basis = "risk")
  expect_equal(per_risk$premium, 3e4 * sum(each), tolerance = 0.01)
  # The deaths are nearly Poisson, whose stop loss is a plain sum.
  claim <- 1e5 / (1 + interest)^3
  deaths <- 0:500
  poisson <- sum(pmax(claim * deaths - benefits$mean, 0) * dpois(deaths, benefits$mean / claim))
  layer <- excess_of_loss(benefits, benefits$mean, basis = "total")
  expect_lt(abs(layer$premium - poisson), 4 * layer$se)
})
