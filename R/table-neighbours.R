# nolint start: object_name_linter. lintr knows only the generics of the file that it reads.

#' Exchange life tables with other packages
#'
#' `as_rate_table()` takes the tables of three packages, and `export_table()` makes them.
#'
#' * **survival**: a `ratetable` of daily hazards, such as `survexp.us`. Its dimensions of age and
#'   of calendar time become axes, and its factors strata. A rate holds until the next cut point,
#'   which must be a whole year. Tables by age, or by age and year, can be exported; survival
#'   carries their first and last rates on beyond them. A cell where `q` is 1 has no finite hazard,
#'   and is given that of `q = 1 - 1e-12`. Policy ages are converted to exact ones, with a message.
#' * **lifecontingencies**: a `lifetable` or an `actuarialtable`. That package ends every life at
#'   the last age, so a table comes in closed, and must be closed to go out.
#' * **MortalityTables**: any `mortalityTable`, with its loading and trend, for the generations in
#'   `birth_year` or the calendar years in `year`; a table that does not vary with them needs
#'   neither. A table by age goes out as a `mortalityTable.period`.
#'
#' The last two hold one line of rates by age. Pick it in `...` from a table with strata,
#' generations or entry ages. An open last age is written out until no life is left. They do not
#' record an age basis or policy ages, which a message then points out.
#'
#' @param table A rate table.
#' @param to String: `"survival"`, `"lifecontingencies"` or `"MortalityTables"`.
#' @param x A table of one of these packages.
#' @param birth_year,year Vector of whole numbers, or `NULL`. Give at most one.
#' @param ... For `export_table()`, the `birth_year` or `entry_age` and the strata of one line, by
#'   name. For `as_rate_table()`, its `age_basis`, `attained_age` and `name`.
#' @return `export_table()` returns the other package's object, `as_rate_table()` a rate table.
#' @concept life table
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' us <- as_rate_table(survival::survexp.us, name = "United States")
#' us
#' survival::is.ratetable(export_table(subset(us, year >= 2000), "survival"))
#' @export
export_table <- function(table, to, ...) {
  check_rate_table(table)
  to <- check_choice(to, c("survival", "lifecontingencies", "MortalityTables"))
  if (to == "survival") {
    check_dots_empty(...)
    return(to_ratetable(table))
  }
  line <- single_line(table, list(...))
  if (to == "lifecontingencies") check_path_covers(line, Inf)
  need_package(to, "make its tables")
  tell_ages_lost(frame_meta(table), to)
  name <- frame_meta(table)[["name"]] %||% "lexigrad table"
  ages <- as.numeric(line$start + seq_along(line$mu) - 1L)
  if (to == "MortalityTables") {
    MortalityTables::mortalityTable.period(name = name, ages = ages, deathProbs = -expm1(-line$mu))
  } else {
    lx <- 1e5 * exp(-cumsum(c(0, line$mu[-length(ages)])))
    class <- methods::getClass("lifetable", where = asNamespace(to))
    methods::new(class, x = ages, lx = lx, name = name)
  }
}

#' @param meta Named list that describes a table.
#' @param to String, a package whose tables have plain ages.
#' @return `NULL`, invisibly, after a message if the table's are not exact ages last birthday.
#' @noRd
tell_ages_lost <- function(meta, to) {
  if (age_basis_of(meta) != "last" || attained_age_of(meta) != "exact") {
    inform_lexi(c(
      "The rates go out as they are, but {.pkg {to}} does not record what their ages mean.",
      i = 'To bring them back, give {.code age_basis = "{age_basis_of(meta)}"} and
           {.code attained_age = "{attained_age_of(meta)}"}.'
    ), "attained_age")
  }
}

