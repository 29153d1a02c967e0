# Headers and labels as plain words, so that one pattern serves however they were typed.

# Each letter with the code points that stand for it: Latin-1, then Latin Extended-A.
plain_letters <- local({
  codes <- list(
    a = c(0xe0:0xe5, 0x101, 0x103, 0x105), c = c(0xe7, 0x107, 0x10d), d = c(0x10f, 0x111),
    e = c(0xe6, 0xe8:0xeb, 0x113, 0x117, 0x119, 0x11b), g = 0x11f, i = c(0xec:0xef, 0x12b, 0x131),
    l = c(0x13e, 0x142), n = c(0xf1, 0x144, 0x148), o = c(0xf2:0xf6, 0xf8, 0x151), r = 0x159,
    s = c(0x15b, 0x15f, 0x161, 0x219), t = c(0x163, 0x165, 0x21b), y = 0xfd,
    u = c(0xf9:0xfc, 0x16b, 0x16f, 0x171), z = c(0x17a, 0x17c, 0x17e)
  )
  small <- unlist(codes, use.names = FALSE)
  letter <- rep(vapply(names(codes), utf8ToInt, 0L), lengths(codes))
  capital <- small - ifelse(small < 0x100, 32, 1)
  # Then Cyrillic capitals, the full-width forms of Japanese text, dashes and spaces.
  list(
    from = intToUtf8(c(
      small, capital, 0x41:0x5a, 0x410:0x42f, 0xff10:0xff19, 0xff08, 0xff09, 0xff0b, 0xff5e, 0x301c,
      0x2010:0x2014, 0x2212, 0xa0, 0x2009, 0x202f, 0x3000
    )),
    to = intToUtf8(c(
      letter, letter, 0x61:0x7a, 0x430:0x44f, 0x30:0x39, 0x28, 0x29, 0x2b, rep(0x7e, 2L),
      rep(0x2013, 6L), rep(0x20, 4L)
    ))
  )
})

#' @param text Character vector or factor, in any encoding.
#' @return Character vector in valid UTF-8, with `""` for `NA`.
#' @noRd
sound_utf8 <- function(text) {
  text <- as.character(text)
  # In the C locale, text that was read as UTF-8 is not marked so.
  bare <- Encoding(text) == "unknown" & validUTF8(text)
  Encoding(text[bare]) <- "UTF-8"
  broken <- !validUTF8(text) | Encoding(text) == "latin1"
  text[broken] <- iconv(text[broken], "latin1", "UTF-8")
  replace(text, is.na(text), "")
}

#' @param text Character vector from `sound_utf8()`.
#' @return Character vector in lower case and without accents, letter for letter.
#' @noRd
plain_characters <- function(text) {
  # The long table takes time to set up, and most headers do not need it.
  if (any(Encoding(text) == "UTF-8")) {
    chartr(plain_letters$from, plain_letters$to, text)
  } else {
    chartr("A-Z", "a-z", text)
  }
}

#' @inheritParams sound_utf8
#' @return Character vector in lower case, without accents, with single spaces and plain hyphens.
#' @noRd
plain_words <- function(text) {
  text <- plain_characters(sound_utf8(text))
  text <- gsub("\u2013", "-", gsub("[\u0300-\u036f\ufeff]", "", text, perl = TRUE), fixed = TRUE)
  trimws(gsub("\\s+", " ", text, perl = TRUE))
}

#' @param ... Character vectors, patterns for words.
#' @return String, a pattern for any of them with no letter on either side.
#' @noRd
whole_words <- function(...) {
  sprintf("(?<![a-z])(?:%s)(?![a-z])", paste(c(...), collapse = "|"))
}
