local_old_file <- function(name = "table.csv", frame = parent.frame()) {
  file <- file.path(withr::local_tempdir(.local_envir = frame), name)
  writeBin(charToRaw("old"), file)
  file
}

content_of <- function(file) rawToChar(bytes_of(file))

beside <- function(file) list.files(dirname(file), all.files = TRUE, no.. = TRUE)

test_that("a failure leaves the old file, and says so", {
  file <- local_old_file()
  expect_refusal(replace_file(file, stop("No luck.")), "file", "No luck.*old file is unchanged")
  expect_refusal(replace_file(file, stop_lexi("Not this.", "data")), "data", "Not this")
  expect_identical(content_of(file), "old")
  expect_identical(beside(file), "table.csv")
  expect_refusal(replace_file(paste0(file, 2), stop("No luck.")), "file", "No file was left")
})

test_that("a path may have spaces and accents", {
  skip_if_not(l10n_info()[["UTF-8"]])
  file <- local_old_file("d\u00e9c\u00e8s 2020 [1] \u0141.csv")
  replace_file(file, charToRaw("new"))
  expect_identical(content_of(file), "new")
})

test_that("the mode and every link survive a rewrite", {
  skip_on_os("windows")
  file <- local_old_file()
  links <- file.path(dirname(file), c("soft", "softer", "hard", "dangling"))
  Sys.chmod(file, "640", use_umask = FALSE)
  file.symlink(c("table.csv", links[1], "absent.csv"), links[c(1, 2, 4)])
  replace_file(links[2], charToRaw("a longer one"))
  expect_identical(content_of(file), "a longer one")
  expect_identical(Sys.readlink(links[1:2]), c("table.csv", links[1]))
  file.link(file, links[3])
  replace_file(file, charToRaw("new"))
  expect_identical(content_of(links[3]), "new")
  expect_identical(format(file.mode(file)), "640")
  replace_file(links[4], charToRaw("made"))
  expect_identical(content_of(file.path(dirname(file), "absent.csv")), "made")
  expect_setequal(beside(file), c(basename(links), "table.csv", "absent.csv"))
})

test_that("a pipe or a circle of links is not replaced", {
  skip_on_os("windows")
  paths <- file.path(withr::local_tempdir(), c("pipe", "circle"))
  close(fifo(paths[1], "w+"))
  expect_refusal(replace_file(paths[1], raw(1)), "file", "not an ordinary file")
  file.symlink("circle", paths[2])
  expect_refusal(replace_file(paths[2], raw(1)), "file", "circle")
})

test_that("a file with hard links is put back if writing over it fails", {
  skip_on_os("windows")
  file <- local_old_file()
  file.link(file, paste0(file, 2))
  # Writes over the file break off, `failures` times.
  failing <- function(failures) {
    flawed <- function(bytes, path, model = path) {
      if (path == model && (failures <<- failures - 1) >= 0) {
        writeBin(bytes[1], path)
        stop_unwritten(path, "Input/output error")
      }
      write_bytes(bytes, path, model)
    }
    rlang::set_env(replace_file, rlang::env(environment(replace_file), write_bytes = flawed))
  }
  expect_refusal(failing(1)(file, charToRaw("new")), "file", "old file is unchanged")
  expect_identical(content_of(file), "old")
  expect_refusal(failing(2)(file, charToRaw("new")), "file", "new content is whole in")
  expect_identical(content_of(file.path(dirname(file), beside(file)[1])), "new")
})

test_that("with too little room, every writer fails and keeps the old file", {
  skip_if_not_installed("writexl")
  skip_if_not(rlang::is_installed("rmarkdown") && rmarkdown::pandoc_available("2.0"))
  names <- c("a.csv", "a.xml", "a.xlsx", "a.html", "a.docx")
  files <- file.path(withr::local_tempdir(), names)
  for (file in files) writeBin(charToRaw("old"), file)
  printed <- in_new_session(shell = "ulimit -f 40", {
    library(lexigrad)
    cells <- expand.grid(age = 0:99, year = 2000:2049)
    table <- as_rate_table(cbind(cells, q = seq_len(5000) / 7001))
    fit <- graduate_whittaker(exposure(simulate_portfolio(5000, seed = 1), "death"))
    write_table <- function(file) write_rate_table(table, file)
    for (file in !!files) {
      writeLines(tryCatch(
        class(if (grepl("html|docx", file)) write_report(fit, file) else write_table(file)),
        lexigrad_error_file = function(error) error$kept
      ))
    }
  })
  expect_identical(printed, rep("old", 5))
  expect_identical(unname(vapply(files, content_of, "")), rep("old", 5))
  expect_setequal(beside(files[1]), names)
})

test_that("a workbook whose sheet was cut before it was zipped is not whole", {
  skip_if_not_installed("writexl")
  file <- workbook_of(sample_policies())
  expect_true(is_whole_office_file(raw(), file))
  expect_false(is_whole_office_file(raw(), file_of(utils::head(bytes_of(file), -30))))
  edited_workbook(file, "xl/worksheets/sheet1.xml", function(xml) sub("</row>.*", "</row>", xml))
  expect_false(is_whole_office_file(raw(), file))
})