#' @param table A `lexi_table`.
#' @param life Named list of single values that pick a line.
#' @return Named list, an element of `table_paths()` with its `start`, the line's first age.
#' @noRd
single_line <- function(table, life) {
  meta <- frame_meta(table)
  axis <- age_axis(table)
  if (duration_step(meta) != "year" && "duration" %in% meta$by || any(lengths(life) != 1L)) {
    stop_argument(life, "single values that pick one line of a yearly table", "...")
  }
  keys <- intersect(names(life), names(table))
  rows <- if (length(keys)) !is.na(match_rows(table, life, keys)) else rep(TRUE, nrow(table))
  if ("year" %in% meta$by && !is.null(life[["birth_year"]])) {
    rows <- rows & table$year - table[[axis]] == life$birth_year
  }
  if (axis == "entry_age") check_number(life[["entry_age"]], 0, whole = TRUE, arg = "entry_age")
  if (!any(rows)) stop_outside(new_frame(life), names(life), "table")
  life[[axis]] <- min(table[[axis]][rows])
  path <- unroll_path(table_paths(table, life)[[1L]])
  if (!path$closed && length(path$mu) < length(unique(table[[table_direction(meta)]][rows]))) {
    stop_lexi(c(
      "The line stops at age {life[[axis]] + length(path$mu) - 1}, short of the table's end.",
      i = "Fill its gaps; on a table by year, pick a {.arg birth_year}."
    ), "range")
  }
  c(path, list(start = life[[axis]]))
}

#' @rdname export_table
#' @export
as_rate_table.lifetable <- function(x, ...) {
  survivors <- data.frame(age = c(x@x, max(x@x) + 1), lx = c(x@lx, 0))
  from_neighbour(survivors, x@name, ...)
}

#' @param data Data frame of rates.
#' @param own_name Character vector, what the other package calls the table.
#' @param name,... As in `as_rate_table()`.
#' @return A `lexi_table`.
#' @noRd
from_neighbour <- function(data, own_name, name = NULL, ...) {
  as_rate_table(data, name = name %||% if (isTRUE(nzchar(own_name))) own_name, ...)
}

#' @rdname export_table
#' @export
as_rate_table.mortalityTable <- function(x, birth_year = NULL, year = NULL, ...) {
  need_package("MortalityTables", "read its tables")
  check_number(birth_year, 1000, 3000, whole = TRUE, null = TRUE, size = NULL)
  check_number(year, 1000, 3000, whole = TRUE, null = TRUE, size = NULL)
  ages <- MortalityTables::ages(x)
  generation <- function(born) MortalityTables::deathProbabilities(x, YOB = born, ages = ages)
  period <- function(now) MortalityTables::periodDeathProbabilities(x, Period = now, ages = ages)
  given <- Filter(length, list(birth_year = birth_year, year = year))
  fixed <- function() identical(generation(1940), generation(1975))
  if (length(given) > 1L || !length(given) && !fixed()) {
    stop_lexi(c(
      "Give one of {.arg birth_year} and {.arg year}.",
      i = "They say which generations or periods to take from a table that varies with them."
    ), "argument")
  }
  values <- unlist(given, use.names = FALSE) %||% 1975
  rates <- lapply(values, if (is.null(year)) generation else period)
  data <- data.frame(age = ages, q = pmin(unlist(rates, use.names = FALSE), 1))
  data[names(given)] <- list(rep(values, each = length(ages)))[seq_along(given)]
  from_neighbour(data[!is.na(data$q), ], x@name, ...)
}

#' @rdname export_table
#' @export
as_rate_table.ratetable <- function(x, ...) {
  dimensions <- names(dimnames(x)) %||% attr(x, "dimid")
  kinds <- c("stratum", "age", "year", "year")[attr(x, "type")]
  if (length(kinds) != length(dim(x)) || anyNA(kinds) || anyDuplicated(kinds[kinds != "stratum"])) {
    stop_argument(x, "a ratetable with a `type`, and at most one age and one date", "x")
  }
  margins <- Map(ratetable_margin, kinds, dimnames(x), attr(x, "cutpoints"))
  names(margins) <- ifelse(kinds == "stratum", dimensions, kinds)
  data <- expand.grid(lapply(margins, `[[`, "values"), KEEP.OUT.ATTRS = FALSE)
  daily <- unclass(x)[as.matrix(expand.grid(lapply(margins, `[[`, "index")))]
  data$mu <- as.numeric(daily) * periods_per_year[["day"]]
  by <- intersect(c("age", "year"), kinds)
  as_rate_table(data[!is.na(daily), ], by = by, strata = dimensions[kinds == "stratum"], ...)
}

