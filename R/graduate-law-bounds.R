#' @param lower,upper Any values, the user's bounds on some parameters.
#' @param defaults Named list: `lower` and `upper`, named numeric vectors for all parameters.
#' @param least Number that bounds must exceed.
#' @return `defaults`, with the user's bounds in their place.
#' @noRd
merge_bounds <- function(lower, upper, defaults, least = -Inf) {
  known <- names(defaults$lower)
  given <- list(lower = lower, upper = upper)
  for (arg in names(given)[lengths(given) > 0L]) {
    bound <- check_number(given[[arg]], least, open = TRUE, size = NULL, arg = arg)
    if (!rlang::is_dictionaryish(bound) || !all(names(bound) %in% known)) {
      stop_argument(bound, sprintf("named after parameters (%s)", toString(known)), arg)
    }
    defaults[[arg]][names(bound)] <- bound
  }
  crossed <- known[defaults$lower > defaults$upper]
  if (length(crossed)) {
    stop_lexi(c(
      "The lower bound of {.val {crossed}} is above the upper one.",
      i = "Give both in {.arg lower} and {.arg upper}."
    ), "argument")
  }
  defaults
}

#' @param estimate Named list from `estimate_curve()`, whose parameters are the optimiser's.
#' @param remedy String.
#' @return `estimate`, with a caution that names the parameters which ended on a bound.
#' @noRd
caution_bounds <- function(estimate, remedy) {
  if (any(estimate$held)) {
    held <- toString(sprintf("`%s`", names(estimate$parameter_se)[estimate$held]))
    caution <- sprintf("%s ended on a bound, where there is no standard error. %s", held, remedy)
    estimate$cautions <- c(estimate[["cautions"]], caution)
  }
  estimate
}
