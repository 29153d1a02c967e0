# Left to itself, adaptive local likelihood averages many ICI rules. The single best of them is too
# often one that was lucky with the noise, most of all at an edge, where a window has one side only.

#' Graduate a grid by a weighted average of ICI rules
#'
#' @inheritParams search_window
#' @return Named list from `local_estimate()`.
#' @noRd
blended_ici_estimate <- function(problem, scale) {
  degree <- problem[["degree"]]
  problem[c("degree", "search_pooling")] <- list(degree %||% 2, "blend")
  free_scale <- is.null(scale) && length(problem$grid$axes) > 1L
  if (free_scale || has_unknown_dispersion(problem)) {
    pilot <- choose_window(problem, NULL, scale)
    problem <- pilot$problem
    scale <- pilot$window$scale
  }
  ladders <- blend_ladders(problem, scale %||% 1, free_scale, degree)
  rules <- weigh_rules(ladders)
  rates <- blend_rules(ladders, rules)
  leader <- leading_rule(ladders, rules)
  choice <- describe_ici(leader, problem$grid)
  choice$notes <- c(describe_blend(sum(rules$weight[rules$guided])), choice$notes)
  choice$search <- stats::setNames(search_frame(cbind(
    edf = rules$edf, aic = rules$score, excess = rules$excess, group = rules$degree
  )[rules$weight > 0, , drop = FALSE]), c("edf", "Penalised AIC", "group"))
  local_estimate(leader$problem, rates, c(choice, list(
    extra_edf = rates$extra_edf,
    model = c(leader[c("ladder", "scale", "threshold")], leader$problem[ici_settings])
  )))
}

#' @param guided Number, the weight of the fits that lean on `mortality_guides()`.
#' @return Character vector of notes.
#' @noRd
describe_blend <- function(guided) {
  c(
    paste(
      "The rates average many ICI rules and fixed windows, weighted by a penalised AIC.",
      "The parameters are those of the ICI rule that scores best."
    ),
    if (guided >= 0.01) {
      sprintf(
        "Local lines about the usual shape of mortality have %.0f%% of the weight.", 100 * guided
      )
    }
  )
}

#' @param ladders List of named lists from `scored_ladder()`.
#' @return Data frame of all their rules, with the place of their `ladder`, its `degree`, whether
#'   it is `guided`, their `score` and their `weight`.
#' @noRd
weigh_rules <- function(ladders) {
  rules <- stack_frames(Map(function(ladder, place) {
    count <- length(ladder$rules$first)
    own <- list(ladder = place, degree = ladder$problem$degree, guided = ladder$guided)
    c(ladder$rules, lapply(own, rep, count))
  }, ladders, seq_along(ladders)))
  line_edf <- 2^length(ladders[[1L]]$scale)
  score <- rules$aic + blend_tuning$bend_charge * pmax(1 - line_edf / rules$edf, 0) +
    blend_tuning$ladder_charge * (rules$last > rules$first) +
    blend_tuning$guide_charge * rules$guided
  allowed <- replace(score, rules$excess > min(rules$excess), Inf)
  weight <- exp((min(allowed) - allowed) / (2 * blend_tuning$temperature))
  weight[weight < blend_tuning$least_weight] <- 0
  new_frame(c(rules, list(score = score, weight = weight / sum(weight))))
}

#' @inheritParams weigh_rules
#' @param rules Data frame from `weigh_rules()`.
#' @return Named list of the best rule of several rungs: `problem`, `ladder`, `scale`, `threshold`.
#' @noRd
leading_rule <- function(ladders, rules) {
  best <- order(rules$last == rules$first, rules$excess, rules$score)[1L]
  ladder <- ladders[[rules$ladder[best]]]
  c(ladder[c("problem", "scale")], list(
    ladder = ladder$radii[rules$first[best]:rules$last[best]], threshold = rules$threshold[best]
  ))
}

#' @inheritParams leading_rule
#' @return Named list, as from `local_rates()` on the whole grid, with `extra_edf`.
#' @noRd
blend_rules <- function(ladders, rules) {
  rules <- take_rows(rules, rules$weight > 0)
  sums <- 0
  for (place in unique(rules$ladder)) {
    sums <- sums + ladder_sums(ladders[[place]], take_rows(rules, rules$ladder == place))
  }
  means <- sums / sums[, "weight"]
  problem <- ladders[[1L]]$problem
  spread <- pmax(means[, "square"] - means[, "log_mu"]^2, 0)
  # By Stein's identity, this is the freedom that the data use in setting the weights.
  weighing <- sum((spread * means[, "information"])[problem$grid$observed]) /
    blend_tuning$temperature
  list(
    log_mu = means[, "log_mu"], leverage = means[, "leverage"], radius = exp(means[, "log_radius"]),
    se = sqrt(means[, "variance"] + blend_tuning$disagreement * spread / problem$dispersion),
    replaced = means[, "replaced"] > 0.5, extra_edf = sum(rules$weight * rules$extra_edf) + weighing
  )
}

#' @param ladder Named list from `scored_ladder()`.
#' @param rules Data frame, its rows of `weigh_rules()`.
#' @return Numeric matrix with a row per cell of the grid: the `weight` of these rules there, and
#'   the weighted sums of what their chosen rungs hold.
#' @noRd
ladder_sums <- function(ladder, rules) {
  used <- if (is.null(ladder$rungs)) min(rules$first):max(rules$last) else seq_along(ladder$radii)
  rungs <- ladder$rungs %||%
    climb_ladder(ladder$problem, ladder$radii[used], ladder$scale, purpose = "blend")
  cells <- nrow(rungs$log_mu)
  shares <- 0 * rungs$log_mu
  first <- match(rules$first, used)
  last <- match(rules$last, used)
  for (k in seq_along(first)) {
    rung <- intersect_intervals_cpp(
      rungs$log_mu, rungs$error, rungs$response, first[k], last[k], rules$threshold[k]
    )$rung
    at <- seq_len(cells) + (rung - 1) * cells
    shares[at] <- shares[at] + rules$weight[k]
  }
  shares <- shares * pmax(rungs$se, 1e-12)^(-2 * blend_tuning$precision_power)
  total <- function(values) rowSums(shares * values)
  cbind(
    weight = total(1), log_mu = total(rungs$log_mu), square = total(rungs$log_mu^2),
    variance = total(rungs$se^2), leverage = total(rungs$leverage),
    log_radius = total(log(rungs$radius)), replaced = total(rungs$replaced),
    information = total(rungs$noise^-2)
  )
}
