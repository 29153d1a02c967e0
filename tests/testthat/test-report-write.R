test_that("an HTML report stands alone, keeps data as text, and is the only file written", {
  skip_without_pandoc()
  skip_if_not_installed("xml2")
  lives <- reported_lives(12000)
  lives$kind <- hostile_labels[1 + (lives$sex == lives$sex[1])]
  fit <- reported_fit(lives, strata = "kind")
  folder <- withr::local_tempdir()
  withr::local_dir(folder)
  before <- list.files(tempdir(), recursive = TRUE, all.files = TRUE)
  expect_silent(file <- write_report(
    fit, "my report.html", lives,
    title = hostile_labels[3], author = hostile_labels[1], rationale = hostile_labels
  ))
  expect_equal(file, "my report.html")
  expect_equal(
    setdiff(list.files(tempdir(), recursive = TRUE, all.files = TRUE), before),
    file.path(basename(folder), file)
  )
  html <- xml2::read_html(file)
  text <- function(path) xml2::xml_text(xml2::xml_find_all(html, path))
  expect_equal(sub("^[0-9]+ ", "", text("//h1")), c(
    "Summary", "Data and audit", "Conventions", "Exposure", "Crude rates", "Method", "Validation",
    "Comparison with a reference", "The table and its values", "Versions and checksums"
  ))
  expect_equal(text("//title"), hostile_labels[3])
  expect_true(all(hostile_labels %in% text("//p")) && all(hostile_labels[1:2] %in% text("//td")))
  expect_length(text("//script | //link"), 0)
  expect_match(text("//@src | //@href"), "^(data:image/png|#)")
  expect_length(text("//img"), 4)
})

test_that("a Word report holds the figures and the table", {
  skip_without_pandoc()
  fit <- reported_claims()
  file <- write_report(fit, withr::local_tempfile(fileext = ".docx"))
  expect_length(grep("media/.*png$", utils::unzip(file, list = TRUE)$Name), 5)
  body <- utils::unzip(file, "word/document.xml", exdir = withr::local_tempdir())
  body <- paste(readLines(body, warn = FALSE), collapse = "")
  expect_match(body, sprintf(">%.6f<", as.data.frame(fit)$q[40]), fixed = TRUE)
})

test_that("a bad path and a missing pandoc are refused before any work", {
  skip_if_not_installed("rmarkdown")
  fit <- reported_claims()
  expect_error(write_report(fit, "report.pdf"), "docx", class = "lexigrad_error_argument")
  nowhere <- file.path(tempfile(), "report.html")
  expect_error(write_report(fit, nowhere), "does not exist", class = "lexigrad_error_file")
  withr::defer(rmarkdown::find_pandoc(cache = FALSE))
  rmarkdown::find_pandoc(cache = FALSE, dir = withr::local_tempdir())
  withr::local_envvar(PATH = "", RSTUDIO_PANDOC = "", HOME = tempdir())
  file <- tempfile(fileext = ".html")
  expect_error(write_report(fit, file), "Install pandoc", class = "lexigrad_error_package")
})
