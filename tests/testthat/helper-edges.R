# Insured lives: few at either edge, and at the young one a flattening that they hardly show.
thin_edged <- function(seed, force = makeham_force, deaths = 1500, ages = 20:90) {
  size <- dnorm(ages, 52, 14)
  sample_cells(ages, size * deaths / sum(size * force(ages)), force, seed)
}

# The Poisson divergence from the truth and the coverage, overall and at the five ages of each edge.
edge_scores <- function(rates, force = makeham_force) {
  truth <- force(rates$age)
  edge <- rates$age < min(rates$age) + 5 | rates$age > max(rates$age) - 5
  error <- rates$central * (truth * log(truth / rates$mu) - truth + rates$mu)
  covered <- rates$mu_lower <= truth & truth <= rates$mu_upper
  c(
    error = sum(error), edge_error = sum(error[edge]),
    coverage = mean(covered), edge_coverage = mean(covered[edge])
  )
}
