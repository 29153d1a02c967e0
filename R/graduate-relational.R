relational_methods <- c("ratio", "shift", "brass", "glm")

longest_shift <- 20L
max_shifted_cells <- 2e5

relational_graduation <- new_graduation_method(
  "relational", axes = seq_len(max_fit_axes), bands = TRUE,
  titles = c(
    ratio = "Ratio to a reference", shift = "Age shift of a reference",
    brass = "Brass's logit line", glm = "GLM on a reference", chosen = "Relational model"
  ),
  account = c(
    "The rates are those of a reference table, changed by a few parameters.",
    "This suits a small portfolio: the shape comes from the reference, the level from the data."
  )
)

#' Graduation by relation to a reference table
#'
#' Bends a known life table to the experience with one to four parameters: the usual choice for a
#' portfolio too small to draw its own curve.
#'
#' | `method` | Model | Parameters |
#' | --- | --- | --- |
#' | `"ratio"` | `mu = ratio * mu_ref` | `ratio`; by likelihood, the A/E or SMR |
#' | `"shift"` | `mu(age) = mu_ref(age + shift)` | `shift`, in years, from -20 to 20 |
#' | `"brass"` | `logit(q) = intercept + slope * logit(q_ref)` | `intercept`, `slope` |
#' | `"glm"` | `log(mu)` linear in `log(mu_ref)` and axes | `intercept`, `log_reference`, axes |
#'
#' A positive shift rates the lives as older. It moves `age`, or else `entry_age`. Between whole
#' ages the reference's log force is interpolated linearly; past its first or last age it is held
#' level, with a warning. The GLM's axes are the cells' labels. Brass's line is on each cell's
#' probability, so the data need not start at birth. The GLM drops a term that the others already
#' span, as age is by a Gompertz reference.
#'
#' Standard errors take the model and the reference to be right, and do not allow for the choice of
#' `method`.
#'
#' @param reference A `lexi_table` or a `lexi_fit` that covers the grid.
#' @param method String, a model above; `NULL` chooses one for each stratum by `criterion`.
#' @param criterion String: `"bic"` or `"aic"`.
#' @inheritParams graduate_whittaker
#' @inheritParams graduate_law
#' @return A [`lexi_fit`][lexi_fit]. [tidy()] gives the parameters with their errors, and
#'   [predict()][predict.lexi_fit] the rates in any cell that the reference covers.
#' @references
#' Brass, W. (1971). On the scale of mortality. In W. Brass (ed.), *Biological Aspects of
#' Demography*, 69-110. Taylor and Francis.
#'
#' Liddell, F. D. K. (1984). Simple exact analysis of the standardised mortality ratio. *Journal of
#' Epidemiology and Community Health*, 38(1), 85-88.
#' @concept graduation
#' @concept A/E
#' @concept SMR
#' @concept life table
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' standard <- as_rate_table(data.frame(age = 0:120, mu = 5e-4 + 3e-5 * 1.1^(0:120)))
#' tidy(graduate_relational(cells, standard, "ratio"))
#' summary(graduate_relational(cells, standard))
#' @export
graduate_relational <- function(x, reference, method = NULL, ..., criterion = "bic",
                                family = "poisson", weights = NULL, response = "mu",
                                level = 0.95) {
  check_dots_empty(...)
  if (missing(reference)) reference <- NULL
  recipe <- fit_recipe(relational_graduation)
  reference <- check_rate_table(recipe_reference(recipe), "reference")
  if (!is.null(method)) method <- check_choice(method, relational_methods)
  criterion <- check_criterion(criterion, c("bic", "aic"))
  family <- check_choice(family, curve_families)
  response <- check_response(response, family == "gaussian")
  weights <- split_weights(weights, family == "gaussian")
  graduate_grid <- function(grid) {
    data <- curve_data(grid, family, weights$scheme, response)
    tried <- rlang::set_names(method %||% relational_methods)
    choose_curve(lapply(tried, estimate_relation, reference, data), data, criterion)
  }
  fit_strata(x, recipe, graduate_grid, family, weights$cells, method %||% "chosen")
}

