makeham_force <- function(age) 5e-4 + 2e-5 * exp(0.1 * (age + 0.5))

# Poisson deaths by age around a known force.
sample_cells <- function(ages = 40:85, central = 3000, force = makeham_force, seed = 1) {
  withr::local_seed(seed)
  cells <- data.frame(age = ages, central = central)
  cells$events <- rpois(length(ages), cells$central * force(ages))
  as_experience(cells, "age")
}

recovery_force <- function(entry_age, duration) {
  (0.05 + 0.3 * exp(-duration / 3)) * exp(0.3 * sin((entry_age - 30) / 3))
}

# Poisson recoveries by entry age and month around `recovery_force()`.
sample_surface <- function(entry_ages = 30:39, durations = 0:11, central = 400, seed = 1) {
  withr::local_seed(seed)
  cells <- expand.grid(duration = durations, entry_age = entry_ages)
  cells$central <- central * exp(-cells$duration / 10)
  expected <- cells$central * recovery_force(cells$entry_age, cells$duration)
  cells$events <- rpois(nrow(cells), expected)
  as_experience(cells, c("entry_age", "duration"), step = "month")
}

# Two strata on different ages; the men have a gap.
sample_strata <- function(seed = 1) {
  women <- cbind(sex = "F", as.data.frame(sample_cells(45:85, seed = seed)))
  men <- cbind(sex = "M", as.data.frame(sample_cells(c(40:55, 59:80), 4000, seed = seed + 1)))
  as_experience(rbind(women, men), "age", strata = "sex")
}

makeham_table <- function(ratio = 1, ages = 0:120) {
  as_rate_table(data.frame(age = ages, mu = ratio * makeham_force(ages)))
}

# For fits whose choice may fall at the edge of its search.
without_cautions <- function(code) suppressWarnings(code, classes = "lexigrad_warning_fit")

# The expected deaths at 65 to 89 in unequal bands, on exposure that falls away.
uneven_bands <- function(force) {
  age <- 65:89
  central <- 1e6 * exp(-((age - 72) / 8)^2 / 2)
  band <- findInterval(age, c(65, 67, 70, 75, 83))
  cells <- data.frame(rowsum(cbind(central, events = central * force(age)), band))
  as_experience(cbind(age = c("65-66", "67-69", "70-74", "75-82", "83-89"), cells), "age")
}

# For fits that are poor on purpose. Their other warnings still come through.
poorly <- function(code) {
  withCallingHandlers(code, lexigrad_warning_fit = function(warning) {
    if (grepl("rates miss the events at", conditionMessage(warning))) invokeRestart("muffleWarning")
  })
}
