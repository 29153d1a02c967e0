# Writes tests/testthat/stored/<format version>: objects and table files as the installed package
# makes them, with its answers on them. Run it once, in the commit that raises the format version.
library(lexigrad)
source("tests/testthat/helper-stored.R")
folder <- file.path("tests/testthat/stored", lexigrad:::format_version)
if (dir.exists(folder)) stop(folder, " exists, and is never rewritten.")
dir.create(folder, recursive = TRUE)
set.seed(1)

standard <- as_rate_table(data.frame(age = 0:120, mu = 5e-4 + 3e-5 * 1.1^(0:120)), name = "Made up")
records <- as.data.frame(simulate_portfolio(150, add_loading(standard, addition = 0.05), seed = 1))
records$exit[1] <- records$entry[1] - 1
lives <- suppressMessages(
  as_portfolio(records, "entry", "exit", "status", birth = "birth", id = "id", amount = "amount")
)

ages <- expand.grid(age = 60:79, sex = c("F", "M"), central = 5000)
ages$events <- rpois(nrow(ages), ages$central * standard$mu[ages$age + 1])
cells <- as_experience(ages, "age", strata = "sex")
men <- as_experience(ages[ages$sex == "M", ], "age")
bands <- data.frame(age = seq(50, 75, 5), events = c(40, 61, 85, 99, 128, 119), central = 9:4 * 1e3)
bands <- as_experience(bands, "age", width = 5)
months <- expand.grid(entry_age = 30:35, duration = 0:7, central = 400)
months$events <- rpois(nrow(months), months$central * (0.05 + 0.3 * exp(-months$duration / 3)))
claims <- as_experience(months, c("entry_age", "duration"), step = "month")

spans <- expand.grid(
  entry_age = c("30-34", "35-44", "45-49"), duration = c("0", "1-2", "3-5", "6+"), central = 2000
)
spans$events <- rpois(nrow(spans), 200)
spans <- as_experience(spans, c("entry_age", "duration"), step = "month")

methods <- sort(grep("^graduate", getNamespaceExports("lexigrad"), value = TRUE))
plain <- setdiff(methods, c("graduate_everett", "graduate_relational"))
curves <- suppressWarnings(c(lapply(setNames(nm = plain), do.call, list(men)), list(
  strata = graduate(cells, standard), everett = graduate_everett(bands),
  bands = graduate_whittaker(bands), brass = graduate_relational(men, standard, "brass"),
  shift = graduate_relational(men, standard, "shift"), ici = graduate_local(men, adapt = "ici")
)))
surfaces <- suppressWarnings(list(
  surface = graduate(claims), whittaker_surface = graduate_whittaker(claims),
  spline_surface = graduate_spline(claims), local_surface = graduate_local(claims),
  banded_surface = graduate_whittaker(spans)
))
tables <- list(
  closed = close_table(as_rate_table(curves$strata), reference = standard, omega = 120),
  continuance = as_rate_table(surfaces$surface),
  open = as_rate_table(
    data.frame(age = c(83, 84, "85+"), mu = c(0.09, 0.1, 0.16)),
    age_basis = "nearest", attained_age = "policy"
  )
)

objects <- c(curves, surfaces, tables, list(
  portfolio = lives, audit = audit_portfolio(lives), experience = cells, spans = spans,
  exposed = exposure(lives, "death", to = "2019-12-31"), crude = crude_rates(cells),
  kaplan_meier = kaplan_meier(lives, "death", to = "2019-12-31"),
  validation = validate_fit(curves$strata), actual_expected = actual_expected(cells, standard),
  comparison = compare_graduations(curves$graduate_whittaker, curves$graduate_law),
  credibility = credibility(cells, standard),
  reserve = disability_reserve(tables$continuance, 0.03),
  risk = suppressWarnings(estimation_risk(curves$graduate_whittaker, nsim = 20)),
  benefits = simulate_benefits(ages[1:5, ], standard, 0.02, "insurance", term = 5, nsim = 100)
))
stored <- list(objects = objects, answers = lapply(objects, stored_answers))
saveRDS(stored, file.path(folder, "objects.rds"), compress = "xz")
for (name in names(tables)) {
  for (file in paste0(name, c(".csv", ".xlsx", ".xml"))) {
    write_rate_table(tables[[name]], file.path(folder, file))
  }
}
