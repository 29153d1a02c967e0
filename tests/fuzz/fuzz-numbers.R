# Damages numbers. The parser must agree with R on those that both read, read the same under either
# decimal mark once the marks are swapped, and read a packed column as it does strings. Codes
# that only look like numbers stay distinct.
source("tests/fuzz/common.R")

tokens <- c(
  "", ".", ",", " ", "'", "-", "+", "(", ")", "e", "E-", "e308", "e99999", "%", "$", "EUR", "0",
  "000", "9007199254740993", strrep("9", 400), "\u20ac", "\u202f", "\u2212", "NA", "US$", "CHF"
)

fuzz(function() {
  x <- rnorm(400) * 10^runif(400, -4, 12)
  text <- formatC(
    x, digits = pick(0:17), format = pick(c("f", "e", "g")), big.mark = pick(c("", ","))
  )
  damage_text(text, tokens)
}, function(input) {
  lexigrad:::parse_numbers_cpp(input, ".")
  text <- lexigrad:::clean_text(input)
  ours <- lexigrad:::parse_numbers_cpp(text, ".")
  plain <- grepl("^[-+]?([0-9]{1,30}([.][0-9]*)?|[.][0-9]+)([eE][-+]?[0-9]{1,2})?$", text)
  theirs <- as.numeric(text[plain])
  swapped <- chartr(".,", ",.", text)
  sound <- !is.na(ours) & !grepl("^0[0-9]+$|^[0-9]{16,}$|^[+]|^[0-9]+[eE][0-9]+$", text)
  currencies <- lexigrad:::currencies_cpp(text)
  alike <- sound & currencies %in% c("", pick(currencies))
  codes <- sample(unique(text[!is.na(ours)]), 5)
  codes <- unique(c(codes, paste0(codes[1], pick(c("0", "e0", "E00")))))
  typed <- lexigrad:::guess_column(list(values = codes), list(likely_decimal = "."))
  pack <- function(text) as.raw(unlist(lapply(text, function(x) c(charToRaw(x), as.raw(0)))))
  unpacked <- function(text) {
    lexigrad:::unpack_numbers_cpp(pack(text), length(text), ".", 2L)$numbers
  }
  stopifnot(
    is.finite(ours) | is.na(ours), abs(ours[plain] - theirs) <= 1e-15 * abs(theirs),
    identical(lexigrad:::parse_numbers_cpp(swapped, ","), ours),
    identical(unpacked(text[alike]), ours[alike]),
    length(setdiff(currencies[sound], "")) < 2 || is.null(unpacked(text[sound])),
    length(unique(typed)) >= length(unique(sub("[.,]00?$", "", codes))),
    vapply(setdiff(text[!sound], c("", "NA")), function(x) is.null(unpacked(x)), NA)
  )
})
