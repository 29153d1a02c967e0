#' Evaluate code under a seed and leave the user's random numbers as they were
#'
#' @param seed Whole number, or `NULL` to use and advance the user's stream.
#' @param code Expression.
#' @return The value of `code`.
#' @noRd
with_seed <- function(seed, code) {
  check_number(seed, -.Machine$integer.max, .Machine$integer.max, whole = TRUE, null = TRUE)
  if (is.null(seed)) {
    return(code)
  }
  keeping_seed({
    start_stream(seed)
    code
  })
}

#' @param seed Whole number.
#' @return `NULL`, invisibly. The generator is the same whatever the user has chosen.
#' @noRd
start_stream <- function(seed) {
  set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
}

#' @param code Expression.
#' @return The value of `code`, which leaves the user's random numbers as they were.
#' @noRd
keeping_seed <- function(code) {
  home <- globalenv()
  saved <- home[[".Random.seed"]]
  kinds <- if (is.null(saved)) RNGkind()
  on.exit(if (is.null(saved)) {
    suppressWarnings(RNGkind(kinds[1L], kinds[2L], kinds[3L]))
    rm(".Random.seed", envir = home)
  } else {
    home[[".Random.seed"]] <- saved
  })
  code
}
