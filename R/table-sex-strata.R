# The sexes of a table as a stratum: from a set of columns for each, or from a column of labels.

#' @param headers Character vector.
#' @return Named list of character vectors: the `sex` that each header is for, or `NA`; and the
#'   `rest` of it.
#' @noRd
header_sexes <- function(headers) {
  sex <- sex_of(headers)
  rest <- without_sex(headers)
  rest[!is.na(sex) & rest == headers] <- ""
  # Before or after the rest, as in "qx_m", "F qx" and "qxf".
  initials <- "([fmhwkt]|total)"
  affix <- sprintf("(?i)^%1$s[ _.-]+(?!x\\b)(.+)$|^(.+?)(?:[ _.(-]+|(?<=x))%1$s\\)?$", initials)
  open <- which(is.na(sex) & grepl(affix, headers, perl = TRUE))
  initial <- sex_of(sub(affix, "\\1\\4", headers[open], perl = TRUE))
  rest[open[!is.na(initial)]] <- sub(affix, "\\2\\3", headers[open[!is.na(initial)]], perl = TRUE)
  sex[open] <- initial
  # On the Continent a man is aged x and a woman y.
  as_x <- sub("^y$", "x", sub("([^a-z]*)y([^a-z]*)$", "\\1x\\2", tolower(headers)))
  symbol <- function(text) !is.na(named_column(text)) & nchar(bare_header(text)) <= 3L
  hers <- is.na(sex) & as_x != tolower(headers) & symbol(as_x)
  role <- standard_column(headers)
  his <- is.na(sex) & !hers & symbol(headers) & !role %in% table_axes
  if (any(role[hers] %in% intersect(role[his], names(measure_bounds)))) {
    his <- his | (bare_header(headers) == "x" & any(hers & as_x == "x"))
    hers <- hers & (as_x != "x" | any(his & bare_header(headers) == "x"))
    sex[his] <- "male"
    sex[hers] <- "female"
    rest[hers] <- chartr("yY", "xX", headers[hers])
  }
  list(sex = sex, rest = rest)
}

#' Put the columns of each sex under those of the other
#'
#' @param x Data frame whose headers give no scale.
#' @inheritParams as_rate_table.data.frame
#' @return Named list of `x` and `strata`, with a stratum more if the headers name both sexes.
#' @noRd
stack_sexes <- function(x, strata, measure) {
  if (all(names(x) %in% c(table_axes, names(measure_bounds), strata, ".place"))) {
    return(list(x = x, strata = strata))
  }
  read <- header_sexes(names(x))
  values <- vapply(x, function(column) is.numeric(column) || all(is.na(column)), NA)
  role <- standard_column(read$rest)
  sex <- replace(read$sex, names(x) %in% strata | (!values & is.na(role)), NA)
  across <- setdiff(strata, names(x))
  if (!has_sex_blocks(names(x), sex, role, across)) {
    return(list(x = x, strata = strata))
  }
  blocks <- split(seq_along(x), factor(sex, names(sex_words)), drop = TRUE)
  # The sexes may word one column differently.
  key <- ifelse(is.na(role) | duplicated(paste(sex, role)), tolower(read$rest), role)
  if (!any(key[blocks$both] %in% key[blocks$male])) blocks$both <- NULL
  keys <- unique(key[unlist(blocks)])
  common <- intersect(intersect(key[blocks$female], key[blocks$male]), names(measure_bounds))
  if (length(common)) keys <- setdiff(keys, setdiff(names(measure_bounds), common))
  check_sex_blocks(names(x), blocks, key)
  headers <- read$rest[unlist(blocks)][match(keys, key[unlist(blocks)])]
  own <- lapply(keys, function(name) {
    unlist(lapply(blocks, function(block) {
      as.vector(.subset(x, block[key[block] == name])[1L][[1L]]) %||% rep(NA, nrow(x))
    }), use.names = FALSE)
  })
  rows <- rep(seq_len(nrow(x)), length(blocks))
  shared <- is.na(sex) & vapply(x, is_labels, NA) & !names(x) %in% c("sex", ".place")
  stratum <- c(across, "sex")[1L]
  labels <- rep(names(blocks), each = nrow(x))
  places <- paste0((x[[".place"]] %||% paste("row", seq_len(nrow(x))))[rows], ", ", labels)
  filled <- Reduce(`|`, lapply(own[!keys %in% table_axes], Negate(is.na)))
  if (length(own) == 1L && !keys %in% names(measure_bounds) && !grepl("[0-9]", keys)) {
    headers <- sexed_measure(own[[1L]], labels, headers, measure)
  }
  stacked <- c(
    rlang::set_names(list(labels, places), c(stratum, ".place")),
    take_rows(.subset(x, shared), rows), stats::setNames(own, headers)
  )
  list(x = take_rows(stacked, filled), strata = union(strata, stratum))
}

