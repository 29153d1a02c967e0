# The laws with one rate of ageing: Weibull's, and those of the form P(t) + 1 / (exp(-Q(t)) + k).
# The optimiser sees time running from -1 to 1 over the data, which keeps the terms distinct.

# Per law: the terms of P, the bounds of k, and the parameters that are reported.
logistic_laws <- list(
  gompertz = list(r = 0L, k = c(0, 0), terms = c("B", "C")),
  makeham = list(r = 1L, k = c(0, 0), terms = c("A", "B", "C")),
  perks = list(r = 1L, k = c(0, Inf), terms = c("A", "B", "C", "D")),
  kannisto = list(r = 0L, k = c(1, 1), terms = c("B", "C"))
)

# Slopes of the log hazard, per year of age. Adult mortality has about 0.1.
steep_slope <- 0.2
steepest_slope <- 0.5
# Per cell, where rates do change abruptly: in childhood and by duration.
abrupt_slope <- 5
# Beyond this, a coefficient of Q describes a spike.
largest_coefficient <- 50

#' @param grid Named list from `stratum_grid()`, on one axis.
#' @return Numeric vector of two, the range of the slope of the log hazard per cell.
#' @noRd
slope_range <- function(grid) {
  if (names(grid$axes) != "age") {
    return(c(-abrupt_slope, abrupt_slope))
  }
  c(if (grid$axes$age[1L] < 10L) -abrupt_slope else -steepest_slope, steepest_slope)
}

#' @inheritParams estimate_law
#' @return Named list, a plan with the `model` to store and a function to `judge` its estimate.
#' @noRd
logistic_plan <- function(settings, data) {
  grid <- data$grid
  gm <- settings$law == "gm"
  form <- if (gm) list(r = settings$r, k = c(0, 0)) else logistic_laws[[settings$law]]
  r <- form$r
  s <- settings[["s"]] %||% 2L
  spans <- cell_spans(grid$axes[[1L]], grid)
  ends <- range(spans$from[grid$observed], spans$to[grid$observed])
  model <- list(law = settings$law, r = r, centre = mean(ends), unit = diff(ends) / 2)
  slopes <- if (s == 2L) slope_range(grid) * model$unit else c(-1, 1) * largest_coefficient
  time <- ((spans$from + spans$to) / 2 - model$centre) / model$unit
  list(
    model = model, curve = logistic_curve(model, spans),
    starts = logistic_starts(form, s, time, grid, slopes), finalists = if (r + s > 3L) 6L else 3L,
    lower = c(rep(if (gm) -Inf else 0, r), -Inf, rep(slopes[1L], s - 1L), form$k[1L]),
    upper = c(rep(Inf, r + 1L), rep(slopes[2L], s - 1L), form$k[2L]),
    restarts = if (gm && r > 0L) function(solution) lowered_starts(solution, r, s, time),
    report = function(theta) report_logistic(theta, model, form[["terms"]]),
    judge = function(estimate) {
      if (gm && r > 0L) estimate <- judge_cancellation(estimate, grid)
      # Past its inflection, a logistic term at most doubles however steep it is.
      theta <- estimate$theta
      levelled <- settings$law == "perks" && log(theta[4L]) + theta[2L] + abs(theta[3L]) > 0
      if (s == 2L) estimate <- judge_slope(estimate, r + 2L, model$unit, grid, levelled)
      judge_logistic_bounds(estimate, r, s)
    }
  )
}

#' @inherit law_curve params return
#' @noRd
logistic_curve <- function(model, spans) {
  list(
    kind = "logistic", times = (span_nodes(spans) - model$centre) / model$unit,
    weights = cell_node_weights, r = model$r
  )
}

#' Starts that each keep the total of events: Gompertz's line, then steeper terms over a constant
#'
#' @param form Named list, as in `logistic_laws`.
#' @param s Integer, the terms of Q.
#' @param time Numeric vector, each cell's middle on the optimiser's scale.
#' @param grid Named list from `stratum_grid()`.
#' @param slopes Numeric vector of two, the bounds of Q's slope.
#' @return List of numeric vectors.
#' @noRd
logistic_starts <- function(form, s, time, grid, slopes) {
  events <- grid$weights * grid$events
  exposure <- grid$weights * grid$central
  r <- form$r
  start <- function(share, shape) {
    shape <- c(shape, numeric(s))[seq_len(s - 1L)]
    exponent <- drop(outer(time, seq_along(shape), `^`) %*% shape)
    level <- log((1 - share) * sum(events) / sum(exposure * exp(exponent - max(exponent))))
    constant <- c(share * sum(events) / sum(exposure), numeric(r))[seq_len(r)]
    c(constant, level - max(exponent), shape, form$k[1L])
  }
  slope <- rough_slope(time, events, exposure)
  if (r == 0L) {
    return(list(start(0, 0), start(0, slope)))
  }
  steep <- pmin(pmax(slopes, -600), 600)
  starts <- Map(
    start, c(0.01, 0.3, 0.7, 0.7, 0.95, 0.95), c(slope, 2 * slope, 0.3 * steep, 0.9 * steep)
  )
  if (form$k[2L] == Inf) starts <- c(starts, step_starts(time, events, exposure, steep))
  if (s > 2L) {
    peaks <- seq(-0.9, 0.9, by = 0.3)
    humps <- lapply(c(4, 20), function(bend) lapply(peaks, function(at) c(2 * at, -1) * bend))
    starts <- c(starts, Map(start, rep(c(0.3, 0.8), each = length(peaks)), unlist(humps, FALSE)))
  }
  starts
}

