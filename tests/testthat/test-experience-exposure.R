test_that("the hand-worked cases hold", {
  life <- dated_records("2015-01-01", "2017-07-15", birth = "1961-04-13")
  cells <- exposure(life, "dead")
  expect_identical(cells$age, 53:56)
  expect_equal(cells$central, c(102, 365, 365, 94) / 365)
  expect_identical(cells$initial[2:4], c(1, 1, 1))
  expect_identical(cells$events, c(0, 0, 0, 1))
  expect_equal(exposure(life, "dead", exit_day = "excluded")$central[4], 93 / 365)

  cells <- exposure(dated_records("2021-08-31", "2021-10-31"), "dead", "duration", step = "month")
  expect_equal(cells$central, c(1, 1, 1 / 30))

  cells <- exposure(dated_records("2021-01-01", "2021-02-28", birth = "1960-02-29"), "dead")
  expect_equal(as.data.frame(cells), data.frame(
    age = 60:61, events = 0:1, central = c(58, 1) / 365, initial = c(58 / 365, 1)
  ))

  open <- dated_records(c("2015-03-01", "2020-01-01"), c(NA, "2020-01-01"), c("open", "dead"))
  expect_identical(exposure(open, "dead", "duration", to = "2016-02-29")$central, 1)

  life <- dated_records("2012-06-10", "2013-06-10")
  expect_equal(exposure(life, "dead", "duration")$central, c(1, 1 / 365))
  expect_equal(exposure(life, "dead", "duration")$events, 0:1)
  expect_equal(exposure(life, "dead", "duration", exit_day = "excluded")$events, 1)

  cells <- exposure(dated_records("2018-01-01", "2019-09-09"), "dead", to = "2019-03-31")
  expect_equal(c(cells$central, cells$events), c(1, 90 / 365, 0, 0))

  cells <- exposure(dated_records("2014-07-01", "2014-07-20", birth = "1970-05-20"), "dead")
  expect_equal(c(cells$central, cells$initial), c(20, 323) / 365)

  cells <- exposure(dated_records("2019-05-05", "2019-05-05", birth = "1980-01-01"), "dead")
  expect_equal(c(cells$events, cells$central, cells$initial), c(365, 1, 241) / 365)
})

test_that("every kind of study equals a count of each day", {
  orders <- as.matrix(expand.grid(rep(list(c(running_axes, NA)), 3), stringsAsFactors = FALSE))
  orders <- unique(lapply(asplit(orders, 1), function(axes) setdiff(axes, NA)))
  orders <- orders[lengths(orders) > 0]
  studies <- expand.grid(
    by = c(orders, lapply(orders, c, "entry_age")), step = names(periods_per_year),
    exit_day = c("included", "excluded"), age_basis = age_bases, stringsAsFactors = FALSE
  )
  expect_equal(nrow(studies), 900)
  # Some of these cross 1900 and 2100, which are not leap.
  years <- c(2015, 1898, 2098, 1997, 1938, 2014, 1654)
  portfolios <- lapply(seq_along(years), function(i) {
    records <- awkward_records(16, i, years[i])
    from <- as.Date(sprintf("%d-02-28", years[i] + 1))
    to <- as.Date(sprintf("%d-12-30", years[i] + 3))
    list(
      records = records, counted = records[names(records) != "amount"], from = from, to = to,
      days = days_at_risk(records, from, to)
    )
  })
  agrees <- function(i, by, step, exit_day, age_basis) {
    with(portfolios[[i %% length(years) + 1]], {
      expected <- slow_exposure(days, by, step, exit_day, age_basis)
      matches <- function(records) {
        cells <- suppressMessages(
          exposure(records, "dead", by, "sex", from, to, step, exit_day, age_basis)
        )
        ours <- cbind(cells$sex == "M", do.call(cbind, unclass(cells)[-1]))
        theirs <- expected[, seq_len(ncol(ours))]
        nrow(ours) == nrow(theirs) && all(abs(ours - theirs) <= 1e-12 * theirs)
      }
      matches(counted) && (i %% 11 > 0 || matches(records))
    })
  }
  agreed <- do.call(mapply, c(list(agrees, seq_len(nrow(studies))), studies))
  expect_equal(studies[!agreed, ], studies[0, ])
})

