boost_criteria <- c(guided = "guided AIC", aic = "AIC", bic = "BIC", gcv = "GCV", cv = "CV")

# The search ends once its score has risen by this much from its least value. GCV and CV are scored
# afterwards, on a path that AIC ends, which must therefore run further.
boost_patience <- c(guided = 6, aic = 6, bic = 6, gcv = 30, cv = 30)

#' @param steps Number, the last step.
#' @return Integer vector of the steps at which the path is measured, each about a quarter more
#'   than the one before.
#' @noRd
path_marks <- function(steps) {
  as.integer(unique(c(round(1.25^(0:log(steps, 1.25))), steps)))
}

#' Boost as far as the user or a criterion says
#'
#' @inheritParams run_boosting
#' @param steps Number, or `NULL` to choose it.
#' @param criterion String.
#' @return Named list: `steps`; the `run` that ends there; the `path`, a data frame of `steps`,
#'   `edf` and a score named after its criterion; and possibly a `note` and a `caution`.
#' @noRd
stop_boosting <- function(request, steps, criterion) {
  cells <- sum(request$grid$observed)
  scale <- request$scale
  price <- if (criterion == "bic") log(cells) else 2
  longest <- max(1000 / request$learner$shrinkage, 10 * request$guide$steps)
  marks <- path_marks(steps %||% min(ceiling(longest), max_boost_steps))
  # What AIC knows about the smoothing grows with the degrees of freedom, and so must its rival.
  pull <- if (criterion == "guided") max(request$guide$edf / 3, 2) else 0
  surcharges <- pull * log(marks / request$guide$steps)^2
  patience <- if (is.null(steps)) boost_patience[[criterion]] else Inf
  run <- run_boosting(request, marks, price * scale, surcharges * scale, patience * scale)
  reached <- seq_along(run$edf)
  score <- switch(criterion,
    gcv = cells * run$deviance / pmax(cells - run$edf, 1e-3)^2,
    cv = thinned_loss(request, marks[reached]),
    run$deviance / scale + price * run$edf + surcharges[reached]
  )
  path <- list(steps = marks[reached], edf = run$edf)
  path[[boost_criteria[[criterion]]]] <- score
  if (!is.null(steps)) {
    return(list(steps = steps, run = run, path = new_frame(path)))
  }
  # Where the path levels out, rounding must not pick the step.
  best <- which.max(score <= min(score, na.rm = TRUE) + 1e-5 * abs(min(score, na.rm = TRUE)))
  list(
    steps = marks[best], run = run_boosting(request, marks[best]), path = new_frame(path),
    note = sprintf("The number of steps minimises %s.", boost_criteria[[criterion]]),
    caution = if (best == length(score)) {
      paste(
        "`steps` reached the end of its search with the fit still improving. Allow for",
        "overdispersion with `family = \"quasipoisson\"`, raise `df`, or set `steps`."
      )
    }
  )
}

#' @export
model_plots.lexi_boost <- function(model) { # nolint: object_name_linter.
  list(path = plot_boost_path)
}

#' @param fit A `lexi_fit` by boosting.
#' @return A ggplot.
#' @noRd
plot_boost_path <- function(fit) {
  strata <- fit$meta$strata
  panels <- c(names(fit$parts[[1L]]$model$path)[3L], "degrees of freedom")
  path <- by_stratum(fit, function(stratum_fit) {
    path <- stratum_fit$model$path
    # The first steps are so far off that they would flatten the rest.
    score <- replace(path[[3L]], path$steps < stratum_fit$parameters[["steps"]] / 3, NA)
    list(
      .steps = rep(path$steps, 2L), .value = c(score, path$edf),
      .panel = factor(rep(panels, each = nrow(path)), panels)
    )
  })
  stops <- by_stratum(fit, function(stratum_fit) list(.steps = stratum_fit$parameters[["steps"]]))
  ggplot2::ggplot(with_stratum(path, strata), ggplot2::aes(log10(.data$.steps), .data$.value)) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = log10(.data$.steps)), with_stratum(stops, strata),
      colour = plot_colours[["accent"]], linetype = "dashed"
    ) +
    ggplot2::geom_line(colour = plot_colours[["line"]], linewidth = 0.8, na.rm = TRUE) +
    ggplot2::geom_point(colour = plot_colours[["line"]], size = 1.1, na.rm = TRUE) +
    ggplot2::facet_wrap(
      c(".panel", if (length(strata)) ".stratum"),
      nrow = if (length(fit$parts) <= 4L) 2L, scales = "free_y",
      labeller = function(labels) ggplot2::label_value(labels, multi_line = FALSE)
    ) +
    ggplot2::scale_x_continuous("Steps", breaks = decade_breaks, labels = decade_labels) +
    ggplot2::labs(
      y = NULL, title = fit$title, subtitle = "The path; the dashed line marks where it stops"
    ) +
    theme_lexi()
}