#' GM has other peaks where a larger exponential stands on a negative constant
#'
#' @param solution Named list from `optimise_curve()`.
#' @param r,s Integers, the terms of P and of Q.
#' @inheritParams logistic_starts
#' @return List of starts that give about the rates of `solution` in that way.
#' @noRd
lowered_starts <- function(solution, r, s, time) {
  mu <- solution$mu
  powers <- outer(time, seq_len(s) - 1L, `^`)
  lapply(stats::median(mu) * c(0.3, 1, 4, 20), function(depth) {
    weights <- solution$information * (1 + depth / mu)^2
    shape <- stats::lm.wfit(powers, log(mu + depth), weights)$coefficients
    shape[is.na(shape)] <- 0
    least <- stats::quantile(mu, 0.1, names = FALSE) / 2
    constant <- max(-depth, least - exp(min(powers %*% shape)))
    c(constant, numeric(r - 1L), shape, 0)
  })
}

#' @param time,events,exposure Numeric vectors, one per cell.
#' @return Number, the slope of the log rate between the earlier and the later half of the events.
#' @noRd
rough_slope <- function(time, events, exposure) {
  late <- time > sum(time * events) / sum(events)
  half <- function(cells) {
    centre <- stats::weighted.mean(time[cells], exposure[cells])
    c(log(sum(events[cells]) / sum(exposure[cells])), centre)
  }
  change <- half(late) - half(!late)
  if (all(is.finite(change))) change[1L] / change[2L] else 0
}

#' @inheritParams rough_slope
#' @inheritParams logistic_starts
#' @return List of starts for Perks's law, each a step between the mean rates on its two sides.
#' @noRd
step_starts <- function(time, events, exposure, slopes) {
  lapply(seq(-0.9, 0.95, length.out = 14L), function(at) {
    late <- time > at
    rates <- c(sum(events[!late]) / sum(exposure[!late]), sum(events[late]) / sum(exposure[late]))
    rates[!is.finite(rates)] <- 0
    height <- max(abs(diff(rates)), 0.01 * max(rates))
    slope <- 0.7 * slopes[1L + (rates[2L] > rates[1L])]
    c(max(min(rates), 0.01 * height), log(height) - slope * at, slope, 1 / height)
  })
}

#' @param terms Integer, a polynomial's number of terms.
#' @param model Named list with `centre` and `unit`.
#' @return Numeric matrix that turns its coefficients in the optimiser's time into those in age.
#' @noRd
uncentre_polynomial <- function(terms, model) {
  powers <- seq_len(terms) - 1L
  outer(powers, powers, function(j, k) choose(k, j) * (-model$centre)^pmax(k - j, 0) / model$unit^k)
}

#' @param theta Numeric vector, the optimiser's parameters.
#' @param model Named list with `r`, `centre` and `unit`.
#' @param terms Character vector, the parameters to report; `NULL` for the polynomials of GM.
#' @return Named list: the parameters for true ages as `values`, and their `jacobian`.
#' @noRd
report_logistic <- function(theta, model, terms) {
  count <- length(theta)
  outside <- seq_len(model$r)
  inside <- (model$r + 1L):(count - 1L)
  jacobian <- diag(count)
  if (model$r > 1L) jacobian[outside, outside] <- uncentre_polynomial(model$r, model)
  jacobian[inside, inside] <- uncentre_polynomial(length(inside), model)
  values <- drop(jacobian %*% theta)
  if (is.null(terms)) {
    terms <- c(sprintf("a%d", outside - 1L), sprintf("b%d", seq_along(inside) - 1L))
  } else {
    values[inside] <- exp(values[inside])
    jacobian[inside, ] <- jacobian[inside, ] * values[inside]
    # D is k times B.
    b <- inside[1L]
    jacobian[count, ] <- jacobian[count, ] * values[b] + theta[count] * jacobian[b, ]
    values[count] <- theta[count] * values[b]
  }
  kept <- seq_along(terms)
  list(values = stats::setNames(values[kept], terms), jacobian = jacobian[kept, , drop = FALSE])
}

