# A whole study on survival::flchain, residents of Olmsted County aged 50 or more who were followed
# from a blood sample until death (Dispenzieri and others, 2012): demo.R FOLDER.
library(lexigrad)
folder <- commandArgs(trailingOnly = TRUE)[1]

#' @param title String.
#' @param x Any value.
#' @return `x`, invisibly, once it is printed under `title`.
show_step <- function(title, x) {
  cat("\n==", title, "\n\n")
  print(x)
}

#' @param name String, a file's name.
#' @param plot A ggplot.
#' @return String, the path of the PNG.
save_plot <- function(name, plot) {
  path <- file.path(folder, name)
  ggplot2::ggsave(path, plot, width = 9, height = 5, dpi = 120)
  path
}

# Ages at the sample are whole years, so each life is taken to be half-way through its year.
people <- survival::flchain
people$entry <- people$age + 0.5
people$exit <- people$entry + people$futime / 365.25
lives <- as_portfolio(people, "entry", "exit", "death")
show_step("Audit", audit_portfolio(lives, event = 1))

cells <- exposure(lives, event = 1, by = "age", strata = "sex")
show_step("Exposure", summary(cells))

curves <- kaplan_meier(lives, event = 1, by = "age", strata = "sex")
show_step("Kaplan-Meier", summary(curves))

fit <- graduate(cells)
show_step("Graduation", summary(fit))
show_step("Validation", validate_fit(fit))

set.seed(1)
comparison <- compare_graduations(
  `Whittaker-Henderson` = graduate_whittaker(cells),
  `Local likelihood (ICI)` = graduate_local(cells, adapt = "ici"),
  `Increasing boosted splines` = graduate_boost(cells, level = NULL),
  folds = 5
)
show_step("Three methods", comparison)

table <- close_table(as_rate_table(fit), "kannisto")
show_step("Life expectancy at 65", c(
  women = life_expectancy(table, 65, sex = "F"), men = life_expectancy(table, 65, sex = "M")
))

table_file <- file.path(folder, "table.csv")
write_rate_table(table, table_file)
report <- write_report(
  fit, file.path(folder, "report.html"), lives,
  table = table, comparison = comparison, title = "Mortality in the flchain cohort"
)
writeLines(c(
  "", paste("Table:", table_file), paste("Plot:", save_plot("table.png", autoplot(fit))),
  paste("Three methods:", save_plot("methods.png", autoplot(comparison))), paste("Report:", report)
))
