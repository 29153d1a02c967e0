days <- as.Date("2014-12-01") + rep(0:39 * 9, 2)
range <- list(a = days[12], b = days[25])
comparisons <- list(
  "%s >= ?a" = days >= range$a, "%s > ?a" = days > range$a, "%s <= ?a" = days <= range$a,
  "?a > %s" = days < range$a, "%s BETWEEN ?a AND ?b" = days >= range$a & days <= range$b
)

expect_selects <- function(connection, column, dates = range, ...) {
  for (form in names(comparisons)) {
    where <- sprintf(form, column)
    params <- dates[c(TRUE, grepl("?b", form, fixed = TRUE))]
    expect_warning(found <- selected_ids(connection, where, params, ...), NA)
    expect_identical(found, which(comparisons[[form]]), label = where)
  }
}

test_that("a date is spelt as the text that it is compared with", {
  data <- extract(80)
  forms <- c(
    a = "%F 00:00:00", b = "%FT00:00:00.000+02:00", c = "%F 00:00", d = "%Y/%m/%d", e = "%Y%m%d"
  )
  data[names(forms)] <- lapply(forms, function(form) format(days, form))
  data$plain <- format(days)
  connection <- local_database(data)
  for (column in names(forms)) expect_selects(connection, column)
  midnights <- lapply(range, function(day) as.POSIXct(format(day), "UTC"))
  expect_selects(connection, "plain", midnights)
  expect_identical(selected_ids(connection, "a = ?a", midnights[1]), c(12L, 52L))
})

test_that("a date that stands in for a missing one takes the form of the other", {
  data <- extract(80)
  data$number <- replace(days, 1:5, NA)
  forms <- c(a = "%F", b = "%F 00:00:00", c = "%Y/%m/%d")
  data[names(forms)] <- lapply(forms, function(form) format(data$number, form))
  connection <- local_database(data)
  for (form in c("COALESCE(%s, ?a) >= ?a", "?a <= COALESCE(%s, ?a)")) {
    for (where in sprintf(form, c("number", names(forms)))) {
      expect_warning(found <- selected_ids(connection, where, range[1]), NA)
      expect_identical(found, which(is.na(data$number) | days >= range$a), label = where)
    }
  }
})

test_that("text that does not start with the year is told, with a remedy", {
  data <- extract(80)
  data[c("d", "m", "s")] <- list(
    format(days, "%d/%m/%Y"), format(days, "%m-%d-%Y"), format(as.double(days) + 25569)
  )
  connection <- local_database(data)
  for (where in c("d >= ?a", "m <= ?a", "COALESCE(s, '') >= ?a")) {
    expect_warning(selected_ids(connection, where, range[1]), "start with the year")
  }
  expect_selects(connection, "substr(d, 7, 4) || '-' || substr(d, 4, 2) || '-' || substr(d, 1, 2)")
})

test_that("a date counts from the origin of a role's column, and is told in doubt", {
  data <- extract(80)
  data$r <- days
  for (origin in c("1960-01-01", "1899-12-30")) {
    data[c("Born", "Issued", "In", "Out", "other")] <- lapply(c(-2e4, 0, 0, 99, 0), function(lag) {
      as.double(days + lag - as.Date(origin))
    })
    connection <- local_database(data)
    expect_selects(connection, 'lives."In"', date_origin = origin)
  }
  for (column in c("r", "Issued - 25569")) expect_selects(connection, column, date_origin = origin)
  selected <- function(where, params) selected_ids(connection, where, params, date_origin = origin)
  expect_identical(selected("Born <= ?a", range[1]), 1:80)
  expect_warning(selected("other >= ?a", range[1]), "42073", class = "lexigrad_warning_database")
  expect_identical(selected("other >= ?", 42073), which(days >= range$a))
  expect_warning(selected("r <= ?", list(as.POSIXct("2015-03-10", "UTC"))), "count otherwise")
})

test_that("serial numbers are told where the roles are text", {
  data <- extract(80)
  data$serial <- as.double(days) + 25569
  expect_warning(selected_ids(local_database(data), "serial >= ?a", range[1]), "count otherwise")
})
