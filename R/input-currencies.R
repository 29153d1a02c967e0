# What each sign may stand for.
currency_signs <- c(
  list(
    "$" = c("USD", "CAD", "AUD", "NZD", "HKD", "SGD", "MXN"), "US$" = "USD", "CA$" = "CAD",
    "C$" = "CAD", "AU$" = "AUD", "A$" = "AUD", "NZ$" = "NZD", "HK$" = "HKD", "S$" = "SGD",
    "R$" = "BRL"
  ),
  stats::setNames(
    list("EUR", "GBP", c("JPY", "CNY"), "INR"), c("\u20ac", "\u00a3", "\u00a5", "\u20b9")
  )
)

# The currencies that are divided into a thousand.
thousandth_currencies <- c("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND")

#' @param written Vector of currencies, as signs or codes; empty or `NA` where there is none.
#' @return Character vector in which one currency has one name, and none is `NA`.
#' @noRd
name_currencies <- function(written) {
  names <- toupper(clean_text(as.character(written)))
  names[tolower(names) %in% missing_words] <- NA
  # The signs that can mean only one currency come first, as the others go by them.
  for (sign in names(currency_signs)[order(lengths(currency_signs))]) {
    meant <- currency_signs[[sign]]
    if (length(meant) > 1L) meant <- intersect(meant, names)
    if (length(meant) == 1L) names[names %in% sign] <- meant
  }
  names
}

#' @inheritParams name_currencies
#' @return Character vector, the distinct currencies if there are several; otherwise `NULL`.
#' @noRd
mixed_currencies <- function(written) {
  written <- as.character(unique(written))
  names <- name_currencies(written)
  distinct <- written[!is.na(names) & !duplicated(names)]
  if (length(distinct) > 1L) sort(clean_text(distinct), method = "radix")
}

#' @param names Character vector, the names of columns.
#' @param amount String, that of the amounts; or `NA`.
#' @return String, the first that names a currency; `NULL` if none, or if `amount` states its own.
#' @noRd
currency_column <- function(names, amount) {
  # A first look costs little, and is all that most studies need.
  names <- names[grepl("(?i)curr|ccy|d.vis|mon|hrung|valuta", names, perl = TRUE, useBytes = TRUE)]
  if (is.na(amount) || !length(names)) {
    return(NULL)
  }
  has_word <- function(x, words) {
    x <- tolower(gsub("(?<=[a-z])(?=[A-Z])", " ", clean_text(x), perl = TRUE))
    grepl(sprintf("(?<![a-z])(%s)(?![a-z])", words), x, perl = TRUE)
  }
  words <- "currency(code)?|ccy|curr|devise|monnaie|w(ae|a|\u00e4)hrung|moneda|divisa|valuta"
  found <- names[has_word(names, words)]
  # "curr" is as often "current", and a currency has a rate and a date too.
  found <- found[!has_word(found, "rate|taux|date|amount|montant|curr[^a-z]+(?!cd|code)[a-z]+")]
  stated <- paste(c(tolower(unique(unlist(currency_signs))), "chf", "euros?"), collapse = "|")
  if (length(found) && !has_word(amount, stated)) found[1L]
}
