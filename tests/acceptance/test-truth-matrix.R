# Every stage on every kind of study: right, or told for a declared reason. A failure gives a call
# to run again, as in `judge("A/E", truth_study(scenario(axes = "age year")))`.

truth_matrix <- once(run_matrix)

for (name in names(truth_stages)) {
  test_that(paste(name, "agrees with the truth, or is told"), {
    cells <- truth_matrix()[truth_matrix()$stage == name, ]
    faults <- cells[!cells$outcome %in% c("agrees", "told"), ]
    expect(
      nrow(cells) && !nrow(faults),
      c(
        sprintf("%d of %d scenarios are at fault.", nrow(faults), nrow(cells)),
        sprintf("%s is %s: %s", faults$call, faults$outcome, faults$detail)
      )
    )
  })
}

test_that("every excuse is needed", {
  expect_setequal(truth_matrix()$detail[truth_matrix()$outcome == "told"], names(may_be_told))
})

test_that("every stage gives answers, but for the one that is there to be refused", {
  answering <- truth_matrix()$stage[truth_matrix()$outcome == "agrees"]
  expect_setequal(c(answering, "look-up on another age basis"), names(truth_stages))
})