test_that("the shortcut for regular years agrees with the calendar on every birthday", {
  birth <- as.Date("1959-03-01") + 0:1461
  for (days in 365 * 41 + 8:13) {
    lives <- dated_records(birth + days, birth + days + 366, birth = birth, who = seq_along(birth))
    alone <- ignoring_timing(exposure(lives, "dead", c("entry_age", "age"), "who"))
    walked <- ignoring_timing(exposure(lives, "dead", c("entry_age", "age", "year"), "who"))
    expect_equal(alone, as_experience(walked, c("entry_age", "age")), tolerance = 1e-14)
    expect_identical(alone$entry_age[!duplicated(alone$who)], walked$age[!duplicated(walked$who)])
  }
})

test_that("splitting, reordering and threads change nothing", {
  records <- awkward_records(20000, 1)
  study <- function(x = records, by = "age", from = "2016-01-01", to = "2018-12-31") {
    exposure(x, "dead", by, "sex", from, to)
  }
  whole <- study()
  inside <- records$exit >= as.Date("2016-01-01") & records$exit <= as.Date("2018-12-31")
  expect_equal(sum(whole$events), sum(records$status == "dead" & inside))
  expect_identical(study(records[rev(seq_len(nrow(records))), ]), whole)
  expect_equal(study(to = "2017-03-14") + study(from = "2017-03-15"), whole)
  expect_equal(as_experience(study(by = c("age", "year")), "age"), whole)

  records <- subset(records, exit > entry)
  cut <- records$entry + as.integer((records$exit - records$entry) * (records$amount %% 1))
  before <- after <- records
  before$exit <- cut
  after$entry <- cut + 1L
  before$status <- replace(before$status, cut < as.Date("2019-06-01"), "lapsed")
  expect_equal(study(before) + study(after), study())

  numbers <- withr::with_seed(
    1, numeric_records(runif(20000, 0, 5), runif(20000, 5, 9), amount = rexp(20000))
  )
  run <- function(threads) {
    withr::local_options(lexigrad.threads = threads)
    list(study(), study(by = c("year", "age")), exposure(numbers, "dead"))
  }
  expect_identical(run(1), run(2))
})

test_that("numeric times are at risk on (entry, exit]", {
  cells <- exposure(numeric_records(c(60, 60.25), c(61, 62.5), amount = c(10, 100)), "dead")
  expect_equal(as.data.frame(cells), data.frame(
    age = 60:62, events = c(1, 0, 1), central = c(1.75, 1, 0.5), initial = c(1.75, 1, 1),
    events_amount = c(10, 0, 100), central_amount = c(85, 100, 50), initial_amount = c(85, 100, 100)
  ))
  life <- numeric_records(2000.5, 2002.25, birth = 1950.25, origin = 2000)
  cells <- exposure(life, "dead", c("age", "year"), from = 2000.75)
  expect_equal(cells$central, c(0.25, 0.25, 0.75, 0.25))
  expect_equal(cells$year, c(2000, 2001, 2001, 2002))
  expect_equal(exposure(life, "dead", age_basis = "nearest")$central, c(0.25, 1, 0.5))
  expect_equal(exposure(life, "dead", "duration", step = "quarter")$duration, 2:8)
  expect_equal(sum(exposure(life, "dead", "duration", step = "week")$central), 1.75 * 365.25 / 7)
  expect_equal(exposure(life, "dead", to = 2002)$events, c(0, 0))
  expect_equal(exposure(numeric_records(-1.5, 0.5, birth = -9), "dead", "year")$year, -2:0)
})

test_that("rounding error makes no sliver of a cell", {
  birth <- withr::with_seed(1, runif(3000, 1900, 2000))
  lives <- numeric_records(birth + 60, birth + 61, birth = birth)
  expect_equal(as.data.frame(
    ignoring_timing(exposure(lives, "dead", c("entry_age", "age", "duration")))
  ), data.frame(
    entry_age = 60, age = 60, duration = 0, events = 3000, central = 3000, initial = 3000
  ))
  expect_identical(exposure(lives, "dead")$central, 3000)
  expect_gt(exposure(numeric_records(60, 60 + 1.5e-10), "dead")$central, 0)
})

test_that("a huge amount does not blur a small one", {
  lives <- numeric_records(c(0, 0), c(1.5, 3), amount = c(1e15, 0.37))
  expect_equal(exposure(lives, "dead")$central_amount[3], 0.37, tolerance = 1e-8)
})

