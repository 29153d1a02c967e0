test_that("a frame carries its description, and refuses one that it cannot read", {
  expect_identical(new_frame(list(a = 1:2)), data.frame(a = 1:2))
  expect_identical(dim(new_frame(list())), c(0L, 0L))
  frame <- new_frame(list(a = 1:2), "thing", list(unit = "year"))
  expect_identical(frame_meta(frame), list(unit = "year", format_version = format_version))
  expect_refusal(frame_meta(plain_frame(frame)), "format", "lost")
  expect_refusal(check_format(list(format_version = 99L)), "format", "later")
  expect_identical(restore_frame(data.frame(a = 1:2), frame, "a"), frame)
  expect_identical(restore_frame(frame, frame, "b"), data.frame(a = 1:2))
  expect_identical(restore_frame(1, frame, "a"), 1)
})

test_that("frames are stacked by name", {
  stacked <- stack_frames(list(list(a = 1, b = "x"), NULL, data.frame(b = "y", a = 2)))
  expect_identical(stacked, data.frame(a = c(1, 2), b = c("x", "y")))
  expect_identical(stack_frames(list(stacked)), stacked)
})

test_that("rows are grouped and matched as their pasted keys would be", {
  withr::local_seed(1)
  draw <- function(n) {
    data.frame(a = sample(c("x", "Y", NA), n, TRUE), b = sample(9, n, TRUE), c = runif(n) > 0.5)
  }
  x <- draw(200)
  table <- draw(30)
  key <- function(frame) do.call(paste, frame)
  expect_identical(match_rows(x, table, names(x)), match(key(x), key(table)))
  expect_setequal(group_rows(x, names(x)), unname(split(seq_len(200), key(x))))
  expect_identical(group_rows(data.frame(a = c("b", NA, "C")), "a"), list(3L, 1L, 2L))
  expect_identical(group_rows(table, NULL), list(1:30))
  expect_identical(match_rows(list(a = factor("y")), list(a = c("x", "y")), "a"), 2L)
})

test_that("rows are labelled", {
  expect_identical(label_rows(data.frame(a = "F", b = 4), c("a", "b")), "a = F, b = 4")
  expect_identical(label_rows(data.frame(a = 1:2), NULL), c("", ""))
})

test_that("accented labels in the native encoding are sorted and grouped", {
  skip_if_not(l10n_info()[["UTF-8"]])
  native <- rawToChar(charToRaw("\u00e9t\u00e9"))
  expect_identical(order_rows(list(c(native, "z", "a"))), 3:1)
  expect_identical(group_rows(data.frame(a = c(native, "z", native)), "a"), list(2L, c(1L, 3L)))
})
