# The sections on the graduation: what was done, and how it stands up.

# What each method does and why one would choose it, by the name that glance() gives.
method_accounts <- list(
  automatic = c(
    "Smoothers of several kinds were fitted, and averaged by how well the data support each.",
    "No setting was chosen by hand, and the intervals include the uncertainty of the choice."
  ),
  whittaker = c(
    "The rates balance fidelity to the data against the differences between neighbouring cells.",
    "This assumes no formula, only smoothness, and lets each cell weigh by its own exposure."
  ),
  local = c(
    "At each cell, a polynomial is fitted by likelihood to the cells around it, the nearest first.",
    "This assumes no formula, and follows features that one curve for all cells would flatten."
  ),
  boost = c(
    "Smooth splines are added in small steps, each fitted to what the earlier ones left.",
    "The rates keep any shape that was asked for, which steadies them where the data are thin."
  ),
  law = c(
    "A formula with a few parameters gives the rate at every age.",
    "This suits thin data and extends to other ages, as long as the formula holds."
  ),
  spline = c(
    "The rates follow pieces of polynomials that join smoothly.",
    "This assumes no formula, and gives rates between cells too."
  ),
  relational = c(
    "The rates are those of a reference table, changed by a few parameters.",
    "This suits a small portfolio: the shape comes from the reference, the level from the data."
  ),
  gam = c(
    "The rates come from a generalised additive model with penalised splines.",
    "This assumes no formula, and takes its smoothness from the data."
  ),
  loess = c(
    "At each cell, a polynomial is fitted by least squares to the crude rates around it.",
    "This assumes no formula, and can discount outlying cells."
  ),
  rbf = c(
    "The rates are built from a sum of bell-shaped curves.",
    "This assumes no formula, and gives rates between cells too."
  ),
  bayes = c(
    "A prior table is moved towards the data, the further the more exposure there is.",
    "This suits a portfolio for which a credible table already exists."
  ),
  average = c(
    "Each rate is a weighted average of the crude rates around it.",
    "This is simple to check by hand, and suits ample data."
  ),
  kernel = c(
    "The events are spread over the neighbouring cells by a kernel.",
    "This assumes no formula, and suits ample data."
  ),
  everett = c(
    "Rates at single ages are interpolated between those of the bands.",
    "This is the classical treatment of grouped ages, and suits ample data."
  )
)

#' @inheritParams exposure_section
#' @inheritParams report_sections
#' @return List of blocks.
#' @noRd
method_section <- function(study, comparison, rationale, draw) {
  fit <- study$fit
  strata <- fit$meta$strata
  statistics <- glance(fit)
  terms <- tidy(fit)
  c(
    text_block(fit$title, kind = "strong"),
    text_block(
      method_accounts[[fit$method]],
      if (!is.null(fit$reference)) {
        c("The graduation draws on a reference table.", reference_sentence(fit$reference))
      },
      sprintf("Model of the errors: %s.", fit[["loss"]] %||% family_titles[[fit$family]])
    ),
    text_block(rationale, verbatim = TRUE),
    items_block(fit_sentences(fit, "notes"), fit_sentences(fit, "cautions")),
    table_block(list(
      `Degrees of freedom` = format_count(statistics$edf, 1L),
      Deviance = format_count(statistics$deviance, 1L), AIC = format_count(statistics$aic, 1L),
      `Dispersion allowed for` = format_count(statistics$dispersion, 2L)
    ), statistics[strata]),
    # The weights of an automatic graduation are already in its notes.
    if (fit$method != "automatic") {
      table_block(c(
        list(Estimate = format_number(terms$estimate)),
        if (!all(is.na(terms$std.error))) list(`Standard error` = format_number(terms$std.error))
      ), c(terms[strata], list(Parameter = terms$term)), "Parameter")
    },
    text_block(sprintf("The call, with its settings: %s", describe_call(fit$recipe))),
    draw_pages(study, function(fit) {
      c(draw(autoplot(fit), 5), if (length(fit$meta$by) == 2L) draw(autoplot(fit, "slices"), 6))
    }),
    if (!is.null(comparison)) describe_comparison(comparison, draw)
  )
}

#' @param recipe Named list from `fit_recipe()`.
#' @return String, the call with the arguments that are not `NULL`; long ones only by their class.
#' @noRd
describe_call <- function(recipe) {
  given <- Filter(Negate(is.null), recipe$arguments)
  values <- vapply(given, function(value) {
    plain <- !is.object(value) && !is.function(value) && length(unlist(value)) <= 12L
    if (plain) deparse1(value, control = "niceNames") else sprintf("<%s>", class(value)[1L])
  }, "")
  sprintf("%s(%s)", recipe$fun, toString(c("x", sprintf("%s = %s", names(given), values))))
}

#' @param comparison A `lexi_comparison`.
#' @inheritParams exposure_section
#' @return List of blocks.
#' @noRd
describe_comparison <- function(comparison, draw) {
  c(
    text_block("Other methods tried", kind = "subheading"),
    text_block(paste(
      "The fits are ranked by how well they predict events that were held out. A lower deviance is",
      "better."
    )),
    table_block(list(
      Rank = comparison$rank, `Degrees of freedom` = format_count(comparison$edf, 1L),
      `Held-out deviance` = format_count(comparison$cv_deviance, 1L),
      `Above the best` = format_count(comparison$difference, 1L),
      `Standard error` = format_count(comparison$se, 1L)
    ), c(comparison[result_meta(comparison)$strata], list(Fit = comparison$fit)), "Fit"),
    items_block(comparison_sentences(comparison)),
    draw(autoplot(comparison), 5)
  )
}

#' @inheritParams exposure_section
#' @return List of blocks.
#' @noRd
validation_section <- function(study, draw) {
  strata <- study$fit$meta$strata
  verdicts <- glance(study$validation)
  sentences <- verdict_sentences(study$validation)
  checks <- summary(study$validation)
  owner <- rep_len(match_rows(checks, verdicts, strata), nrow(checks))
  c(
    text_block(paste(
      "The rates are tested against the data that they were fitted to. The tests allow for the",
      "degrees of freedom spent and for thin cells, and a rejection for the number of tests."
    ), paste(
      "Checks without a p-value are plain measures. R squared and the percentage error weigh all",
      "cells alike, so a few thin cells can dominate them."
    )),
    do.call(c, lapply(seq_along(sentences), function(k) {
      own <- take_rows(checks, owner == k)
      c(
        stratum_heading(take_rows(verdicts[strata], k)),
        text_block(sentences[[k]][1L], kind = "strong"), items_block(sentences[[k]][-1L]),
        table_block(list(
          Check = own$check, Statistic = own$statistic, `Degrees of freedom` = own$df,
          `p-value` = own$p_value, Outcome = own$outcome
        ))
      )
    })),
    draw_pages(study, function(fit) {
      draw(autoplot(if (length(study$pages) == 1L) study$validation else validate_fit(fit)), 4)
    })
  )
}

#' @param stratum Data frame of one row and any number of columns.
#' @param kind String, as in `text_block()`.
#' @return List of one block; `NULL` without strata.
#' @noRd
stratum_heading <- function(stratum, kind = "subheading") {
  if (length(stratum)) text_block(label_rows(stratum, names(stratum)), kind = kind, verbatim = TRUE)
}
