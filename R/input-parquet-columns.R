# The columns of a Parquet file. nanoparquet decompresses and types them, but sees only a checked
# copy of what is wanted: src/core/parquet_copy.h says why.

# Earlier versions misplace the missing values of selected columns.
least_nanoparquet <- "0.5.2"

# In the order of the format's numbers, and whether nanoparquet has each.
parquet_codecs <- c(
  none = TRUE, Snappy = TRUE, gzip = TRUE, LZO = FALSE, Brotli = FALSE, LZ4 = FALSE, zstd = TRUE,
  LZ4 = FALSE, "an unknown method" = FALSE
)

#' @param file String from `check_file()`.
#' @return Named list: the `file`; for each node of its schema, the root first, its `name`, its
#'   `parent` and how it is stored; the `rows` of each row group; the `arrow_schema`, perhaps empty;
#'   and the nodes that are columns: `flat` ones, and `passed` lists, structs and maps.
#' @noRd
parquet_footer <- function(file) {
  need_package("nanoparquet", "read a Parquet file")
  if (package_version(getNamespaceVersion("nanoparquet")) < least_nanoparquet) {
    stop_lexi(c(
      "Version {least_nanoparquet} of {.pkg nanoparquet}, or later, is needed to read Parquet.",
      i = "Update it with {.code install.packages(\"nanoparquet\")}."
    ), "package")
  }
  footer <- in_parquet(file, parquet_footer_cpp(system_path(file)))
  top <- footer$parent == 1L
  check_file_width(file, sum(top))
  c(footer, list(
    file = file, flat = which(top & !footer$nested), passed = which(top & footer$nested)
  ))
}

#' @inheritParams parquet_footer
#' @param code Expression that calls the compiled reader.
#' @return The value of `code`, unless it is a `fault`.
#' @noRd
in_parquet <- function(file, code) {
  found <- reading_file(file, code)
  switch(found[["fault"]] %||% "none",
    none = found,
    damaged = stop_damaged(file),
    encrypted = stop_file(file, "is encrypted", "Export it again without encryption."),
    encoding = stop_file(
      file, "has values in an encoding that cannot be read",
      "Write it again with the default encodings of Arrow, Spark or DuckDB, or as CSV."
    ),
    zero = stop_file(file, "has text with a zero byte in it", "Remove those, and export it again."),
    limit = stop_file(
      file, sprintf("unpacks to more than the limit of %s", format_bytes(parquet_budget(file))),
      "Read it with open_portfolio() and a small `part_rows`, from row groups that are as small.",
      "limit"
    )
  )
}

#' @inheritParams parquet_footer
#' @return Number, the most bytes that one read of it may unpack.
#' @noRd
parquet_budget <- function(file) {
  min(max(1e8, 100 * file.size(file)), 10 * max_file_bytes)
}

#' @param footer Named list from `parquet_footer()`.
#' @param fields Integer vector, nodes of its schema.
#' @return `NULL`, invisibly, if their compression can be read.
#' @noRd
check_codecs <- function(footer, fields) {
  used <- intToBits(Reduce(bitwOr, footer$codecs[fields], 0L))[seq_along(parquet_codecs)] > 0
  lacking <- names(parquet_codecs)[used & !parquet_codecs]
  if (length(lacking)) {
    stop_file(
      footer$file, sprintf("is compressed with %s, which cannot be read", lacking[1L]),
      "Write it again with Snappy, zstd or gzip compression."
    )
  }
}

#' @inheritParams parquet_footer
#' @param fill Function that writes a Parquet file, through the function of bytes that it is given.
#' @param columns Integer vector of those to read, or `NULL` for all.
#' @param arrow Flag: give columns the types that Arrow noted.
#' @return List of the columns.
#' @noRd
read_scratch_parquet <- function(file, fill, columns = NULL, arrow = FALSE) {
  path <- tempfile(fileext = ".parquet")
  on.exit(unlink(path))
  write_scratch(file, path, fill)
  options <- nanoparquet::parquet_options(
    class = character(), read_int64_type = "double", use_arrow_metadata = arrow
  )
  # It warns where it cannot follow Arrow's notes, which the values do not depend on.
  as.list(suppressWarnings(nanoparquet::read_parquet(path, columns, options)))
}

#' @inheritParams parquet_footer
#' @return Function of the bytes of a Parquet file of one row, which gives its binary values.
#' @noRd
inflater <- function(file) {
  function(bytes) lapply(read_scratch_parquet(file, function(write) write(bytes)), .subset2, 1L)
}

