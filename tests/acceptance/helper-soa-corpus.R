# A plain parse of the Society of Actuaries' files, and what each of them is. It shares no code with
# the package, and goes by the tables' numbers, which the package never does.

#' @param file String, an XTbML file.
#' @return Named list: its `name`, `description`, `content` and `comments`; and `blocks`, each with
#'   a `description`, the `axes` as declared, and `cells`: a `row`, a `column` and a `value`.
plain_xtbml <- function(file) {
  text <- readChar(file, file.size(file), useBytes = TRUE)
  # Each piece is a tag and the text that follows it.
  pieces <- strsplit(text, "<", fixed = TRUE, useBytes = TRUE)[[1]]
  Encoding(pieces) <- "UTF-8"
  texts <- function(pieces, tag) {
    found <- pieces[startsWith(pieces, paste0(tag, ">")) | startsWith(pieces, paste0(tag, " "))]
    found <- trimws(gsub("[\r\n]+", " ", sub("^[^>]*>", "", found, perl = TRUE), perl = TRUE))
    gsub("&amp;", "&", gsub("&lt;", "<", gsub("&gt;", ">", found)))
  }
  sections <- split(pieces, cumsum(startsWith(pieces, "Table>")))
  blocks <- lapply(unname(sections[-1]), function(pieces) {
    head <- pieces[seq_len(which(startsWith(pieces, "Values>")))]
    is_cell <- startsWith(pieces, "Y ")
    is_row <- startsWith(pieces, "Axis t=")
    label <- function(tags) as.numeric(sub('(?s)^\\w+ t="([^"]*)".*', "\\1", tags, perl = TRUE))
    inner <- label(pieces[is_cell])
    cells <- list2DF(list(
      row = if (any(is_row)) label(pieces[is_row])[cumsum(is_row)[is_cell]] else inner,
      column = if (any(is_row)) inner else inner * NA,
      value = as.numeric(sub("^[^>]*>", "", pieces[is_cell], perl = TRUE))
    ))
    fields <- c("AxisName", "MinScaleValue", "MaxScaleValue", "Increment")
    list(
      description = texts(head, "TableDescription"),
      axes = sapply(fields, texts, pieces = head, simplify = FALSE), cells = cells
    )
  })
  tags <- c(
    name = "TableName", description = "TableDescription", content = "ContentType",
    comments = "Comments"
  )
  c(lapply(tags, function(tag) c(texts(sections[[1]], tag), "")[1]), list(blocks = blocks))
}

#' @param plain Named list from `plain_xtbml()`.
#' @return Character vector, the lines of its export to CSV.
plain_export <- function(plain) {
  line <- function(...) paste0('"', gsub('"', '""', c(...)), '"', collapse = ",")
  blocks <- lapply(plain$blocks, function(block) {
    cells <- block$cells
    cells$column[is.na(cells$column)] <- 1
    text <- sub("NA", "", sprintf("%.15g", cells$value))
    values <- tapply(text, cells[c("row", "column")], c, default = "")
    keys <- sprintf("Row, Column (if applicable)->%s:", names(block$axes))
    c(
      "", "Table # ,1", line("Table Description:", block$description), "Scaling Factor:,0",
      mapply(line, keys, block$axes), "", toString(c("Row\\Column", colnames(values))),
      paste0(rownames(values), ",", apply(values, 1, paste, collapse = ","))
    )
  })
  c(
    line("Table Name:", plain$name), "Table Identity:,1", line("Content Type:", plain$content),
    line("Table Description:", plain$description), line("Comments:", plain$comments), unlist(blocks)
  )
}

soa_kinds <- list(
  costs = c(1460:1464, 1475:1477, 1483:1488, 2587:2596, 2836:2851, 2860:2861),
  factors = c(47:54, 2808:2809, 2835, 2855, 3139:3140),
  survivors = c(
    2718, 2745:2746, 2755:2756, 2759:2760, 2763:2764, 2817, 2827, 2829, 2831, 2914:2915
  ),
  survivors_in_pieces = 2921:2926,
  generations = 1577:1578,
  continuance = c(2807, 2810),
  abridged = c(2965:2990, 3029:3054, 23004:23027),
  select_in_pieces = c(357, 359, 754:755),
  select_for_a_year = c(811:812, 842:843, 851:852),
  # The CMI's "00" series is by entry age: by attained age, select rates would pass ultimate ones.
  ultimate_with_duration = c(2319:2330, 2332, 2360:2363, 2370:2373),
  attained_rows = 2360:2363,
  ultimate_by_entry = 3601:3604,
  padded = c(364, 366, 368:371, 2012:2013),
  ages_as_durations = c(1630, 2252:2254),
  quarters = c(1552:1554, 2034:2037),
  misnamed_steps = 2958,
  with_incidence = c(1481:1482, 1491),
  negative_scale = 1440:1443,
  exponential_scale = 2963:2964,
  scale_from_base = 2953,
  monthly = c(1473, 1489, 2530:2531),
  central_ages = c(1479, 1490, 1492:1493)
)

