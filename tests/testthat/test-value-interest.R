test_that("a curve is of spot rates, with a constant forward rate between maturities", {
  curve <- as_interest(c(0.01, 0.03))
  expect_equal(
    discount(curve, c(0, 0.5, 1, 1.5, 2, 3)),
    c(1, 1.01^-0.5, 1 / 1.01, sqrt(1.01^-1 * 1.03^-2), 1.03^-2, 1.03^-3)
  )
  framed <- as_interest(data.frame(maturity = c(10, 0.5), rate = c(0.02, -0.01)))
  expect_equal(discount(framed, c(0.5, 10)), c(0.99^-0.5, 1.02^-10))
  expect_equal(interest_phrase(framed), "spot rates from -1% to 2%")
  expect_equal(interest_phrase(as_interest(0.025)), "2.5% a year")
})

test_that("a curve that ends too soon gets a warning, and one rate never does", {
  expect_warning(life_annuity(three_ages(), 60:61, c(0.01, 0.02)), "ends at 2 years")
  expect_silent(life_annuity(three_ages(), 60, c(0.01, 0.02), term = 2))
  expect_silent(life_annuity(three_ages(), 60, 0.02))
})

test_that("percentages and other slips are refused", {
  for (bad in list(3, 1, -1, NA_real_, "0.03", numeric(), NULL)) {
    expect_refusal(as_interest(bad), "argument", "0.03")
  }
  expect_refusal(life_annuity(three_ages(), 60), "argument", "`interest` is missing")
  expect_refusal(as_interest(data.frame(term = 1, rate = 0.1)), "column", "maturity")
  expect_refusal(as_interest(data.frame(maturity = c(1, 1), rate = 0.1)), "argument", "distinct")
  expect_refusal(as_interest(data.frame(maturity = 0:1, rate = 0.1)), "argument", "above 0")
})
