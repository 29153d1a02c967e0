template:
  bootstrap: 5
  math-rendering: mathml

articles:
- title: Guides
  navbar: ~
  contents:
  - lexigrad
  - small-portfolio
  - disability
  - lapses
  - methods
  - conventions
  - large-studies

reference:
- title: Overview
  contents:
  - lexigrad-package
  - lexi_workers

- title: Records
  desc: Read policies or claims, and audit them.
  contents:
  - read_portfolio
  - as_portfolio
  - open_portfolio
  - lexi_files
  - lexi_databases
  - set_aside_rows
  - audit_portfolio
  - summary.lexi_portfolio
  - simulate_portfolio

- title: Experience
  desc: Events, exposure and crude rates.
  contents:
  - exposure
  - as_experience
  - as_experience.lexi_crude_rates
  - as_experience.pyears
  - read_hmd
  - "`+.lexi_experience`"
  - group_ages
  - crude_rates
  - lexi_timing
  - kaplan_meier
  - print.lexi_experience
  - plot.lexi_experience
  - print.lexi_kaplan_meier
  - plot.lexi_kaplan_meier

- title: Graduation
  desc: Every method returns the same kind of fit.
  contents:
  - starts_with("graduate")

- title: Fits
  contents:
  - lexi_fit
  - fit_statistics
  - predict.lexi_fit
  - autoplot.lexi_fit
  - refit.lexi_fit
  - posterior_rates

- title: Validation
  desc: Test a fit, rank several, and set an experience against a reference.
  contents:
  - validate_fit
  - lexi_validation
  - autoplot.lexi_validation
  - compare_graduations
  - estimation_risk
  - actual_expected
  - credibility

- title: Tables
  desc: Make, exchange, close and adjust tables of rates.
  contents:
  - as_rate_table
  - read_rate_table
  - soa_tables
  - write_rate_table
  - export_table
  - close_table
  - improve_table
  - add_loading
  - change_age_basis
  - ultimate_table
  - is_rate_table
  - print.lexi_table
  - plot.lexi_table

- title: Values
  desc: Life values, reserves and the risk around them.
  contents:
  - survival_probability
  - life_annuity
  - disability_reserve
  - plot.lexi_reserve
  - portfolio_reserve
  - simulate_benefits
  - summary.lexi_benefits
  - excess_of_loss

- title: Reports
  contents:
  - write_report
  - report_sections
  - lexigrad_knitr