# The survivors that are misprinted: the file, the part, and the cell's row and column.
soa_misprints <- data.frame(
  id = c(2718, 2829, 2807, 2807, 2810), part = c(1, 1, 2, 2, 1),
  row = c(14, 9, 14, 17, 28), column = c(NA, NA, 42, 47, 72)
)

#' @param id Number, a table's.
#' @param ... Strings, names of `soa_kinds`.
#' @return Flag: it is of one of those kinds.
is_kind <- function(id, ...) {
  id %in% unlist(soa_kinds[c(...)])
}

#' @inheritParams is_kind
#' @inheritParams plain_export
#' @return String, what reading the whole file must come to.
corpus_outcome <- function(id, plain) {
  axes <- lapply(plain$blocks, function(block) sub("Duation", "Duration", block$axes$AxisName))
  select <- identical(axes, list(c("Age", "Duration"), "Age")) ||
    is_kind(id, "select_in_pieces", "select_for_a_year", "ultimate_with_duration")
  outcomes <- c(
    costs = is_kind(id, "costs"), factors = is_kind(id, "factors"), select = select,
    survivors = is_kind(id, "survivors", "survivors_in_pieces", "generations"),
    abridged = is_kind(id, "abridged"), parts = length(axes) > 1,
    scale = plain$content == "Projection Scale", rates = TRUE
  )
  names(which(outcomes))[1]
}

#' @inheritParams corpus_outcome
#' @param part Integer, the number of a block.
#' @return Data frame of its true axes and its `value`, with its `step` as an attribute.
corpus_cells <- function(id, plain, part) {
  block <- plain$blocks[[part]]
  cells <- block$cells
  row <- cells$row
  column <- cells$column
  first <- sub("s$", "", tolower(block$axes$AxisName[1]))
  step <- "year"
  axes <- if (is_kind(id, "generations")) {
    list(age = row, birth_year = column)
  } else if (is_kind(id, "scale_from_base")) {
    list(age = row, duration = column - 1)
  } else if (first %in% c("day", "week", "month", "year")) {
    step <- if (is_kind(id, "misnamed_steps")) c("month", "year")[part] else first
    if (is_kind(id, "quarters") && step == "month") step <- "quarter"
    duration <- if (step == "quarter") row / 3 else row - !is_kind(id, "continuance")
    list(entry_age = column, duration = duration)
  } else {
    corpus_axes(id, part, block)
  }
  structure(data.frame(axes, value = corpus_values(id, part, cells)), step = step)
}

#' @inheritParams corpus_cells
#' @param block Named list, one of the `blocks` from `plain_xtbml()`, by age or by duration.
#' @return Named list, the value of each cell on each axis.
corpus_axes <- function(id, part, block) {
  row <- block$cells$row
  column <- block$cells$column
  names <- block$axes$AxisName
  if (names[1] != "Age") {
    if (is_kind(id, "ages_as_durations")) list(age = row) else list(duration = row - 1)
  } else if (part == 1 && is_kind(id, "select_for_a_year") || part == 1 && id %in% 2371:2373) {
    list(entry_age = row, duration = 0)
  } else if (anyNA(column)) {
    list(age = row + 15 * is_kind(id, "ultimate_by_entry"))
  } else if (names[2] == "Year") {
    list(age = row, year = column)
  } else {
    duration <- column - !id %in% 1447:1458
    list(entry_age = row - duration * is_kind(id, "attained_rows"), duration = duration)
  }
}

#' @inheritParams corpus_cells
#' @param cells Data frame from `plain_xtbml()`.
#' @return Numeric vector, the true value of each; `NA` for one that is no part of the table.
corpus_values <- function(id, part, cells) {
  value <- cells$value
  misprints <- soa_misprints[soa_misprints$id == id & soa_misprints$part == part, ]
  at <- function(shift) {
    match(paste(misprints$row + shift, misprints$column), paste(cells$row, cells$column))
  }
  if (nrow(misprints)) value[at(0)] <- sqrt(value[at(-1)] * value[at(1)])
  if (is_kind(id, "padded")) value[value %in% 0] <- NA
  if (is_kind(id, "with_incidence") && part < 4) value[cells$row == c(3, 6, 12)[part]] <- NA
  if (is_kind(id, "attained_rows") && part == 1) value[cells$row - cells$column < 16] <- NA
  if (is_kind(id, "negative_scale")) -value else value
}

#' @inheritParams corpus_cells
#' @param parts Integer vector, the blocks that were read.
#' @return Flag: there must be a warning; otherwise there may be none.
must_warn <- function(id, plain, parts) {
  padding <- is_kind(id, "padded") &&
    any(vapply(plain$blocks[parts], function(block) 0 %in% block$cells$value, NA))
  always <- c(
    "continuance", "misnamed_steps", "negative_scale", "exponential_scale", "scale_from_base",
    "monthly"
  )
  any(
    padding, is_kind(id, always), id %in% c(soa_misprints$id, 1492:1493),
    is_kind(id, "abridged", "ultimate_by_entry") && 2 %in% parts,
    is_kind(id, "central_ages") && 1 %in% parts, is_kind(id, "with_incidence") && any(parts < 4)
  )
}
