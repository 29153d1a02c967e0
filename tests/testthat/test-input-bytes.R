test_that("only a readable local file with content is taken", {
  expect_refusal(check_file(tempfile()), "file", "working directory")
  expect_refusal(check_file(tempdir()), "file")
  expect_refusal(check_file(file_of(raw())), "file", "is empty")
  expect_refusal(check_file(1), "argument", "file")
})

test_that("archives are told by content, read whole, and refused wherever they are cut", {
  content <- text_bytes(sprintf("%d,%d", 1:60, (1:60)^2))
  for (open in list(gzfile, bzfile, xzfile)) {
    path <- file_of(content, ".txt", open)
    expect_identical(read_bytes(path), content)
    stored <- bytes_of(path)
    for (size in c(6, 11, length(stored) %/% 2, length(stored) - c(9, 8, 4, 1))) {
      expect_refusal(read_bytes(file_of(stored[1:size])), "file", "truncated")
    }
  }
})

test_that("a gzip file may have several members, and no changed byte", {
  member <- bytes_of(file_of(strrep("abcdefg,", 9), open = gzfile))
  content <- text_bytes(rep(strrep("abcdefg,", 9), 2))
  expect_identical(read_bytes(file_of(c(member, member))), content)
  expect_refusal(read_bytes(file_of(c(member, head(member, -12)))), "file", "truncated")
  member[14] <- xor(member[14], as.raw(1))
  expect_refusal(read_bytes(file_of(member)), "file", "damaged")
})

test_that("the size limit holds before and after decompression", {
  content <- rep(as.raw(65), 5e4)
  packed <- file_of(content, open = gzfile)
  expect_refusal(read_bytes(file_of(content), 1e4), "limit", "0.01 MB")
  expect_refusal(read_bytes(packed, 1e4), "limit")
  expect_identical(read_bytes(packed, 1e6, keep = 100), content)
})
