split_text <- function(text, ...) {
  bytes <- if (is.raw(text)) text else text_bytes(text)
  split_delimited(bytes, "f.csv", find_layout(bytes, "f.csv", ...))
}

test_that("quotes hold separators, quotes and line ends, and lines are counted through them", {
  input <- split_text(c("a,b,c", '"x,""y""","two\r\nlines",3', "", '5" nail,"q" r,\t6', "\032"))
  expect_identical(lapply(input$columns, by_row), list(
    a = c('x,"y"', '5" nail'), b = c("two\nlines", '"q" r'), c = c("3", "6")
  ))
  expect_identical(input_lines(input, 1:2), c(2L, 5L))
})

test_that("a line that does not fit is kept whole, and takes no other with it", {
  good <- rep("1,2,3", 3)
  input <- split_text(c("a,b,c", good, "1,2", "1,2,3,4", '1,"2,3', good, '1,2",3', "1,2,3,,"))
  expect_identical(input$misfits, data.frame(
    row = 4:6, reason = c("2 fields instead of 3", "4 fields instead of 3", "quote not closed"),
    text = c("1,2", "1,2,3,4", '1,"2,3')
  ))
  expect_identical(input$rows, 11L)
  expect_refusal(split_text(c("a,b", good), "a"), "file", "line 2 \\(3 fields")
})

test_that("the header and separator are found among titles", {
  lines <- c("Extract, final; v2", "", "in;out;a,b,c,d", "1,5;2,5;x", "3;4;y")
  layout <- find_layout(text_bytes(lines), "f", c("IN", "out"))
  expect_identical(layout[1:3], list(sep = ";", names = c("in", "out", "a,b,c,d"), line = 3L))
  expect_identical(find_layout(text_bytes(lines), "f")$line, 3L)
  expect_refusal(split_text(c("", " ")), "file", "no header")
  expect_refusal(split_text(strrep("a,", 20000)), "limit", "16,384 columns")
})

test_that("a last line that was cut is told from one that only lacks its end", {
  cut <- function(values, last) c(text_bytes(c("a,b", paste0("1,", values))), charToRaw(last))
  labels <- rep(c("death", "lapse"), 12)
  dates <- c("2020-01-31", "", "2021-03-15")
  amounts <- sprintf("%.2f", 1.37^(1:24))
  cases <- list(
    cut(labels, "1"), cut(labels, "1,"), cut(labels, "1,dea"), cut(labels, '1,"death'),
    cut(dates, "1,2020-01-3"), cut(amounts, "1,150"), cut(amounts, "1,150.2"), cut(101:130, "1,13")
  )
  for (bytes in cases) expect_refusal(split_text(bytes), "file", "truncated")
  whole <- list(
    cut(labels, "1,death"), cut(labels, "1,expired"), cut(dates, "1,"), cut(amounts, "1,9.25"),
    cut(c("death", "lapse"), "1,new"), cut(1:30, "1,0")
  )
  for (bytes in whole) expect_true(split_text(bytes)$open_end)
})

test_that("text read in two pieces is the text read at once", {
  bytes <- text_bytes(c("a,b,c", '1,"x\r\ny",2', "3,,4", '"5",6,7'), "\r\n")
  layout <- find_layout(bytes, "f")
  for (size in seq(layout$end, length(bytes))) {
    first <- split_delimited(bytes[1:size], "f", layout, whole = FALSE)
    rest <- modifyList(layout, list(end = 0, line = first$line))
    second <- split_delimited(tail(bytes, -first$end), "f", rest)
    expect_identical(c(by_row(first$columns$b), by_row(second$columns$b)), c("x\ny", "", "6"))
    lines <- lapply(list(first, second), function(x) input_lines(x, seq_len(x$rows)))
    expect_identical(unlist(lines), c(2L, 4L, 5L))
  }
})

test_that("threads change nothing, even where they start inside quotes", {
  n <- 24000L
  old <- options(lexigrad.threads = 1)
  on.exit(options(old))
  for (note in c("plain", strrep("x\n", 20))) {
    data <- data.frame(
      id = paste0("id", 1:n), late = c(rep("", n / 2), 1:(n / 2)), note = trimws(note)
    )
    lines <- c("id,late,note", sprintf('%s,%s,"%s"', data$id, data$late, note))
    lines[n] <- "short"
    data[n - 1, ] <- ""
    for (threads in 1:2) {
      options(lexigrad.threads = threads)
      input <- split_text(lines)
      expect_identical(lapply(input$columns, by_row), as.list(data))
      expect_identical(input$misfits$row, n - 1L)
      expect_identical(input_lines(input, n), 3L + (n - 2L) * if (note == "plain") 1L else 21L)
    }
  }
})

test_that("short lines under a wide header are refused before they take memory", {
  lines <- c(paste0("c", 1:16000, collapse = ","), rep("1", 2e5))
  expect_refusal(split_text(lines, c("c1", "c2")), "file", "do not fit")
})