#' @param headers,sex,role Character vectors: each header, its sex, and what its rest stands for.
#' @param across Character vector, the strata that are not columns.
#' @return Flag: the table is in the columns of the sexes, and the user does not ask for the headers
#'   themselves as labels.
#' @noRd
has_sex_blocks <- function(headers, sex, role, across) {
  read <- read_headers(headers)
  measures <- read$column %in% names(measure_bounds)
  named <- measures & read$rank == 1L
  unsexed <- is.na(sex) & (named | (measures & !any(role[!is.na(sex)] %in% names(measure_bounds))))
  several <- length(unique(stats::na.omit(role[!is.na(sex)]))) > 1L
  all(c("female", "male") %in% sex) && !any(unsexed) &&
    (!length(across) || any(named) || several)
}

#' @inheritParams has_sex_blocks
#' @param blocks Named list of integer vectors, the columns of each sex.
#' @param key Character vector, what each column holds.
#' @return `NULL`, invisibly, if no sex has the same column twice.
#' @noRd
check_sex_blocks <- function(headers, blocks, key) {
  twice <- unlist(lapply(blocks, function(block) block[duplicated(key[block])]))
  twice <- twice[key[twice] == "" | standard_column(headers[twice]) %in% names(measure_bounds)]
  if (length(twice)) {
    stop_lexi(c(
      "More than one column stands for {.val {headers[twice]}}.",
      i = "Keep one, or give each a name of its own."
    ), "column")
  }
}

#' @param values Numeric vector, the one column of each sex in turn.
#' @param labels Character vector, the sex of each.
#' @param header String, what their headers say besides.
#' @inheritParams stack_sexes
#' @return String, the header under which to read them.
#' @noRd
sexed_measure <- function(values, labels, header, measure) {
  if (!is.na(standard_column(header))) {
    return(header)
  }
  if (!is.null(measure)) {
    return(measure)
  }
  if (!grepl("^(|value|(mortality ?)?rates?|mortality|taux.*)$", plain_words(header))) {
    return(header)
  }
  lines <- lapply(split(values, labels), function(line) line[!is.na(line)])
  # Mortality ends higher than it mostly is, which a scale of improvement does not.
  rising <- vapply(lines, function(line) isTRUE(line[length(line)] >= stats::median(line)), NA)
  wide_measure(values, all(rising))
}

#' @param x Data frame with standard names.
#' @inheritParams as_rate_table.data.frame
#' @return Named list of `x` and `strata`, with the stratum `sex` if a column of sexes tells apart
#'   rows that are otherwise for one cell.
#' @noRd
with_sex_stratum <- function(x, strata, by) {
  unchanged <- list(x = x, strata = strata)
  keys <- intersect(names(x), c(if (is.character(by)) c(by, "age") else table_axes, strata))
  if (!length(keys) || "sex" %in% intersect(strata, names(x)) || !has_repeats(.subset(x, keys))) {
    return(unchanged)
  }
  free <- setdiff(names(Filter(is_labels, x)), c(keys, ".place"))
  headed <- free[standard_column(free) %in% "sex"]
  labels <- Filter(length, lapply(.subset(x, union(headed, free)), sex_labels))
  # Codes such as 1 and 2 stay as they are.
  labels <- c(labels, Filter(function(codes) length(unique(codes)) > 1L, .subset(x, headed)))
  if (!length(labels)) {
    return(unchanged)
  }
  x <- x[setdiff(names(x), c(names(labels)[1L], "sex"))]
  x$sex <- labels[[1L]]
  list(x = x, strata = union("sex", strata))
}

#' @param column Vector or factor.
#' @return Character vector from `sex_of()`, if it names several sexes, each in one way, and nothing
#'   else; otherwise `NULL`.
#' @noRd
sex_labels <- function(column) {
  distinct <- if (!is.numeric(column)) unique(as.character(column))
  if (!length(distinct) %in% 2:12) {
    return(NULL)
  }
  sex <- sex_of(distinct)
  ways <- length(unique(plain_words(distinct)))
  plain <- all(without_sex(distinct) %in% c("", distinct))
  if (plain && !anyNA(sex) && ways > 1L && ways == length(unique(sex))) {
    sex[match(as.character(column), distinct)]
  }
}
