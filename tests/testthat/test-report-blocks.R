test_that("any text comes out of pandoc as it went in", {
  skip_without_pandoc()
  skip_if_not_installed("xml2")
  marks <- c(strsplit("!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~", "")[[1]], " ", "a", "1", "i", "\u00e9")
  random <- withr::with_seed(1, replicate(400, paste(sample(marks, 6, TRUE), collapse = "")))
  text <- c(hostile_labels, gsub(" +", " ", trimws(random)), "a. b", "(a) b", "1.", "- a", "+ a")
  blocks <- c(text_block(text), items_block(text), table_block(list(x = text)))
  source <- withr::local_tempfile(fileext = ".md")
  writeLines(enc2utf8(markdown_lines(blocks)), source, useBytes = TRUE)
  page <- withr::local_tempfile(fileext = ".html")
  dialect <- rmarkdown::from_rmarkdown()
  rmarkdown::pandoc_convert(source, "html", dialect, page, options = "--wrap=none")
  html <- xml2::read_html(page, encoding = "UTF-8")
  for (tag in c("//p", "//li", "//td")) {
    expect_equal(xml2::xml_text(xml2::xml_find_all(html, tag)), text)
  }
  expect_length(xml2::xml_find_all(html, "//script | //a | //em | //code | //img | //span"), 0)
})

test_that("ordinary words and numbers stay readable in the Markdown", {
  plain <- c("Whittaker-Henderson (entry_age = 3): 1,234.5%", "0.25", "a; b?")
  expect_equal(escape_markdown(plain), plain)
  expect_equal(escape_markdown("a\nb"), "a b")
  expect_true(validUTF8(escape_markdown("\xff")))
})

test_that("a table shows missing values as blanks, and aligns numbers on the right", {
  rows <- list(n = c(1234.5, NA), word = c("one", NA), nested = list(1, 2))
  block <- table_block(rows, data.frame(code = c(1000.5, 2)))[[1]]
  expect_equal(block$cells, list(
    code = c("1000.5", "2"), n = c("1,234.5", ""), word = c("one", ""), nested = c("...", "...")
  ))
  expect_match(markdown_table(block$cells)[2], "^[|] -+: [|] -+: [|] :-+ [|]")
  expect_null(table_block(list(n = numeric())))
})

test_that("a figure is a PNG, and leaves the user's device current", {
  withr::local_pdf(NULL)
  withr::local_pdf(NULL)
  before <- grDevices::dev.cur()
  block <- figure_block(ggplot2::ggplot() + ggplot2::labs(title = "Empty"), 2, identity)[[1]]
  expect_equal(rawToChar(block$png[2:4]), "PNG")
  expect_equal(block$text, "Empty")
  expect_equal(grDevices::dev.cur(), before)
})

test_that("our arguments show as code, and nothing from the data does", {
  ours <- 'Set `to`, or `exit_day = "excluded"`.'
  expect_equal(markdown_lines(text_block(ours))[2], ours)
  theirs <- c(
    text_block('The status "`to`".', "Run `r 1`.", "Or `stop`."), text_block(ours, verbatim = TRUE),
    table_block(list(n = 1), list(label = ours))
  )
  expect_false(any(grepl("`", markdown_lines(theirs))))
  expect_match(markdown_table(list(sex = c("F", "M"), n = c("1e-05", "2")))[2], ":-+ [|] -+:")
})

test_that("a wide table narrows its sentences and not its single words", {
  sentence <- paste(rep("word", 30), collapse = " ")
  expect_equal(column_widths(list(Severity = "note", A = sentence, B = sentence)), c(10, 40, 40))
  expect_equal(column_widths(list(`Two words` = "1", B = "a b c")), c(7, 7))
})
