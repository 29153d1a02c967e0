#' @section The stages:
#' | Stage | Functions |
#' |:--|:--|
#' | Records | [read_portfolio()], [as_portfolio()], [open_portfolio()], [simulate_portfolio()] |
#' | Their sources | [lexi_files], [lexi_databases] |
#' | Their faults | [audit_portfolio()], [set_aside_rows()] |
#' | Counts | [exposure()], [as_experience()], [read_hmd()], [group_ages()] |
#' | Crude rates | [crude_rates()], [kaplan_meier()] |
#' | Graduation | [graduate()], or a method below; [lexi_fit] describes the result |
#' | Using a fit | [predict()][predict.lexi_fit], [refit()][refit.lexi_fit], [posterior_rates()] |
#' | Its figures | `glance()`, `tidy()`, `augment()`: see [fit_statistics] |
#' | Plots | `plot()` draws a result; [autoplot()][autoplot.lexi_fit] gives its ggplot undrawn |
#' | Validation | [validate_fit()], [compare_graduations()], [estimation_risk()] |
#' | Against a table | [actual_expected()], [credibility()] |
#' | Tables | [as_rate_table()], [is_rate_table()], [ultimate_table()] |
#' | Their files | [read_rate_table()], [write_rate_table()], [export_table()]; [soa_tables] |
#' | Closure | [close_table()], [is_closed()] |
#' | Adjustment | [improve_table()], [add_loading()], [change_age_basis()] |
#' | Survival | [survival_probability()], [life_expectancy()] |
#' | Life values | [life_annuity()], [life_insurance()], [life_premium()] |
#' | Reserves | [disability_reserve()], [portfolio_reserve()] |
#' | Their risk | [simulate_benefits()], [excess_of_loss()] |
#' | Report | [write_report()], [report_sections()]; [lexigrad_knitr] |
#'
#' The methods are `r method_links()`.
#'
#' Data come first in a call, so calls pipe, and columns are named by strings. Every result is plain
#' R data that [saveRDS()] can keep.
#'
#' @section The words of the trade:
#' | You may say | Here |
#' |:--|:--|
#' | Experience study, mortality investigation | [exposure()], then [graduate()] |
#' | Exposed to risk | The columns `central` and `initial` of [exposure()] |
#' | Decrement | The `event`; one is studied at a time, and the others censor |
#' | Lapse study, persistency | [exposure()] with `event = "lapse"` and `by = "duration"` |
#' | Shock lapse, pandemic year | A jump, which [graduate()] keeps |
#' | Policy year | `duration` plus one: the first policy year is duration 0 |
#' | Issue age, age at entry | `entry_age` |
#' | Attained age | `age`; as issue age plus policy years, `attained_age = "policy"` |
#' | ALB, ANB | `age_basis = "last"`, `"nearest"` |
#' | Force of mortality, hazard, central death rate | `mu` |
#' | Life table, continuance table | A rate table: [as_rate_table()] |
#' | Abridged life table | [as_rate_table()] with `width`, or with labels such as `"60-64"` |
#' | A/E, SMR (standardised mortality ratio) | [actual_expected()] |
#' | IBNR (incurred but not reported) | [audit_portfolio()] detects it; end the study before it |
#' | BCAC | Bureau commun d'assurances collectives: see [disability_reserve()] |
#'
#' @section Guides:
#' * `vignette("lexigrad")`: from a file to a report.
#' * `vignette("small-portfolio")`: mortality against a reference table.
#' * `vignette("disability")`: a continuance table and its reserves.
#' * `vignette("lapses")`: lapses on anniversaries, and a table with a shock year.
#' * `vignette("methods")`: choosing and validating a method.
#' * `vignette("conventions")`: how days are counted, and the formulas.
#' * `vignette("large-studies")`: records beyond memory, databases and workers.
#'
#' @section Options:
#' `lexigrad.threads` (a positive whole number, 2 by default) is the number of threads that the
#' compiled code uses. Results do not depend on it. For other processes, see [lexi_workers].
#'
#' @section Conditions:
#' Every error has the class `lexigrad_error` and a narrower one, `lexigrad_error_<kind>`, for
#' [tryCatch()]:
#'
#' | Kind | The fault |
#' |:--|:--|
#' | `argument` | an argument of the wrong type or value |
#' | `column` | a column that is missing or cannot serve |
#' | `data` | values that cannot be used |
#' | `status` | an `event` that no record has |
#' | `ambiguous` | dates or numbers that can be read in two ways |
#' | `file`, `format` | a file that cannot be read or written; content that is not valid |
#' | `source`, `database`, `part` | in [open_portfolio()]: the source, a query, or one part |
#' | `axes`, `units` | axes that do not suit the call; steps, age bases or strata that differ |
#' | `range` | an age, a duration or another cell outside a table |
#' | `closure` | a table that cannot be closed as asked |
#' | `fit` | a graduation that cannot be made |
#' | `limit` | a size beyond a limit |
#' | `package` | a suggested package that is not installed |
#'
#' Warnings are `lexigrad_warning` and, in the same way, of the kind `data`, `file`, `database`,
#' `fit`, `refit`, `range`, `units`, `bands`, `open_end`, `lost_events`, `status`, `closure`,
#' `interest`, `simulation`, `exit_day` (events in the wrong period) or `timing` (events that are
#' not spread evenly within it). A warning means that a number may be wrong. Messages say what was
#' assumed or done: they are `lexigrad_message`, of the kind `set_aside`, `lost_events`, `file`,
#' `column`, `data`, `dates`, `labels`, `repeated`, `units`, `bands`, `attained_age`, `zone`,
#' `jumps` or `worker`.
#'
#' @section Limits:
#' Each is stated on the page of the function that applies it.
#'
#' | On | See |
#' |:--|:--|
#' | files of records, and dates | [lexi_files], [as_portfolio()], [open_portfolio()] |
#' | cells of an experience | [exposure()], [kaplan_meier()] |
#' | cells of a fit | [lexi_fit], and the method's page |
#' | files of tables | [read_rate_table()], [soa_tables] |
#' | periods valued, and draws | [life_annuity()], [simulate_benefits()], [estimation_risk()] |
#' | a report | [report_sections()] |
#'
#' @concept experience study
#' @concept A/E
#' @concept exposed to risk
#' @concept decrement
#' @concept policy year
#' @concept force of mortality
#' @concept life table
#' @concept SMR
#' @concept lapse
#' @concept IBNR
#' @examples
#' lives <- simulate_portfolio(20000, seed = 1)
#' fit <- lives |>
#'   exposure(event = "death") |>
#'   graduate()
#' validate_fit(fit)
#' table <- close_table(as_rate_table(fit), "kannisto")
#' life_annuity(table, age = 65, interest = 0.02)
#' @useDynLib lexigrad, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @importFrom rlang .data %||%
"_PACKAGE"