#' @param method String, one of `relational_methods`.
#' @param reference A `lexi_table`.
#' @param data Named list from `curve_data()`.
#' @return Named list, as from `estimate_curve()`, with its `model`.
#' @noRd
estimate_relation <- function(method, reference, data) {
  if (method == "shift") {
    return(estimate_shift(reference, data))
  }
  grid <- data$grid
  terms <- relation_terms(method, grid_cells(grid$axes), grid$log_reference)
  cells <- sum(grid$observed)
  if (method != "ratio" && cells <= ncol(terms$columns) + 1L) {
    reason <- sprintf("Too few cells: %d with exposure, for the %s model.", cells, method)
    return(list(refusal = c(reason, 'Widen the range, or use `method = "ratio"`.')))
  }
  spanned <- qr(cbind(1, scale(terms$columns[grid$observed, , drop = FALSE], scale = FALSE)))
  kept <- sort(spanned$pivot[seq_len(spanned$rank)])[-1L] - 1L
  plan <- linear_plan(terms$columns[, kept, drop = FALSE], data, terms$offset, method == "brass")
  if (method == "ratio") plan$report <- plain_report("ratio", logged = TRUE)
  estimate <- estimate_curve(plan, data)
  dropped <- setdiff(colnames(terms$columns), names(plan$centres))
  estimate$notes <- sprintf("The term `%s` was dropped: the others already span it.", dropped)
  model <- c(list(method = method, centres = plan$centres), estimate[c("theta", "root")])
  c(estimate, list(model = structure(model, class = "lexi_relation")))
}

#' @param method String: `"ratio"`, `"brass"`, `"glm"`, or `"trend"` for the axes alone.
#' @param cells Data frame of axes.
#' @param log_reference Numeric vector, one per cell.
#' @return Named list: the matrix of `columns` and the `offset` of the linear predictor.
#' @noRd
relation_terms <- function(method, cells, log_reference) {
  axes <- do.call(cbind, cells)
  columns <- switch(method,
    ratio = axes[, 0L, drop = FALSE],
    brass = cbind(slope = exp(log_reference) + log(-expm1(-exp(log_reference)))),
    glm = cbind(log_reference, axes),
    trend = axes
  )
  list(columns = columns, offset = if (method == "ratio") log_reference else 0)
}

#' @export
extend_fit.lexi_relation <- function(model, stratum_fit, cells, # nolint: object_name_linter.
                                     log_reference) {
  check_whole_cells(cells)
  terms <- relation_terms(model$method, cells, log_reference)
  columns <- terms$columns[, match(names(model$centres), colnames(terms$columns)), drop = FALSE]
  design <- centred_design(columns, model$centres)
  values <- linear_values(design, model$theta, terms$offset, model$method == "brass")
  curve_extension(values, model, cells)
}

#' @inheritParams estimate_relation
#' @return Named list, as from `estimate_relation()`.
#' @noRd
estimate_shift <- function(reference, data) {
  grid <- data$grid
  axis <- intersect(c("age", "entry_age"), c(names(grid$axes), names(grid$stratum)))[1L]
  remedy <- 'Use another `method`, such as "ratio".'
  if (is.na(axis) || !any(c("age", "entry_age") %in% frame_meta(reference)$by)) {
    return(list(refusal = c("A shift needs an age in both the data and the reference.", remedy)))
  }
  if (length(grid$events) > max_shifted_cells) {
    reason <- sprintf("A shift is limited to %s cells.", format_count(max_shifted_cells))
    return(list(refusal = c(reason, remedy)))
  }
  model <- structure(list(reference = reference, axis = axis), class = "lexi_shift")
  cells <- grid_cells(grid$axes)
  ladder <- shift_ladder(model, grid, cells)
  # Interpolation leaves a corner at each whole shift, so every year between two has its start.
  estimate <- estimate_curve(list(
    curve = function_curve(function(shift) shifted_values(ladder, shift)),
    starts = as.list(seq(0.5 - longest_shift, longest_shift)), trial_steps = 0L,
    lower = -longest_shift, upper = longest_shift, report = plain_report("shift")
  ), data)
  if (is.null(estimate[["theta"]])) {
    return(estimate)
  }
  if (!estimate$edf) {
    estimate$refusal <- c(
      sprintf("No shift within %d years brings the reference to the data.", longest_shift), remedy
    )
  }
  model[c("theta", "root")] <- estimate[c("theta", "root")]
  caution <- caution_shift(ladder, model$theta, cells, inferred_cells(grid))
  estimate$cautions <- c(estimate[["cautions"]], caution)
  c(estimate, list(model = model))
}

