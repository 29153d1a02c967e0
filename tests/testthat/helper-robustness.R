# Seeded small portfolios, and what every method must do on them. inst/bench/robustness.R runs 500.

portfolio_shapes <- list(
  population = life_force,
  makeham = function(age) 8e-4 + 2e-5 * exp(0.1 * age),
  gompertz = function(age) 4e-5 * exp(0.09 * age),
  plateau = function(age) 3e-4 + 0.6 * stats::plogis((age - 92) / 8),
  selected = function(age) life_force(age) * (1 - 0.6 * stats::plogis((age - 62) / 4)),
  wavy = function(age) life_force(age) * exp(0.3 * sin(age / 5)),
  nearly_flat = function(age) 2e-3 * exp(0.02 * age)
)

# Ages of borrowers, employees, term cover, annuitants, the very old, a population, or any.
portfolio_ages <- function(kind) {
  ends <- list(c(20, 70), c(18, 64), c(30, 85), c(55, 100), c(80, 105), c(0, 100), c(0, 80))
  if (kind > 7) sample(15:70, 1) + 0:sample(14:35, 1) else ends[[kind]][1]:ends[[kind]][2]
}

# 50 to 2,000 deaths, half of the portfolios under 130; thin tails, and gaps in the ages.
small_portfolio <- function(seed) {
  withr::local_seed(seed)
  age <- portfolio_ages(seed %% 8 + 1)
  age <- age[stats::runif(length(age)) > 0.03]
  mu <- pmin(portfolio_shapes[[seed %% 7 + 1]](age) * stats::runif(1, 0.5, 1.3), 0.9)
  span <- diff(range(age))
  peak <- min(age) + span * stats::runif(1, 0.1, 0.6)
  shape <- stats::dnorm(age, peak, span * stats::runif(1, 0.18, 0.5))
  shape <- shape * stats::runif(length(age), 0.7, 1.3)
  deaths <- round(50 * 40^(stats::runif(1)^2))
  central <- shape * deaths / sum(shape * mu)
  events <- drop(stats::rmultinom(1, deaths, central * mu))
  as_experience(data.frame(age = age, central = central, events = events), "age")
}

# The laws that are set against a search: their arguments, twin and number of random starts.
searched_laws <- c(
  Map(
    function(law, twin, starts) list(arguments = list(law = law), twin = twin, starts = starts),
    names(twin_laws), twin_laws, c(4, 10, 4, 10, 4, 10)
  ),
  list("gm(1, 3)" = list(
    arguments = list(law = "gm", r = 1, s = 3), twin = twin_gm(1, 3), starts = 6
  ))
)

search_laws <- function(seed) {
  cells <- small_portfolio(seed)
  withr::local_seed(seed)
  vapply(searched_laws, function(law) many_start_deviance(law$twin, cells, law$starts), 0)
}

# Every exported method untuned, then each law and each relational model, as functions of `x`.
robustness_methods <- function() {
  standard <- as_rate_table(data.frame(age = 0:130, mu = life_force(0:130)))
  calling <- function(name, arguments = list()) {
    method <- getExportedValue("lexigrad", name)
    if (rlang::is_missing(formals(method)[["reference"]])) arguments$reference <- standard
    function(x) do.call(method, c(list(quote(x)), arguments))
  }
  exported <- sort(grep("^graduate", getNamespaceExports("lexigrad"), value = TRUE))
  relations <- rlang::set_names(c("ratio", "shift", "brass", "glm"))
  c(
    lapply(rlang::set_names(exported), calling),
    lapply(searched_laws, function(law) calling("graduate_law", law$arguments)),
    gm = calling("graduate_law", list(law = "gm")),
    lapply(relations, function(method) calling("graduate_relational", list(method = method)))
  )
}

# A row that says "fitted", "warned", "refused" (with a reason and a remedy) or "failed".
robustness_trial <- function(method, x) {
  outcome <- "fitted"
  deviance <- NA_real_
  reason <- tryCatch(
    {
      fit <- withCallingHandlers(method(x), lexigrad_warning = function(warning) {
        outcome <<- "warned"
        invokeRestart("muffleWarning")
      })
      cells <- as.data.frame(fit)
      rates <- unlist(cells[c("mu", "q", "se", "mu_lower", "mu_upper")])
      if (!all(is.finite(rates) & rates >= 0)) stop("A rate or error is negative or not finite.")
      if (!is.finite(glance(fit)$edf)) stop("The degrees of freedom are not finite.")
      deviance <- stats::deviance(fit)
      ""
    },
    condition = function(condition) {
      explained <- inherits(condition, c("lexigrad_error_fit", "lexigrad_error_data"))
      outcome <<- if (explained) "refused" else "failed"
      gsub("\\s+", " ", conditionMessage(condition))
    }
  )
  data.frame(outcome = outcome, deviance = deviance, reason = reason)
}

# A law falls short when the search finds a deviance lower by more than this.
deviance_slack <- 0.01

robustness_trials <- function(seed, methods, searched = search_laws(seed)) {
  trials <- do.call(rbind, lapply(methods, robustness_trial, small_portfolio(seed)))
  trials$shortfall <- trials$deviance - searched[names(methods)]
  cbind(seed = seed, method = names(methods), trials, row.names = NULL)
}
