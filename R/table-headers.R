# What a header stands for: by its name, by its actuarial symbol, or by what it says in words.

# Names for a table's columns, in lower case and without punctuation.
column_synonyms <- list(
  age = c("age", "x", "ages", "agex", "attainedage", "\u00e2ge"),
  entry_age = c("entryage", "issueage", "ageatentry", "selectage"),
  duration = "duration",
  year = c("year", "calendaryear", "ann\u00e9e", "annee"),
  birth_year = c("birthyear", "yearofbirth", "cohort", "generation", "g\u00e9n\u00e9ration", "yob"),
  q = c("q", "qx", "nqx"), mu = c("mu", "mux"), lx = "lx", improvement = "improvement",
  moves = "moves", mx = c("mx", "nmx"), px = c("px", "npx"), ex = "ex"
)

# The column that a letter stands for before "x". `other` is a function that is never read.
symbol_columns <- c(
  q = "q", Q = "q", mu = "mu", Mu = "mu", MU = "mu", l = "lx", L = "Lx", m = "mx", M = "mx",
  p = "px", P = "other", d = "dx", D = "other", T = "Tx", t = "Tx", e = "ex", E = "ex",
  a = "other", A = "other", N = "other", C = "other", R = "other", S = "other"
)

# What headers say, in the order in which it is tried: "years lived by survivors" is no `lx`.
described_columns <- list(
  other = "average (number of )?(person.?)?years lived",
  ex = c(
    "expectan|expectation of life|lifexp|lebenserwartung|esperan[cz]|speranza|levensverwacht",
    "medellivslangd|middellevetid|trwanie zycia|\u5e73\u5747\u4f59\u547d"
  ),
  Tx = "tot(al)?[a-z -]*(years|py) ?lived|years lived (above|after|beyond)|noch zu durchleb",
  Lx = c(
    "(years|py) ?lived|person.?years|stationary pop|durchlebte|annees vecues|anni vissuti",
    "anos vividos|poblacion estacionaria|\u5b9a\u5e38\u4eba\u53e3"
  ),
  px = c(
    "prob[a-z.]* ?(of |de |di )?(surviv|surv$|survie|superviv|sopravviv|sobreviv)",
    "survival prob|ue?berlebenswahrsch|overlevingskans|\u751f\u5b58\u7387"
  ),
  q = c(
    "prob[a-z.]* ?(of |de |di )?(dying|death|deces|muerte|morte|morir|fallec)",
    "(death|mortality) prob|quotients? (de mortalite|de deces)|^quotients?$|sterbewahrsch",
    "sterftekans|sterftequot|riesgo de muerte|dodsrisk|dodssann?syn|dodshyppig|kuolemanvaara",
    "prawdopodobienstwo zgonu|proportion dying|\u6b7b\u4ea1\u7387"
  ),
  mu = "force of mortality|force de mortalite|taux instantane|\u6b7b\u529b",
  mx = c(
    "central (death |mortality )?rate|death ?rate|taux central|sterbeziffer|sterberate",
    "tasa (central )?de mortalidad"
  ),
  lx = c(
    "survivors|(number|no\\.?) (of [a-z]+ )?(surviving|living|(left )?alive)|number of lives",
    "survivants|^survie\\b|ue?berlebende|supervivientes|sobrevivi?entes|sopravviventi|levenden",
    "kvarlevande|overlevende|dozywajacych|\u751f\u5b58\u6570"
  ),
  dx = c(
    "number ?(of [a-z]+ )?dying|^(number of )?deaths\\b|gestorbene|^deces\\b|defunciones|decessi",
    "overledenen|obitos|\u6b7b\u4ea1\u6570"
  )
)

# A header with one of these words is about a rate, and is not the rate.
derived_words <- c(
  "errors?|se|sd|std|ci|cv|lower|upper|low|high|lo|hi|lcl|ucl|min|max|margin|marge|confidence",
  "variance|var|log|ln|logit|ratio|change|diff(?:erence)?|delta|cumul[a-z]*|improvements?|flags?",
  "notes?|status|factors?|weights?|prospettiv[ae]|standardfehler|ecart|lifetime"
)

