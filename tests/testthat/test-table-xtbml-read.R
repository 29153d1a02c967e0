skip_if_not_installed("xml2")
sample <- xtbml_sample(xtbml_by_age)

test_that("XTbML is known by its content, in any encoding or namespace", {
  table <- read_lines_as_table(sample)
  expect_equal(table$q, c(0.2, 1))
  wide <- paste(sub("utf-8", "utf-16", sample), collapse = "\r\n")
  bytes <- c(as.raw(c(0xff, 0xfe)), iconv(wide, "UTF-8", "UTF-16LE", toRaw = TRUE)[[1]])
  expect_equal(read_lines_as_table(bytes), table)
  greek <- paste(sub("A &amp; B", "\u03b1", sub("utf-8", "iso-8859-7", sample)), collapse = "")
  named <- read_lines_as_table(iconv(greek, "UTF-8", "ISO-8859-7", toRaw = TRUE)[[1]])
  expect_identical(frame_meta(named)$name, "\u03b1, ANB")
  expect_equal(read_lines_as_table(sub("<XTbML>", '<XTbML xmlns="urn:x">', sample)), table)
})

test_that("entities are never expanded, nor other files read", {
  secret <- withr::local_tempfile(lines = "0.5")
  for (entity in c('"0.5"', sprintf('SYSTEM "file://%s"', secret))) {
    declaration <- sprintf("<!DOCTYPE XTbML [<!ENTITY e %s>]>", entity)
    lines <- append(sub("0.2", "&e;", sample, fixed = TRUE), declaration, 1)
    expect_refusal(read_lines_as_table(lines), "file", "Line 2 declares")
  }
})

test_that("damaged and foreign XML is refused by element", {
  edited <- function(from, to) read_lines_as_table(gsub(from, to, sample))
  expect_refusal(read_lines_as_table(head(sample, -3)), "file", "not well formed")
  expect_refusal(edited("XTbML", "html"), "file", "web page")
  expect_refusal(read_lines_as_table(xtbml_sample()), "file", "no <Table>")
  expect_refusal(edited("AxisDef", "Other"), "file", "0 axes")
  expect_refusal(edited("Values", "Other"), "file", "<Values><Axis><Y>")
  expect_refusal(edited("0[.]2", "0,2"), "file", '<Y t="62"> has "0,2"')
  expect_refusal(edited("0[.]2", "2"), "data", '<Y t="62">')
  for (fields in c("strata=%zz;", "strata=a;", "strata=%ff; types=a; labels=a;")) {
    expect_refusal(edited("<Table>", sprintf("<Table><?lexigrad %s?>", fields)), "file", "instruct")
  }
})