test_that("strata of any type are kept, with missing values and mixed encodings", {
  accent <- "\u00e9"
  lives <- numeric_records(1:4, 2:5, flag = c(TRUE, NA, TRUE, NA), size = c(0, 2.5, -0, 2.5))
  lives$name <- c(accent, NA, iconv(accent, "UTF-8", "latin1"), NA)
  lives$grade <- factor(c("b", "a", "b", "a"), c("b", "a"))
  cells <- exposure(lives, "dead", "duration", c("grade", "name", "flag", "size"))
  expect_equal(as.data.frame(cells)[c(1:4, 6)], data.frame(
    grade = lives$grade[1:2], name = c(accent, NA), flag = c(TRUE, NA), size = c(0, 2.5), events = 2
  ))
  expect_identical(exposure(lives, "dead", "duration", "entry_age")$entry_age, 1:4)
})

test_that("distant dates are cheap, and too many cells are refused", {
  lives <- dated_records(
    c("2005-01-01", "2005-01-01"), c("2006-01-01", "5009-01-01"), birth = "1654-03-03"
  )
  expect_equal(nrow(exposure(lives, "dead", c("age", "year"))), 6009)
  study <- frame_meta(exposure(lives, "dead"))
  expect_error(tally_exposure(lives, study, 3000), class = "lexigrad_error_limit")
  study$by <- c("age", "year")
  expect_error(tally_exposure(lives, study, 3000), class = "lexigrad_error_limit")
  expect_error(tally_exposure(lives, study, 6008), class = "lexigrad_error_limit")
  expect_equal(nrow(tally_exposure(lives, study, 6009)$cells), 6009)
  many <- dated_records(rep("2005-01-01", 9), "5009-01-01", who = 1:9)
  expect_error(exposure(many, "dead", "duration", "who", step = "day"), "5,000,000 cells")
  expect_error(exposure(many, "dead", c("age", "duration"), "who", step = "day"), "5,000,000 cells")
})

test_that("a study that is counted before it is stored passes up to the limit exactly", {
  lives <- simulate_portfolio(60, seed = 1)
  lives$group <- lives$id %% 4L
  for (by in list("duration", c("age", "duration"))) {
    cells <- exposure(lives, "death", by, "group", step = "day")
    tally <- function(limit) tally_exposure(lives, frame_meta(cells), limit)
    expect_equal(sum(tally(nrow(cells))$cells$central), sum(cells$central))
    expect_error(tally(nrow(cells) - 1), class = "lexigrad_error_limit")
  }
})

test_that("short stays, scattered and overlapping, are counted up to the limit exactly", {
  withr::local_seed(1)
  size <- 4000
  who <- sample(1000, size, TRUE)
  first <- 30 * who + sample(0:12, size, TRUE)
  days <- sample(4, size, TRUE)
  origin <- as.Date("1930-01-01")
  claims <- dated_records(origin + first, origin + first + days, "end", origin, origin, who = who)
  cells <- exposure(claims, "end", "duration", "who", step = "day", exit_day = "excluded")
  occupied <- nrow(unique(cbind(rep(who, days), sequence(days, first))))
  tally <- function(limit) tally_exposure(claims, frame_meta(cells), limit)
  expect_equal(nrow(tally(occupied)$cells), occupied)
  expect_equal(sum(tally(occupied)$cells$central), sum(days))
  expect_error(tally(occupied - 1), class = "lexigrad_error_limit")
})

test_that("many strata, many statuses and great ages change nothing", {
  size <- 12000
  withr::local_seed(1)
  age <- sample(c(20:23, 127, 128, 300), size, TRUE)
  lives <- as_portfolio(data.frame(
    age, end = age + 2.5, status = paste0("s", sample(40, size, TRUE)),
    who = sample(6000, size, TRUE), few = sort(sample(letters[1:6], size, TRUE))
  ), "age", "end", "status")
  for (strata in list("who", "few", c("few", "who"))) {
    cells <- ignoring_timing(exposure(lives, c("s3", "s40"), c("entry_age", "duration"), strata))
    last <- as.data.frame(subset(cells, duration == 2))
    rows <- data.frame(
      as.data.frame(lives)[strata],
      entry_age = age, events = lives$status %in% c("s3", "s40"), central = 0.5
    )
    expected <- sum_cells(rows, c(strata, "entry_age"), c("events", "central"))
    expect_equal(last[names(expected)], expected)
    expect_equal(sum(cells$central), 2.5 * size)
  }
})

test_that("a period in which one record takes over from another is not lost", {
  cells <- exposure(numeric_records(c(0, 1.5), c(1.5, 3), c(FALSE, TRUE)), "dead")
  expect_equal(cells$central, c(1, 1, 1))
})