#' The reference in each cell at every whole shift
#'
#' @param model Named list: `reference`, and the `axis` that moves.
#' @param grid Named list from `stratum_grid()`.
#' @param cells Data frame of axes.
#' @return Named list of matrices with a row per cell and a column per shift: `log_mu`, held level
#'   where the reference has no usable rate, and `lacking`, which marks those places.
#' @noRd
shift_ladder <- function(model, grid, cells) {
  shifts <- -longest_shift:longest_shift
  count <- nrow(cells)
  keys <- c(take_rows(grid$stratum, rep(1L, count)), cells)
  keys <- take_rows(keys, rep(seq_len(count), length(shifts)))
  keys[[model$axis]] <- keys[[model$axis]] + rep(shifts, each = count)
  log_mu <- matrix(log(known_force(model$reference, keys, grid$meta)), count)
  lacking <- !is.finite(log_mu)
  # The grid has already continued a reference that ends within an open band.
  unshifted <- longest_shift + 1L
  if (any(lacking[, unshifted])) {
    log_mu[, unshifted] <- reference_offset(model$reference, grid, cells)
  }
  for (step in c(seq_len(longest_shift), -seq_len(longest_shift))) {
    column <- unshifted + step
    log_mu[lacking[, column], column] <- log_mu[lacking[, column], column - sign(step)]
  }
  list(log_mu = log_mu, lacking = lacking)
}

#' @param ladder Named list from `shift_ladder()`.
#' @param shift Number of years.
#' @return Named list: `mu`, and the `slopes` of its logarithm.
#' @noRd
shifted_values <- function(ladder, shift) {
  below <- min(floor(shift), longest_shift - 1L)
  pair <- ladder$log_mu[, longest_shift + below + 1:2, drop = FALSE]
  slope <- pair[, 2L] - pair[, 1L]
  list(mu = exp(pair[, 1L] + (shift - below) * slope), slopes = cbind(slope, deparse.level = 0L))
}

#' @inheritParams shifted_values
#' @param cells Data frame of axes.
#' @param inferred Logical vector, the cells that are only the reach of an open band.
#' @return String if the shift leaves the reference in some cells; otherwise `NULL`.
#' @noRd
caution_shift <- function(ladder, shift, cells, inferred = FALSE) {
  beyond <- ladder$lacking[, longest_shift + 1L + sign(shift) * ceiling(abs(shift) - 1e-6)]
  beyond <- beyond & !inferred
  if (any(beyond)) {
    sprintf(paste(
      "The shift passes the end of the reference at %s, where its nearest rate is kept. Extend the",
      "reference with close_table(), or leave these cells out."
    ), first_few(label_rows(take_rows(cells, beyond), names(cells)), 3L))
  }
}

#' @export
extend_fit.lexi_shift <- function(model, stratum_fit, cells, # nolint: object_name_linter.
                                  log_reference) {
  check_whole_cells(cells)
  ladder <- shift_ladder(model, stratum_fit$grid, cells)
  extension <- curve_extension(shifted_values(ladder, model$theta), model, cells)
  c(extension, list(cautions = caution_shift(ladder, model$theta, cells)))
}
