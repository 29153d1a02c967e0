# The words and letters by which publishers name the sexes, as plain_words() writes them.

sex_words <- list(
  female = c(
    "females?|wom[ae]n|girls|femmes?|feminine?s?|weiblich|frauen|vrouw(?:en|elijk)?|mujer(?:es)?",
    "femenino|feminino|mulher(?:es)?|femmin[ae]|femminile|kvinn?(?:or|er|a|e)|kobiet[ay]|zeny",
    "zenske|naiset|femei|kadin|\u0436\u0435\u043d\u0449\u0438\u043d\u044b",
    "\u5973[\u6027\u5b50]?"
  ),
  male = c(
    "males?|men|boys|hommes?|masculin[eo]?s?|ma?e?nnlich|mae?nner|mann(?:en|elijk)|hombres?",
    "varon(?:es)?|home(?:m|ns)|maschi(?:o|le)?|uomini|maend|mend|menn|mezczyz(?:ni|na)|muzi",
    "moski|miehet|ferfi(?:ak)?|barbati|erkek|\u043c\u0443\u0436\u0447\u0438\u043d\u044b",
    "\u7537[\u6027\u5b50]?"
  ),
  both = c(
    "both[ _.]?sexes|unisexe?|(?:les )?deux sexes|beide geschlechter|ambos(?: os)? sexos",
    "all sexes|sexes combined|bada konen|\u043e\u0431\u0430 \u043f\u043e\u043b\u0430",
    "\u7537\u5973\u8a08?"
  )
)

# Within a longer text these are other words, as "donne" is in French.
lone_sex_words <- list(
  female = c("donne", "donna", "frau", "dones", "no", "nok", "fem", "fmle"),
  male = c("man", "mann", "uomo", "homes", "masc", "mle"),
  both = c(
    "both", "total", "totale", "totaal", "totalt", "all", "persons", "all persons", "people",
    "combined", "ensemble", "insgesamt", "zusammen", "gesamt", "ambos", "ogolem", "celkem",
    "yhteensa", "i alt", "btsx", "\u7dcf\u6570", "\u8a08"
  )
)

# Initials, the female first. "M" is a woman beside the Spanish "H". Beside "V" it is a man in Dutch
# and a woman in Spanish, so that pair is not read.
sex_initials <- list(c("f", "m"), c("f", "h"), c("w", "m"), c("k", "m"), c("m", "h"))

#' The sex that each label names
#'
#' A word counts anywhere in a label. An initial counts as a whole label, and only beside that of
#' the other sex, so give all the labels of a row or a column at once.
#'
#' @param text Character vector or factor.
#' @return Character vector of `"female"`, `"male"`, `"both"` or `NA`.
#' @noRd
sex_of <- function(text) {
  distinct <- unique(as.character(text))
  words <- plain_words(distinct)
  has <- lapply(sex_words, function(sex) grepl(whole_words(sex), words, perl = TRUE))
  sex <- rep(NA_character_, length(words))
  sex[has$female] <- "female"
  sex[has$male] <- "male"
  sex[has$both | (has$female & has$male)] <- "both"
  words <- gsub("^[[:punct:] ]+|[[:punct:] ]+$", "", words, perl = TRUE)
  # Hungarian "no" is a woman only beside a man.
  if (!any(has$male)) words[words == "no"] <- ""
  for (name in names(lone_sex_words)) sex[words %in% lone_sex_words[[name]]] <- name
  pairs <- Filter(function(pair) all(pair %in% words), sex_initials)
  if (length(pairs) == 1L) {
    initial <- match(words, c(pairs[[1L]], "t"))
    sex[!is.na(initial)] <- names(sex_words)[initial[!is.na(initial)]]
  }
  sex[match(as.character(text), distinct)]
}

#' @param text Character vector.
#' @return `text` without the words that name a sex, nor the punctuation that they leave at its
#'   ends; the rest keeps its case and accents.
#' @noRd
without_sex <- function(text) {
  text <- sound_utf8(text)
  pattern <- whole_words(unlist(sex_words[c("both", "female", "male")]))
  plain <- plain_characters(text)
  found <- grepl(pattern, plain, perl = TRUE)
  rest <- text[found]
  regmatches(rest, gregexpr(pattern, plain[found], perl = TRUE)) <- ""
  rest <- gsub("\\( *\\)|\\[ *\\]", "", rest)
  replace(text, found, gsub(" +", " ", gsub("^[-_.,;:/ ]+|[-_.,;:/ ]+$", "", rest)))
}
