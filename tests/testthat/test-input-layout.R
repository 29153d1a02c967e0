data <- sample_policies()
data$Region <- rep_len(c("Nord", "\u00cele de France", "", "Pays de la Loire", "Nord"), 40)
fields <- policy_fields(data)
sides <- c("left", "left", "right", "right", "left", "right", "left")

read_fields <- function(lines, wanted = unlist(policy_roles), ...) {
  input <- read_input(file_of(lines), wanted, ...)
  unname(rbind(names(input$columns), sapply(input$columns, by_row)))
}

expect_fields <- function(lines, expected = fields, ...) {
  expect_identical(read_fields(lines, ...), unname(expected))
}

test_that("aligned text is read with no argument, or refused, and never misread", {
  expect_same_records(read_policies(file_of(align_fields(fields))), read_policies(file_of(
    spell_policies(data)
  )))
  read <- with_seed(1, replicate(25, tryCatch(
    expect_fields(random_printout(data)),
    lexigrad_error_ambiguous = function(error) NULL
  ), simplify = FALSE))
  expect_gt(sum(lengths(read) > 0), 22)
})

test_that("the reports of database clients and mainframes are read", {
  ruled <- align_fields(fields, sides, rule = TRUE)
  expect_fields(c(ruled, "", "(40 rows affected)", "", "Completion time: 2020-05-04T10:15:00"))
  tabbed <- gsub("(?<=^.{64}) {8}", "\t", paginate(ruled, 2), perl = TRUE)
  query <- "SQL> select Policy, Born, Start from t;"
  expect_fields(c(query, tabbed, "40 rows selected.", "SQL> exit"))
  for (sep in c(" | ", ";")) {
    lines <- apply(fields, 1, paste, collapse = sep)
    expect_fields(c(append(lines, if (sep == ";") "---;--;--" else "---+---", 1), "(40 rows)"))
  }
  pages <- paginate(align_fields(fields, sides, gap = 2))
  expect_fields(paste0(ifelse(startsWith(pages, "\f"), "1", " "), sub("\f", "", pages)))
  expect_fields(apply(fields[, -c(4, 7)], 1, paste, collapse = " "), fields[, -c(4, 7)])
})

test_that("names may have spaces or two lines, and values spaces at one place", {
  named <- fields
  named[1, c(1, 2, 6)] <- c("Policy number", "Date of birth", "Sum assured at entry")
  named[-1, 3] <- paste(named[-1, 3], "00:00:00")
  for (gap in 1:2) {
    expect_fields(align_fields(named, sides, gap = gap), named, c("Date of birth", "Start", "End"))
  }
  stacked <- align_fields(rbind(c("", "Date", "Date", "", "", "", ""), fields))
  fields[1, 2:3] <- c("Date Born", "Date Start")
  expect_fields(stacked, fields, fields[1, 1:4])
})

test_that("lines that are no records are set aside, and none is lost above a late header", {
  lines <- align_fields(fields, sides)
  portfolio <- suppressMessages(read_policies(file_of(c(lines, "Total of all the policies: 40"))))
  expect_identical(list(nrow(portfolio), set_aside_rows(portfolio)$line), list(40L, 42L))
  expect_fields(c(lines[2:9], lines[-(2:9)]))
})

test_that("pages whose columns move are read by their words, or refused", {
  moving <- function(fields) {
    c(align_fields(fields[1:20, ], gap = 2), align_fields(fields[-(2:20), ], gap = 5))
  }
  expect_refusal(read_fields(moving(fields)), "file", "moves its columns on line 21")
  fields[fields == ""] <- "."
  expect_fields(moving(fields), fields)
})

test_that("values and accents beyond the first lines are cut in the right place", {
  long <- rbind(fields[1, ], fields[rep(c(2, 4), 2600), ], fields[-1, ])[, c(7, 1:6)]
  for (type in c("chars", "bytes")) expect_fields(align_fields(long, gap = 2, type = type), long)
})

test_that("a layout in doubt is refused, and its remedy works", {
  widths <- apply(nchar(fields), 2, max)
  names(widths) <- fields[1, ]
  tight <- align_fields(fields, gap = 0)
  expect_refusal(read_fields(tight), "ambiguous", "widths")
  expect_refusal(read_fields(tight[-1]), "column", "widths")
  for (lines in list(tight, tight[-1], trimws(tight, "right"), paginate(tight))) {
    expect_fields(lines, widths = widths)
  }
  expect_fields(tight, widths = unname(widths))
  expect_fields(tight[-1], fields[, -2], widths = replace(widths, 2, -10))
  expect_refusal(read_fields(tight[-1], widths = unname(widths)), "argument", "named")
  expect_refusal(read_fields(tight[-1], widths = widths[1:5]), "file", "do not fit `widths`")
  for (bad in list("8", c(a = 1.5), c(a = 0), c(a = NA), c(a = Inf), numeric())) {
    expect_refusal(read_fields(tight, widths = bad), "argument", "widths")
  }
  widths[] <- apply(nchar(fields, "bytes"), 2, max)
  expect_fields(align_fields(fields, gap = 0, type = "bytes")[-1], widths = widths)
})

test_that("fixed-width text in parts is the text read whole", {
  study <- function(x) as.data.frame(exposure(x, "lapse", to = "2020-12-31", strata = "Region"))
  expected <- study(read_policies(file_of(spell_policies(data))))
  opened <- function(...) study(do.call(open_portfolio, c(list(...), policy_roles, part_rows = 9)))
  lines <- c(paginate(align_fields(fields, sides, rule = TRUE), 2), "(40 rows affected)")
  expect_equal(opened(source = file_of(lines)), expected)
  expect_equal(opened(source = zip_of(list(a.txt = lines))), expected)
  widths <- stats::setNames(apply(nchar(fields), 2, max), fields[1, ])
  tight <- file_of(align_fields(fields, gap = 0)[-1])
  expect_equal(opened(source = tight, widths = widths), expected)
})