#' @inheritParams check_codecs
#' @param groups Integer vector of row groups, from 1.
#' @param as_text Logical vector: give the field's numbers in digits.
#' @inheritParams read_scratch_parquet
#' @return Named list: the `columns`, and whether each is `coded` throughout by dictionaries.
#' @noRd
copy_columns <- function(footer, fields, groups, as_text, arrow) {
  file <- footer$file
  coded <- NULL
  fill <- function(write) {
    coded <<- in_parquet(file, parquet_copy_cpp(
      system_path(file), fields, as_text, groups, parquet_budget(file), inflater(file), write
    ))$coded
  }
  places <- match(fields, which(footer$parent == 1L))
  columns <- reading_file(file, read_scratch_parquet(file, fill, places, arrow))
  list(columns = columns, coded = coded)
}

#' @inheritParams copy_columns
#' @return Named list of columns. An integer or decimal of more than 15 whole digits makes its own
#'   text, as it would in a text file.
#' @noRd
parquet_columns <- function(footer, fields, groups) {
  if (!length(fields)) {
    return(list())
  }
  check_codecs(footer, fields)
  read <- copy_columns(footer, fields, groups, logical(length(fields)), TRUE)
  columns <- read$columns
  long <- vapply(seq_along(fields), function(k) may_be_rounded(columns[[k]], footer, fields[k]), NA)
  # nanoparquet takes the levels of a factor from dictionaries, and loses any other value.
  again <- long | (vapply(columns, is.factor, NA) & !read$coded)
  if (any(again)) {
    columns[again] <- copy_columns(footer, fields[again], groups, long[again], FALSE)$columns
    columns[long] <- lapply(columns[long], function(digits) {
      numbers <- as.double(digits)
      if (any(abs(numbers) >= 1e15, na.rm = TRUE)) digits else numbers
    })
  }
  # Many decimal places leave a whole number a hair from itself.
  scaled <- footer$scale[fields] > 0L & footer$decimal[fields] & !long
  columns[scaled] <- lapply(columns[scaled], function(x) {
    near <- which(abs(x - round(x)) < 2e-15 * abs(x))
    replace(x, near, round(x[near]))
  })
  # Unsigned integers of 32 bits come as signed doubles.
  narrow <- footer$type[fields] == 1L & footer$unsigned[fields]
  columns[narrow] <- lapply(columns[narrow], function(x) {
    if (any(x < 0, na.rm = TRUE)) x %% 2^32 else as.integer(x)
  })
  lapply(columns, with_infinities)
}

#' DuckDB and exports from PostgreSQL write `infinity` as the largest integer of the column's type
#'
#' @inheritParams may_be_rounded
#' @return `x`, with infinite dates or date-times for those.
#' @noRd
with_infinities <- function(x) {
  if (!inherits(x, c("Date", "POSIXct"))) {
    return(x)
  }
  ends <- if (inherits(x, "Date")) 2^31 else 2^63 / c(1e3, 1e6, 1e9)
  size <- abs(unclass(x))
  # Some programs stop a few hours short, to leave room for a time zone.
  far <- which(size > min(ends) * (1 - 1e-8))
  far <- far[rowSums(abs(outer(size[far], ends, "/") - 1) < 1e-8) > 0]
  if (!length(far)) {
    return(x)
  }
  values <- unclass(x)
  structure(replace(values, far, values[far] * Inf), class = class(x))
}

#' @param x Vector, a column as nanoparquet gives it.
#' @inheritParams check_codecs
#' @param field Integer, its node of the schema.
#' @return Flag: it may not be exactly the integers or decimals that the file has.
#' @noRd
may_be_rounded <- function(x, footer, field) {
  is_int64 <- footer$type[field] == 2L
  if (!is.double(x) || is.object(x) || !(is_int64 || footer$decimal[field])) {
    return(FALSE)
  }
  least <- min(x, 0, na.rm = TRUE)
  exact <- if (footer$scale[field] > 0L) 1e13 else 1e15
  # Unsigned integers from half their range on come as negative ones.
  max(x, -least, na.rm = TRUE) >= exact || (least < 0 && footer$unsigned[field])
}

#' @inheritParams check_codecs
#' @param path Character vector, the names that lead to a leaf of text; `NA` stands for any.
#' @return Named list of vectors, without the nulls: each `value`, its `row`, and its `item` among
#'   the leaf's values and nulls. They are empty if there is no such leaf.
#' @noRd
parquet_leaf <- function(footer, path) {
  field <- 1L
  for (name in path) field <- which(footer$parent %in% field & (is.na(name) | footer$name == name))
  if (length(field) != 1L || footer$type[field] != 6L) {
    return(list(value = character(), row = numeric(), item = numeric()))
  }
  check_codecs(footer, field)
  file <- footer$file
  in_parquet(file, parquet_text_cpp(system_path(file), field, parquet_budget(file), inflater(file)))
}