#' @param estimate Named list from `estimate_curve()`.
#' @param place Integer, the slope's place among the optimiser's parameters.
#' @param unit Number that divides it into the slope of the log hazard per cell.
#' @param grid Named list from `stratum_grid()`.
#' @param levelled Flag: the law levels off within the data, so that it cannot explode beyond.
#' @return `estimate`, with a `refusal` or a caution if that slope is not one to build a table on.
#' @noRd
judge_slope <- function(estimate, place, unit, grid, levelled = FALSE) {
  slope <- estimate$theta[place] / unit
  error <- sqrt(sum(estimate$root[place, ]^2)) / unit
  by_age <- names(grid$axes) == "age"
  odd <- by_age && (slope > steep_slope || (slope < 0 && grid$axes$age[1L] >= 10L))
  held <- estimate$held[place]
  guessed <- all(
    odd, estimate$count > 2L, sum(grid$observed) < 10L, abs(slope) > steep_slope,
    held | abs(slope) < 0.1 + 2 * error
  )
  if (guessed || (held && !levelled)) {
    estimate$refusal <- c(
      "The data do not determine this law's slope: its best fit is a spike.",
      "Use more ages or more events, a law with fewer parameters, or a reference table."
    )
  } else if (held) {
    estimate$cautions <- c(estimate[["cautions"]], paste(
      "`C` ended on its bound: the best fit is a step between two levels. Do not extrapolate it;",
      "use a law with fewer parameters, or a reference table."
    ))
  } else if (odd) {
    estimate$cautions <- c(estimate[["cautions"]], sprintf(paste(
      "The law's term in age changes by %+.1f%% a year, where adult mortality rises by about 10%%.",
      "Do not extrapolate it; check the data, or use a smoother or a reference table."
    ), 100 * expm1(slope)))
  }
  estimate
}

#' @inheritParams judge_slope
#' @return `estimate`, with a `refusal` if GM's polynomial cancels its exponential in some cell.
#' @noRd
judge_cancellation <- function(estimate, grid) {
  log_mu <- estimate$log_mu
  neighbours <- pmax(c(log_mu[-1L], -Inf), c(-Inf, log_mu[-length(log_mu)]))
  vanishing <- log_mu < neighbours - abrupt_slope
  if (any(vanishing)) {
    estimate$refusal <- c(
      sprintf("This law's best fit has a rate of zero at %s.", name_cells(grid, vanishing)),
      'Lower `r`, or use "makeham", whose constant cannot be negative.'
    )
  }
  estimate
}

#' @inheritParams judge_slope
#' @param r,s Integers, the terms of P and of Q.
#' @return `estimate`, with what its parameters on a bound mean.
#' @noRd
judge_logistic_bounds <- function(estimate, r, s) {
  held <- estimate$held
  if (s > 2L && any(held)) {
    estimate$refusal <- c("This law's best fit is a spike.", "Lower `r` or `s`.")
  }
  estimate$notes <- c(
    if (r > 0L && held[1L]) "`A` is 0: the data show no constant term.",
    if (held[r + s + 1L]) "`D` is 0: the data show no levelling off."
  )
  estimate
}

#' @inheritParams estimate_law
#' @return Named list, as from `logistic_plan()`.
#' @noRd
weibull_plan <- function(data) {
  grid <- data$grid
  spans <- cell_spans(grid$axes[[1L]], grid)
  events <- grid$weights * grid$events
  model <- list(law = "weibull", unit = sum(events * (spans$from + spans$to) / 2) / sum(events))
  # At the events' mean age, the slope of the log hazard is the power over that age.
  powers <- slope_range(grid) * max(model$unit, 1)
  list(
    model = model, curve = weibull_curve(model, spans), trial_steps = 0L,
    starts = list(c(log(sum(events) / sum(grid$weights * grid$central)), 0)),
    lower = c(-Inf, if (spans$from[1L] == 0) -1 + 1e-6 else powers[1L]),
    upper = c(Inf, max(powers[2L], 10)),
    report = function(theta) {
      a <- exp(theta[1L] - theta[2L] * log(model$unit))
      list(values = c(a = a, b = theta[2L]), jacobian = rbind(a * c(1, -log(model$unit)), 0:1))
    },
    judge = function(estimate) judge_slope(estimate, 2L, max(model$unit, 10), grid)
  )
}

#' @inherit law_curve params return
#' @noRd
weibull_curve <- function(model, spans) {
  list(kind = "weibull", times = spans$from / model$unit, ends = spans$to / model$unit)
}