# What names an axis or the sex, once `filler_words` are out. The whole header must match.
described_keys <- c(
  entry_age = paste0(
    "(entry|issue|select(ion)?) ?age|age (entry|issue|selection|entree|souscription|adhesion)|",
    "eintrittsalter|edad entrada"
  ),
  age = paste0(
    "ages?|age ?(gro?u?p|class|band)(start)?|(lebens)?alter(sjahre?|sgruppen?|sklassen?)?|",
    "edad(es)?|eta|leeftijd|idades?|alder|wiek|vek|ika|eletkor|varsta|\u5e74\u9f62(\u968e\u7d1a)?|",
    "\u0432\u043e\u0437\u0440\u0430\u0441\u0442"
  ),
  duration = "dur|durations?|policy ?(year|duration)|duree|anciennete",
  birth_year = "birth (year|cohort)|(annee|year) (naissance|birth)|geburtsjahr(gang)?|jahrgang",
  year = "years?|time( period)?|periode?|ref date|jahr|ano|anno|jaar|periodo|perioden|rok|vuosi",
  sex = "sex[eo]?|gender|geschlecht|sesso|geslacht|kon|kjonn|plec|sukupuoli|\u6027\u5225"
)
filler_words <- c(
  "x|y|t|at|of|in|en|de|d|l|a|to|and|the|im|am|per|exacte?[aos]?|exaktes|completed?|revolue?s?",
  "attained|atteint|vollendetes|last|nearest|next|birthday|groupe?s?|grupos?|classe?|band|range",
  "interval|tranche|simples?|from|von|desde"
)

# "Age to" is where a band ends, but "Age x to x+1" is the band.
upper_bound_words <- "^to\\b|(?<!x )\\bto\\W*$"
age_unit_words <- "years?|yrs|ans|annees|jahren?|anos|anni|jaren|ar|\u6b73"

# A power of ten, as a header may give the scale of its rates.
scale_words <- paste0(
  "(^[xX]?|(?<![a-z])(per|pour|je|por|pro|na|x)[ _.]*|[*/(\u00d7] *)",
  "(10{1,2}[ ,.']?0(00)?(?![0-9])|10 ?\\^ ?[0-9])|\\b(mil|mille|thousand)\\b"
)

#' @param labels Character vector of headers.
#' @return Character vector, in lower case and without spaces or punctuation.
#' @noRd
bare_header <- function(labels) {
  if (!is.character(labels)) labels <- as.character(labels)
  labels[] <- chartr("\u00c2\u00c9", "\u00e2\u00e9", tolower(letters_and_digits(labels)))
  labels
}

#' @inheritParams bare_header
#' @return Character vector, with nothing else.
#' @noRd
letters_and_digits <- function(labels) {
  gsub("[^\\p{L}\\p{N}]", "", sound_utf8(labels), perl = TRUE)
}

#' @param labels Character vector of headers. Any sex or scale that they give is passed over.
#' @return Character vector, what each stands for: an axis; a measure; `"sex"`; or another function
#'   of a life table, `"ex"`, `"Lx"`, `"Tx"`, `"dx"` or `"other"`. Otherwise `NA`, as for the
#'   numbered headers of a wide table.
#' @noRd
standard_column <- function(labels) {
  read_headers(labels)$column
}

#' @inheritParams standard_column
#' @return Named list of vectors: the `column` of `standard_column()`, and the `rank` of the
#'   evidence: 1 for a name or a symbol, 2 for a description, 3 for a symbol among unknown words.
#' @noRd
read_headers <- function(labels) {
  distinct <- unique(as.character(labels))
  text <- sound_utf8(distinct)
  column <- named_column(text)
  # The woman's `qy` and `ly` are read beside the man's, or alone.
  hers <- column %in% symbol_columns & grepl("[yY][)]?$", text)
  rank <- ifelse(is.na(column), NA_integer_, ifelse(hers, 3L, 1L))
  open <- which(is.na(column) & nchar(text) <= 200L & grepl("[^-0-9.,+ ]", text, perl = TRUE))
  open <- open[text[open] != ".place"]
  if (length(open)) {
    worded <- worded_column(without_sex(text[open]))
    column[open] <- worded$column
    rank[open] <- worded$rank
  }
  row <- match(as.character(labels), distinct)
  list(column = column[row], rank = rank[row])
}

#' @param text Character vector of headers, in UTF-8.
#' @return Character vector, the column of each that is just a name or a symbol; otherwise `NA`.
#' @noRd
named_column <- function(text) {
  standard <- rep(names(column_synonyms), lengths(column_synonyms))
  named <- standard[match(bare_header(text), unlist(column_synonyms))]
  compact <- letters_and_digits(sub("[\u00b5\u03bc]", "mu", text))
  form <- "^[nN15]?(mu|Mu|MU|[A-Za-z])[o0]?([xXyY])(n|t|1|x[1n])?$"
  # In "q[x]+1" and "qx1" the number is a duration.
  symbol <- grepl(form, compact) & (!grepl("[xXyY]1$", compact) | grepl(",", text, fixed = TRUE))
  letter <- sub(form, "\\1", compact)
  # Where all is in capitals, a capital says nothing.
  letter <- ifelse(grepl("^[LPD][XY]$", compact), tolower(letter), letter)
  symbol <- symbol & letter %in% names(symbol_columns) & !tolower(compact) %in% common_words
  named[symbol] <- symbol_columns[letter[symbol]]
  # "1-qx" is not "1qx".
  minus <- which(grepl("^\\W*1 ?[-\u2013\u2212]", text, perl = TRUE) & !is.na(named))
  named[minus] <- c("px", "q", "other")[match(named[minus], c("q", "px"), 3L)]
  replace(named, compact == "mu", "mu")
}

