skip_if_not_installed("xml2")
sample <- xtbml_sample(xtbml_by_age)

test_that("a cell may be written in any way that XML allows", {
  cells <- c(
    "<Y t='62'>0.2</Y >", '<Y\n id="a>b" t = " 62 " u="1">\n 0.2 </Y>', '<Y t="6&#50;">0&#46;2</Y>',
    '<Y t="62"><![CDATA[0.2]]></Y>', '<Y t="62"><!-- checked -->0.2</Y>',
    '<!-- <Y t="61">0.1</Y> --><Y t="62">0.2</Y>', '<x:Y xmlns:x="urn:x" t="62">0.2</x:Y>',
    '&#127;\177<?other <Y t="61">0.1</Y> ?><Y t="62">0.2</Y>'
  )
  for (cell in cells) {
    table <- read_lines_as_table(sub('<Y t="62">0.2</Y>', cell, sample, fixed = TRUE))
    expect_equal(table$q, c(0.2, 1), label = cell)
  }
  for (cell in c('<Y t="62"><b>0.2</b></Y>', '<Row><Y t="62">0.2</Y></Row>')) {
    lines <- sub('<Y t="62">0.2</Y>', cell, sample, fixed = TRUE)
    expect_refusal(read_lines_as_table(lines), "file", "must have its values in")
  }
})

test_that("costly XML is refused before it is parsed", {
  refused <- function(markup, text) {
    expect_refusal(read_lines_as_table(xtbml_sample(markup)), "limit", text)
  }
  refused(strrep("<Table/>", 5001), "5,001 parts")
  refused(strrep("<a/>", 500001), "tags and attributes")
  refused(strrep("<Y/>", 1500001), "cells")
  refused(paste0("<a", paste0(" a", 1:101, '=""', collapse = ""), "/>"), "100 attributes")
  refused(paste0(strrep('<a b="/>"><!-- </a> -->', 300), strrep("</a>", 300)), "nested")
})

test_that("a small file cannot grow past the limit, and none past it is written", {
  select <- soa_part(rep(0.1, 2000), list(Age = 1:1000, Duration = 1:2))
  expect_refusal(read_soa(select, soa_part(rep(0.1, 3000), list(Age = 1:3000))), "limit", "cells")
  lx <- soa_part(rep(c(1000, 900, 800), 1000), list(Duration = c(0, 1000, 2000), Age = 1:1000))
  expect_refusal(read_soa(lx), "limit", "cells")
  many <- as_rate_table(data.frame(id = 1:5001, age = 60, q = 0.1), strata = "id")
  expect_refusal(written_lines(many, ".xml"), "limit", "5,001 parts")
})
