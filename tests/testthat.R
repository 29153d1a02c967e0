library(testthat)
library(lexigrad)

test_check("lexigrad")