# Words and codes that are spelt like symbols.
common_words <- c("my", "any", "ny", "toy", "dy", "ty", "py", "cy", "ay", "ry", "sy", "next", "ext")

#' @param text Character vector of headers that are no plain name, in UTF-8 and without a sex.
#' @return As `read_headers()`.
#' @noRd
worded_column <- function(text) {
  words <- header_words(text)
  # Neither a scale, nor "2nd order", nor "x+1", nor the mark of a footnote numbers a column.
  ordinal <- "\\b[0-9](\\.+|st|nd|rd|th|er|e) ?(?=ord)"
  unscaled <- gsub(paste0(scale_words, "|%|\u2030|", ordinal), " ", words, perl = TRUE)
  plain <- gsub("[xy][ .]*[+ .] *[15n]\\b|\\b[15](?=[a-z]\\(?x)|[[(]?[0-9][])]$", "x", unscaled,
    perl = TRUE
  )
  described <- rep(NA_character_, length(text))
  for (name in rev(names(described_columns))) {
    described[grepl(paste(described_columns[[name]], collapse = "|"), words, perl = TRUE)] <- name
  }
  units <- "(?i)\\b(per ?cent|per|pour|en|in|je|por)\\b|[%\u2030]"
  bare <- named_column(gsub(units, "", gsub(scale_words, "", text, perl = TRUE), perl = TRUE))
  symbol <- symbol_within(text)
  # "M(x)" and "Lx" are what their description says, and "Sx" may be survivors.
  column <- ifelse(is.na(described) | symbol %in% c("q", "mu", "lx", "mx"), symbol, described)
  rank <- ifelse(is.na(described), 3L, 2L)
  column[grepl(paste0("[0-9]|", whole_words(derived_words)), plain, perl = TRUE)] <- NA
  key <- described_key(words)
  plainly <- !is.na(bare) & !bare %in% table_axes
  column <- ifelse(plainly, bare, ifelse(is.na(key), column, key))
  list(column = column, rank = replace(replace(rank, plainly | !is.na(key), 2L), is.na(column), NA))
}

#' @inheritParams worded_column
#' @return Character vector, the column of the one symbol that each holds; otherwise `NA`.
#' @noRd
symbol_within <- function(text) {
  text <- gsub("[\u00b5\u03bc]", "mu", text)
  # "ex" is also a word, and "qxf" and "q_m" end in the initial of a sex.
  form <- paste0(
    "(?<![A-Za-z])(?![Ee]x[- _][A-Za-z])n?(?:mu|[qQlLmMpdTe])(?:[_.]?[xX]| ?\\([xX](?:,[^)]*)?\\))",
    "(?=[mfhwMFHW]?(?![A-Za-z]))|^(?:q|mu)(?=[ _.(]+[mfhwkMFHWK]\\)?$)"
  )
  found <- regmatches(text, gregexpr(form, text, perl = TRUE))
  one <- lengths(lapply(found, unique)) == 1L
  replace(rep(NA_character_, length(text)), one, named_column(vapply(found[one], `[`, "", 1L)))
}

#' @param words Character vector from `plain_words()`.
#' @return Character vector: the axis that each names, `"sex"`, `"other"` for the end of a band, or
#'   `NA`.
#' @noRd
described_key <- function(words) {
  squeeze <- function(text, out) {
    trimws(gsub(" +", " ", gsub(out, " ", text, perl = TRUE)))
  }
  upper <- grepl(upper_bound_words, words, perl = TRUE)
  words <- squeeze(gsub("x ?\\+ ?[1n]|[[(]?[0-9][])]$", "", words), "[[:punct:]\u2019]")
  words <- squeeze(words, whole_words(filler_words))
  ageless <- gsub(" (?=grp|start)", "", squeeze(words, whole_words(age_unit_words)), perl = TRUE)
  key <- rep(NA_character_, length(words))
  for (name in rev(names(described_keys))) {
    text <- if (name %in% c("age", "entry_age")) ageless else words
    key[grepl(sprintf("^(%s)$", described_keys[[name]]), text, perl = TRUE)] <- name
  }
  replace(key, upper & key %in% c("age", "entry_age", "duration"), "other")
}

#' @param text Character vector of headers.
#' @return Character vector from `plain_words()`, with words apart however they were joined.
#' @noRd
header_words <- function(text) {
  words <- plain_words(gsub("([a-z]{2})([A-Z][a-z])", "\\1 \\2", sound_utf8(text), perl = TRUE))
  gsub("(?<=[a-z])[_.]+(?=[a-z0-9])", " ", words, perl = TRUE)
}
