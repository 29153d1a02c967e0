awkward <- c("=1+1", "<b>&amp;</b>", "'a", "@x", "NA", "", NA, "caf\u00e9, \"x\"; 50%", "?>", "01")
labelled <- function(labels, ...) {
  cells <- data.frame(label = rep(labels, each = 2), age = 60:61, q = c(1 / 3, 1))
  as_rate_table(cells, strata = "label", ...)
}
kinds <- list(
  gompertz_rates(name = "=HYPERLINK(1) <&>", age_basis = "next", attained_age = "exact"),
  gompertz_rates(c(60, 61, 65)),
  as_rate_table(data.frame(age = 60:61, q = c(1e-13, 0))),
  select_rates(age_basis = "nearest"),
  as_rate_table(
    data.frame(sex = c("F", "M"), entry_age = 60, duration = 0, q = 1:2 / 10),
    strata = "sex", ultimate = data.frame(age = 61:62, q = c(0.5, 1))
  ),
  improve_table(gompertz_rates(60:62), 0.01, 2020, birth_year = 1959:1960),
  grid_rates(list(year = 2020:2021, age = 1:2), function(...) 1:4 / 10),
  grid_rates(list(age = 1:2, duration = 3:4), function(...) 1:4 / 10, step = "week"),
  as_rate_table(data.frame(entry_age = 40, duration = 0:2, lx = c(1e4, 900, 80)), step = "month"),
  as_rate_table(data.frame(age = 1:2, improvement = c(-0.01, 0.02))),
  as_rate_table(data.frame(duration = 0:1, moves = c(0, 0.02)), step = "quarter"),
  labelled(factor(c("z", "a"), c("z", "a"))), labelled(c(-1.5, 2)), labelled(c(TRUE, FALSE)),
  labelled(as.Date("2020-01-31"))
)

for (extension in c(".csv", ".xlsx", ".xml")) {
  test_that(paste("every kind of table reads back whole from", extension), {
    for (package in c("readxl", "writexl", "xml2")) skip_if_not_installed(package)
    file <- withr::local_tempfile(fileext = extension)
    # A spreadsheet cannot tell an empty label from a missing one.
    labels <- if (extension == ".xlsx") setdiff(awkward, "") else awkward
    for (table in c(kinds, list(labelled(labels)))) {
      expect_identical(write_rate_table(table, file), table)
      back <- read_rate_table(file)
      expect_equal(as.data.frame(back), as.data.frame(table), tolerance = 1e-13)
      expect_mapequal(frame_meta(back), frame_meta(table))
    }
  })
}

test_that("a CSV file is plain, and holds no formula", {
  lines <- withr::with_options(list(OutDec = ","), written_lines(labelled("=A1", name = "+B")))
  rows <- read.csv(text = lines)
  expect_equal(rows$q, c(1 / 3, 1))
  expect_identical(c(rows$label[1], rows$table_name[1]), c("'=A1", "'+B"))
})

test_that("a file that cannot be written is an error, and leaves nothing behind", {
  folder <- withr::local_tempdir()
  write <- function(...) write_rate_table(gompertz_rates(), file.path(folder, ...))
  expect_refusal(write("absent", "a.csv"), "file", "cannot be written")
  expect_refusal(write("a.txt"), "argument", "format")
  dir.create(file.path(folder, "b.csv"))
  expect_refusal(write("b.csv"), "file", "cannot be written")
  expect_identical(list.files(folder, all.files = TRUE, no.. = TRUE), "b.csv")
})