#' @param kind String: `"stratum"`, `"age"` or `"year"`.
#' @param labels Character vector, the names along one dimension of a ratetable.
#' @param cuts Numeric vector of days, or vector of dates; `NULL` for a stratum.
#' @return Named list: the `values` of that column of a table, and the `index` of each.
#' @noRd
ratetable_margin <- function(kind, labels, cuts) {
  if (kind == "stratum") {
    return(list(values = factor(labels, labels), index = seq_along(labels)))
  }
  years <- if (kind == "age") {
    cuts / periods_per_year[["day"]]
  } else {
    # Dates with no class, or with the class "date", count days from 1960.
    dated <- inherits(cuts, c("Date", "POSIXt"))
    date <- as.POSIXlt(if (dated) cuts else as.Date(as.numeric(cuts), origin = "1960-01-01"))
    1900 + date$year + date$yday / 365
  }
  if (any(abs(years - round(years)) > 0.1) || anyDuplicated(round(years))) {
    stop_argument(years, "cut at whole years", kind)
  }
  values <- seq(round(years[1L]), round(years[length(years)]))
  list(values = values, index = findInterval(values, round(years)))
}

#' @param table A `lexi_table`.
#' @return A `ratetable` of the survival package.
#' @noRd
to_ratetable <- function(table) {
  meta <- frame_meta(table)
  if (!setequal(setdiff(meta$by, "year"), "age") || age_basis_of(meta) != "last") {
    stop_lexi(c(
      "{.arg table} is {axes_phrase(meta)}, at the {age_basis_of(meta)} birthday.",
      i = "A ratetable is by age, or by age and year, at the last birthday."
    ), "units")
  }
  columns <- c("age", meta$strata, setdiff(meta$by, "age"))
  is_axis <- columns %in% meta$by
  margins <- lapply(.subset(table, columns), unique)
  margins[is_axis] <- lapply(margins[is_axis], function(x) seq(min(x), max(x)))
  mu <- exact_age_force(table, expand.grid(margins, stringsAsFactors = FALSE))
  cuts <- lapply(columns, function(column) {
    if (column == "age") {
      margins$age * periods_per_year[["day"]]
    } else if (column %in% meta$by) {
      as.Date(sprintf("%04d-01-01", margins$year))
    }
  })
  daily <- replace(mu, mu == Inf, -log(1e-12)) / periods_per_year[["day"]]
  structure(
    array(daily, unname(lengths(margins)), lapply(margins, as.character)),
    type = 1 + is_axis + (is_axis & columns == "year"), cutpoints = cuts, class = "ratetable"
  )
}

#' @param table A `lexi_table`.
#' @param cells Data frame of its strata and axes.
#' @return Numeric vector, its force at these exact ages, with a message if they are not its own.
#' @noRd
exact_age_force <- function(table, cells) {
  meta <- frame_meta(table)
  own <- table_force(table, cells, meta, "table")
  if (attained_age_of(meta) == "exact") {
    return(own)
  }
  inform_lexi(c(
    "The table's policy ages are turned into exact ones, which are half a year younger.",
    i = 'To export its rates as they are, first give {.fn as_rate_table}
         {.code attained_age = "exact"}.'
  ), "attained_age")
  exact <- known_force(table, cells, redescribe(meta, attained_age = "exact"), "table")
  ifelse(is.na(exact), own, exact)
}

# nolint end
