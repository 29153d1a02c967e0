# Objects and files of every format version, written by tools/stored.R.
versions <- list.dirs(test_path("stored"), recursive = FALSE)

test_that("the current format has stored objects", {
  expect_true(format_version %in% basename(versions))
})

for (folder in versions) {
  stored <- readRDS(file.path(folder, "objects.rds"))

  test_that(paste("objects of format", basename(folder), "print and give their answers"), {
    for (name in names(stored$objects)) {
      object <- stored$objects[[name]]
      expect_output(print(object))
      answers <- stored_answers(object)
      for (question in names(stored$answers[[name]])) {
        then <- stored$answers[[name]][[question]]
        expect_equal(answers[[question]][names(then)], then, tolerance = 1e-5, label = name)
      }
    }
  })

  test_that(paste("fits of format", basename(folder), "can be validated and fitted again"), {
    for (fit in Filter(function(x) inherits(x, "lexi_fit"), stored$objects)) {
      expect_s3_class(validate_fit(fit), "lexi_validation")
      again <- withr::with_seed(1, without_cautions(refit(fit, fit$experience)))
      expect_equal(fitted(again), fitted(fit), tolerance = 0.02)
    }
  })

  for (file in list.files(folder, "[.](csv|xlsx|xml)$", full.names = TRUE)) {
    test_that(paste(basename(file), "of format", basename(folder), "reads whole"), {
      for (reader in switch(tools::file_ext(file), xml = "xml2", xlsx = "readxl")) {
        skip_if_not_installed(reader)
      }
      then <- stored$objects[[tools::file_path_sans_ext(basename(file))]]
      table <- read_rate_table(file)
      expect_equal(lapply(table, as.vector), lapply(then, as.vector))
      expect_equal(cell_description(frame_meta(table)), cell_description(frame_meta(then)))
    })
  }
}
