test_that("marks become placeholders, in their order", {
  data <- extract(60)
  connection <- local_driver(data)
  found <- selected_ids(
    connection, "(sex = ?sex OR Why = ?sex) AND Sum > ?least AND '?no' <> '' -- ?nor",
    list(least = 10, sex = factor("F"))
  )
  expect_identical(found, data$Id[data$sex == "F"])
  expect_identical(connection@state$bound, list("F", "F", 10L))
})

test_that("a driver that cannot bind has its values quoted", {
  data <- extract(60)
  data$sex[1:30] <- "it's"
  connection <- local_driver(data, binds = FALSE)
  found <- selected_ids(connection, "sex = ? AND Born < ?", list("it's", as.Date("1935-01-01")))
  expect_identical(found, data$Id[data$sex == "it's" & data$Born < "1935"])
})

test_that("a bound value means what it would mean in the query", {
  data <- extract(60)
  skip_if_not_installed("bit64")
  data$code <- c("7", "5000000001")
  data$big <- bit64::as.integer64("9007199254740992") + 0:1
  connection <- local_database(data)
  odd <- data$Id[c(TRUE, FALSE)]
  expect_identical(selected_ids(connection, "code = ?", list(7)), odd)
  expect_identical(selected_ids(connection, "code <> ?", 5000000001), odd)
  expect_identical(selected_ids(connection, "big = ?", list(data$big[1])), odd)
  expect_identical(selected_ids(connection, "? IS NULL AND code = ?", list(NA, "7")), odd)
  expect_identical(selected_ids(connection, "code IN ?a", list(a = DBI::SQL("('7')"))), odd)
  expect_identical(selected_ids(connection, "code = :code", list(code = "7")), odd)
})

test_that("marks and values that do not match are named", {
  connection <- local_database(extract(20))
  refused <- function(where, params, words) {
    expect_error(selected_ids(connection, where, params), words, class = "lexigrad_error_database")
  }
  refused("sex = ?sex", list(gender = "F"), 'no value named "sex"')
  refused("sex = ?sex", list(sex = "F", age = 1), 'no mark for "age"')
  refused("sex = ? AND Why = ?", list("F"), "2 `\\?` marks")
  refused("sex = ? AND Why = ?why", list("F", why = "death"), "mixes")
  expect_warning(selected_ids(connection, "sex <> '?sex'", list(sex = "F")), "not used")
})
