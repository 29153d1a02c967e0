# The stages of the truth matrix that start from the default graduation, and keep its jumps.

fit_claims <- function(study, found) rate_claims(study, as.data.frame(found), closed_truth(study))

# Which `cells` a name such as "duration 3", "age 75+" or "age 70-74 x year 2014" covers.
named_cells <- function(name, cells) {
  if (all(c("year", "age") %in% names(cells))) cells$cohort <- cells$year - cells$age
  if (all(c("entry_age", "duration") %in% names(cells))) {
    cells$age <- cells$entry_age + cells$duration
  }
  Reduce(`&`, lapply(strsplit(strsplit(name, " x ")[[1]], "[ +-]"), function(part) {
    last <- if (endsWith(name, "+")) Inf else as.numeric(part[length(part)])
    cells[[part[1]]] >= as.numeric(part[2]) & cells[[part[1]]] <= last
  }))
}

# In each cell, the jumps that are named must multiply to the true ratio, within their intervals.
jump_claims <- function(study, fit = study$fit) {
  s <- study$s
  jumps <- summary(fit)$jumps
  cells <- closed_truth(study)
  events <- cells$expected
  cells <- cells[study$keys]
  if (!s$strata) cells$sex <- "F"
  truth <- cell_force(study, cells) / cell_force(study, cells, smooth_part(study$force))
  effect <- variance <- numeric(nrow(cells))
  names <- character(nrow(cells))
  for (i in seq_len(NROW(jumps))) {
    covered <- named_cells(jumps$jump[i], cells)
    if (s$strata) covered <- covered & cells$sex == jumps$sex[i]
    effect <- effect + covered * log(jumps$ratio[i])
    variance <- variance + covered * interval_error(jumps$lower[i], jumps$upper[i])^2
    names[covered] <- paste(names[covered], jumps$jump[i])
  }
  what <- sprintf("%s, true ratio %.1f, named as%s", cells$sex, truth, sub("^$", " none", names))
  first <- !duplicated(what)
  # A jump too small for its events to show may go unnamed.
  se <- sqrt(ifelse(nzchar(names), variance, 1 / ave(events, what, FUN = sum)))
  claim(what[first], exp(effect[first]), ave(truth, what)[first], se[first], allowances[["cell"]])
}

# Two values beyond the data on the last axis that runs: a step stays, and an odd year is over.
prediction <- function(study) {
  axis <- intersect(c("year", "duration", "age"), study$axes)[1]
  cells <- closed_truth(study)
  last <- cells[[axis]] == max(cells[[axis]]) & cells$expected >= 50
  cells <- cells[last, study$keys, drop = FALSE]
  cells <- rbind(replace(cells, axis, cells[axis] + 1), replace(cells, axis, cells[axis] + 2))
  found <- predict(study$fit, cells)
  truth <- cell_force(study, cells)
  se <- interval_error(found$mu_lower, found$mu_upper)
  rbind(
    claim(do.call(paste, cells), found$mu, truth, se, allowances[["cell"]]),
    claim("mean ratio", mean(found$mu / truth), 1, 2 * fit_error(study), allowances[["cell"]])
  )
}

fit_validation <- function(study) {
  verdicts <- glance(validate_fit(study$fit, level = 1 - 1e-5))$verdict
  claim_that(paste("verdict", toString(verdicts)), all(verdicts == "accepted"))
}

# Events drawn from the fit carry its error and their own.
refitting <- function(study) {
  again <- refit(study$fit, simulate(study$fit, seed = 1)[[1]])
  rate_claims(study, as.data.frame(again), closed_truth(study), variance = 2)
}

# The draws lie about the truth, and spread no more than crude rates nor less than one level does.
risk_claims <- function(study) {
  risk <- as.data.frame(estimation_risk(study$fit, "mu", nsim = 8, seed = 1))
  truth <- closed_truth(study)
  cv <- risk$cv[match(cell_code(truth, study$keys), cell_code(risk, study$keys))]
  rbind(
    rate_claims(study, transform(risk, mu = mean), truth, variance = 1.2),
    claim_that("spread under the crude rates'", median(cv^2 * truth$expected) < 2),
    claim_that("spread over the level's", mean(cv^2) * sum(truth$expected) > 0.5)
  )
}

fit_through_file <- function(extension) {
  function(study) {
    file <- withr::local_tempfile(fileext = extension)
    write_rate_table(as_rate_table(study$fit), file)
    fit_claims(study, read_rate_table(file))
  }
}

# The report lists each jump, and its A/E against the true table is the true one.
report_claims <- function(study) {
  sections <- report_sections(study$fit, reference = study$table())
  text <- paste(utils::capture.output(print(sections[c("summary", "method")])), collapse = "\n")
  jumps <- summary(study$fit)$jumps
  listed <- vapply(c(jumps$jump, sprintf("%.3f", jumps$ratio)), grepl, NA, text, fixed = TRUE)
  shown <- regexpr("(?s)A/E on the reference.*?[0-9.]+%", text, perl = TRUE)
  percent <- as.numeric(sub("(?s).*?([0-9.]+)%$", "\\1", regmatches(text, shown), perl = TRUE))
  rbind(
    claim("A/E", percent, 100, fit_error(study) / 2, allowances[["total"]]),
    claim_that("every jump listed", all(listed)),
    claim_that("jumps if the truth has them", study$s$jump == "none" || length(listed) > 0)
  )
}

fit_stages <- function() {
  further <- function(run, takes = is_smooth) stage(run, takes, no_pair)
  list(
    "jumps named" = stage(jump_claims, is_smooth),
    "prediction" = further(prediction),
    "validation of a fit" = further(fit_validation),
    "refit of simulated events" = further(refitting),
    "estimation risk" = further(risk_claims, function(s) count_axes(s) == 1),
    "fit through CSV" = further(fit_through_file(".csv")),
    "fit through XTbML" = further(fit_through_file(".xml")),
    "report" = further(report_claims),
    "product limit on fixed dates" = further(product_limit_claims, function(s) {
      is_timed(s) & has_records(s) & s$axes == "duration"
    })
  )
}
