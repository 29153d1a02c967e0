coded_lives <- function(why, sex = c(1, 2, 1, 2), shift = 0) {
  data.frame(start = 60 + shift, end = 61:64 + shift, why = why, sex = sex)
}

# The events by sex, as read and as opened.
coded_events <- function(files, event) {
  folder <- dirname(scratch_file())
  for (name in names(files)) {
    write <- if (endsWith(name, "dta")) haven::write_dta else write_extract
    write(files[[name]], file.path(folder, name))
  }
  found <- lapply(c(read_portfolio, open_portfolio), function(make) {
    x <- suppressMessages(exposure(make(folder, "start", "end", "why"), event, strata = "sex"))
    vapply(split(x$events, as.character(x$sex)), sum, 0)
  })
  expect_identical(found[[1L]], found[[2L]])
  found[[1L]]
}

test_that("the labels of one file name the codes of the others", {
  skip_if_not_installed("haven")
  labelled <- coded_lives(
    haven::labelled(c(1, 1, 1, 2), c(death = 1, lapse = 2)),
    haven::labelled(c(1, 2, 1, 2), c(F = 1, M = 2))
  )
  bare <- coded_lives(c(1, 2, 1, 2), shift = 1)
  padded <- coded_lives(c("01", "02", "death", "02"), shift = 1)
  for (other in list(list(b.csv = bare), list(b.dta = bare), list(b.csv = padded))) {
    for (event in list(1, "death")) {
      expect_identical(coded_events(c(other, list(c.dta = labelled)), event), c(F = 4, M = 1))
    }
  }
})

test_that("a code that files label differently is told of", {
  skip_if_not_installed("haven")
  set <- function(...) {
    list(
      a.dta = coded_lives(haven::labelled(c(1, 1, 1, 2), c(death = 1, lapse = 2))),
      b.dta = coded_lives(haven::labelled(c(1, 2, 1, 2), c(...)), shift = 1)
    )
  }
  renamed <- set(deceased = 1, lapse = 2)
  expect_identical(expect_no_warning(coded_events(renamed, 1)), c("1" = 4, "2" = 1))
  expect_match(conditions_of(coded_events(renamed, "death"))[[2L]], "deceased.* not counted")
  renumbered <- set(lapse = 1, death = 2)
  expect_identical(expect_no_warning(coded_events(renumbered, "death")), c("1" = 2, "2" = 3))
  expect_refusal(coded_events(renumbered, 1), "status", "by its label")
  renumbered$c.csv <- coded_lives(c(1, 2, 1, 2), shift = 2)
  expect_match(conditions_of(coded_events(renumbered, "death"))[[2L]], "c.csv", all = FALSE)
})

test_that("a status that is an event's number in another spelling gets a warning", {
  folder <- write_folder(list(coded_lives(c("01", "02")), coded_lives(1:2, shift = 1)))
  for (make in c(read_portfolio, open_portfolio)) {
    lives <- make(folder, "start", "end", "why")
    expect_warning(exposure(lives, "01"), '"1" is not counted', class = "lexigrad_warning_status")
    expect_equal(sum(expect_no_warning(exposure(lives, c("01", "1")))$events), 4)
    expect_true("status_spelling" %in% audit_portfolio(lives)$check)
  }
  expect_identical(bare_codes(c("00", "+1", "1.0", "-01", "1.10")), c("0", "1", "1", "-1", "1.10"))
})
