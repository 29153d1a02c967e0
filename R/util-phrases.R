# Every sentence of a verdict or of a printed result, under a stable code. A translation is a
# vector with the same names, passed as `words`; `{name}` marks where a value goes.
result_phrases <- c(
  validation_own = "{title}, checked against the data it was fitted to",
  validation_other = "{title}, checked against other data",
  verdict_accepted = "Accepted: the rates agree with the data.",
  verdict_doubtful = "Accepted with doubts: a check speaks against the rates, but not decisively.",
  verdict_rejected = "Rejected: the rates depart from the data by more than chance explains.",
  verdict_inconclusive = "Inconclusive: no fault was found, but these checks could show little.",
  totals = "{actual} events against {expected} expected: {ratio} ({lower} to {upper}).",
  totals_built_in = "The fit reproduces the {actual} events by construction, which proves nothing.",
  finding = "{fault} ({test}: p {p}).",
  elsewhere = "{where} and elsewhere",
  along = "{test} along {axis}",
  fault_scatter = "The events lie further from the rates than chance allows",
  fault_outliers = "Too many cells lie far from their rate",
  fault_high = "The rates are too high as a whole",
  fault_low = "The rates are too low as a whole",
  fault_sides = "The data lie on one side of the rates too often",
  fault_waves = "The data stay above the rates, then below, for long stretches",
  fault_zigzag = "The data zigzag about the rates, as when ages are rounded",
  fault_local = "The rates miss the data in places",
  stretch_low = "The rates are too low at {where}: {actual} events against {expected} expected.",
  stretch_high = "The rates are too high at {where}: {actual} events against {expected} expected.",
  stretch_worst = "The widest gap is at {where}: {actual} events against {expected} expected.",
  jumps_found =
    "The events at {where} stand out from their neighbours, and the rates do not keep the jump.",
  step_found = "The crude rates step by a factor of {ratio} at {where}, and the rates miss that.",
  dispersion_cells =
    "These cells cause the dispersion of {dispersion} by which the errors were widened.",
  dispersion_inflated = paste(
    "The dispersion is {dispersion}, against {scatter} between the other cells and their",
    "neighbours. The excess excuses nothing."
  ),
  dispersion_bent = paste(
    "The dispersion is {dispersion}, against {scatter} between the other cells and their",
    "neighbours. The rest of the fit is off as well."
  ),
  dispersion_shape = paste(
    "The dispersion of {dispersion} comes from the shape of the rates: between neighbouring cells",
    "it is only {scatter}."
  ),
  dispersion_scatter = paste(
    "The dispersion of {dispersion} is large, and no few cells explain it. The events are not",
    "independent counts, and a fault of that size would go unseen."
  ),
  dispersion_peaks = paste(
    "The dispersion of {dispersion} is large, and most of it comes from peaks at {where}. These",
    "data cannot tell whether they are jumps or scatter."
  ),
  dispersion_vast =
    "The dispersion of {dispersion} is so large that the rates say little of a typical cell.",
  dispersion_brought = paste(
    "The fit brings a large dispersion of {dispersion} from its own data, which could hide a",
    "fault."
  ),
  dispersion_where = "The cells that add most to it: {where}.",
  remedy_shape = "Smooth less, or try another method, and see compare_graduations().",
  remedy_data = "Look for rounded dates or ages with audit_portfolio().",
  remedy_cells = "Look at those cells for a cohort, an exceptional year or an error in the data.",
  remedy_level = "Graduate these data, or adjust the level with credibility().",
  remedy_jumps = "If the jumps are real, graduate() can keep them: see its `jumps`.",
  remedy_declared =
    "If the jumps are real, graduate() can keep them: declare them with `jumps = {jumps}`.",
  remedy_steps = "If the rates step or jump there, graduate() keeps what its `jumps` declares.",
  remedy_step = paste(
    "If the step is real, graduate() can keep it: declare it with `jumps = {jumps}`, together with",
    "any other jumps."
  ),
  remedy_part_step = paste(
    "If the step is real, fit those lines apart from the others, with graduate() and",
    "`jumps = {jumps}`."
  ),
  remedy_counts = paste(
    "Look for amounts given as counts, repeated policies, unlike groups mixed together, or events",
    "on fixed dates."
  ),
  remedy_scatter = paste(
    "If the residuals show no pattern, look for repeated policies or use",
    "family = \"quasipoisson\"."
  ),
  prudent_neither = "Prudence: no margin is shown, either on the high side or on the low side.",
  prudent_death = paste(
    "Prudence: in total, the rates are on the high side. If the events are deaths, that is safe",
    "for death cover and unsafe for annuities."
  ),
  prudent_annuity = paste(
    "Prudence: in total, the rates are on the low side. If the events are deaths, that is safe",
    "for annuities and unsafe for death cover."
  ),
  note_dispersion = "The checks allow for events that vary {dispersion} times as much as Poisson.",
  note_rough = "The fit spends {edf} degrees of freedom on {cells} cells: it hardly smooths.",
  note_falls = "The rates fall with age at {where}: check that this is expected.",
  note_too_few = "Too little data for: {tests}.",
  note_followed = "The rates follow the data too closely to leave any scatter to test.",
  note_few_residuals = "The fit leaves too few residuals for: {tests}.",
  note_few_cells = "The events lie in too few cells for: {tests}.",
  note_too_scattered = "The dispersion leaves no power for: {tests}.",
  note_noise = paste(
    "The crude rates vary far more from cell to cell than counts would, and the fit follows them.",
    "If that is noise, as with amounts, use family = \"quasipoisson\"."
  ),
  note_determined = paste(
    "The shape could hardly be tested, but no cell or stretch is missed, and every rate has a",
    "standard error under 10%."
  ),
  note_thin = paste(
    "The shape could hardly be tested, but no cell or stretch is missed. The standard error is",
    "under 10% except at {where}, where few of the events lie."
  ),
  note_vague = "The shape could hardly be tested, and the standard error is above 10% at {where}.",
  note_built_in = "The scatter was measured on these data, so passing its tests proves nothing.",
  note_uncertain = paste(
    "The fit's own uncertainty is {share} of the variance allowed for. To judge its rates as they",
    "stand, set estimation_error = FALSE."
  ),
  validation_more = "summary() lists every check, and plot() shows the residuals.",
  outcome_pass = "passed",
  outcome_doubt = "borderline",
  outcome_fail = "FAILED",
  outcome_too_few = "too little data",
  outcome_untested = "not testable",
  outcome_built_in = "by construction",
  outcome_measure = "",
  test_chi_square = "chi-square",
  test_likelihood_ratio = "likelihood ratio",
  test_smr = "actual to expected",
  test_prudence_death = "prudence: rates not too low",
  test_prudence_annuity = "prudence: rates not too high",
  test_pearson_beyond_2 = "Pearson residuals beyond 2",
  test_pearson_beyond_3 = "Pearson residuals beyond 3",
  test_band = "cells outside the band",
  test_stretch = "worst stretch",
  test_signs = "signs",
  test_sign_changes = "sign changes",
  test_runs = "runs",
  test_grouping_of_signs = "grouping of signs",
  test_serial_correlation = "serial correlation",
  test_jumps = "cells that stand out",
  test_overdispersion = "dispersion beyond that of neighbours",
  test_step = "step in level",
  test_deviance = "deviance",
  test_dispersion = "dispersion",
  test_deviance_beyond_2 = "deviance residuals beyond 2",
  test_deviance_beyond_3 = "deviance residuals beyond 3",
  test_r_squared = "R squared",
  test_mape = "mean absolute percentage error",
  test_life_expectancy = "partial life expectancy",
  test_smoothness = "smoothness",
  test_falls = "falls in the rates",
  comparison = "{fits} fits, ranked by {folds}-fold cross-validation on thinned events",
  comparison_best = "{best} predicts best.",
  comparison_ties = "{best} predicts best, but the data cannot tell it from {others}.",
  comparison_none = "No fit could be ranked.",
  comparison_dispersion = "The thinning allows for the overdispersion that the fits found.",
  comparison_scatter = paste(
    "Every fit leaves more scatter than Poisson, which favours the roughest: add one with",
    "family = \"quasipoisson\"."
  ),
  reference = "the reference",
  actual_expected = "Events against {reference}, with {level} intervals",
  actual_expected_amounts = paste(
    "Intervals in amounts take a coefficient of variation of {cv} between the amounts of a cell."
  ),
  credibility_limited_fluctuation = paste(
    "Limited fluctuation: {standard} events give full credibility (within {tolerance}, with",
    "probability {p})"
  ),
  credibility_buhlmann_straub = paste(
    "Buhlmann-Straub: collective ratio {collective}, variance {between} between strata and",
    "{within} within"
  ),
  credibility_alike = "The strata differ no more than by chance, so all get the collective ratio.",
  estimation_risk = "{title}: {draws} redraws and refits, with {level} intervals",
  estimation_risk_failed = "{failed} more could not be fitted, so the risk may be understated."
)

#' @param code String, a name in `words`.
#' @param ... Named vectors, the values of the phrase's `{name}` marks; recycled.
#' @param words Named character vector, as `result_phrases`.
#' @return Character vector. Values are never searched for marks, so text from the data stays text.
#' @noRd
fill_phrase <- function(code, ..., words = result_phrases) {
  pieces <- as.list(strsplit(words[[code]], "[{}]")[[1L]])
  marks <- seq_along(pieces) %% 2L == 0L
  values <- list(...)
  pieces[marks] <- values[unlist(pieces[marks])]
  # A translation may leave a value out, and must still give as many sentences.
  do.call(paste0, c(pieces, lapply(lengths(unname(values)), character), "", recycle0 = TRUE))
}

#' @param x Numeric vector of shares.
#' @return Character vector such as "97.5%".
#' @noRd
format_percent <- function(x) {
  paste0(format_number(100 * x, 3L), "%")
}

#' @param x Numeric vector of ratios near 1.
#' @return Character vector such as "100.3%".
#' @noRd
format_ratio <- function(x) {
  ifelse(is.na(x), "NA", paste0(format_count(100 * x, 1L), "%"))
}
