# Every value of every part of every file of the Society of Actuaries' table service.

archive <- shared_file("data", "published", "soa_tables.tar.xz")
skip_if_not(file.exists(archive), "the corpus is absent")
folder <- withr::local_tempdir()
utils::untar(archive, exdir = folder)
files <- dir(folder, "^t[0-9]+[.]xml$", recursive = TRUE, full.names = TRUE)
names(files) <- gsub("\\D", "", basename(files))

attempt <- function(file, ...) {
  warned <- FALSE
  result <- withCallingHandlers(
    tryCatch(read_rate_table(file, ...), lexigrad_error = identity),
    lexigrad_message = function(message) invokeRestart("muffleMessage"),
    lexigrad_warning = function(warning) {
      warned <<- TRUE
      invokeRestart("muffleWarning")
    }
  )
  list(result = result, warned = warned)
}

key <- function(cells, axes) Reduce(function(a, b) a * 1e4 + b, as.list(cells)[axes])
same <- function(x, y) length(x) == length(y) && isTRUE(all(abs(x - y) <= 1e-9 * abs(y) + 1e-14))
stack <- function(cells) do.call(rbind, cells)

# Each check returns whether the table holds these cells, and nothing else.
has_rates <- function(table, cells, axes) {
  rows <- match(key(cells, axes), key(table, axes))
  nrow(table) == nrow(cells) && same(table$q[rows], cells$value)
}

# Over each step from one given value to the next, the table keeps the survival.
has_survival <- function(table, cells, axes, survivors) {
  along <- intersect(c("duration", "age"), axes)
  axes <- c(setdiff(axes, along), along)
  cells <- cells[order(key(cells, axes)), ]
  from <- key(cells, axes)
  widths <- c(diff(from), Inf)
  kept <- widths < 1000 & cells$value > 0
  staying <- if (survivors) c(cells$value[-1], NA) / cells$value else 1 - cells$value
  rows <- match(rep(from[kept], widths[kept]) + sequence(widths[kept]) - 1, key(table, axes))
  forces <- rowsum(table$mu[rows], rep(seq_len(sum(kept)), widths[kept]))
  if (survivors) {
    starts <- table$lx[match(from[kept], key(table, axes))]
    if (nrow(table) != length(rows) || !same(starts, cells$value[kept])) {
      return(FALSE)
    }
  }
  same(exp(-c(forces)), staying[kept])
}

# Each entry age has its select rates, and then every ultimate one until a rate of 1.
has_select <- function(table, select, ultimate) {
  select <- select[order(select$entry_age, select$duration), ]
  ends <- select[!duplicated(select$entry_age, fromLast = TRUE) & select$value < 1, ]
  oldest <- min(ultimate$age[ultimate$value == 1], max(ultimate$age))
  years <- pmax(oldest - ends$entry_age - ends$duration, 0)
  later <- data.frame(
    entry_age = rep(ends$entry_age, years), duration = rep(ends$duration, years) + sequence(years)
  )
  later$value <- ultimate$value[match(later$entry_age + later$duration, ultimate$age)]
  has_rates(table, rbind(select, later), c("entry_age", "duration")) &&
    has_rates(ultimate_table(table), ultimate, "age")
}

is_right <- function(read, id, plain, parts) {
  table <- read$result
  blocks <- lapply(parts, corpus_cells, id = id, plain = plain)
  step <- attr(blocks[[1]], "step")
  blocks <- lapply(blocks, function(cells) cells[!is.na(cells$value), ])
  axes <- setdiff(names(blocks[[1]]), "value")
  if (!is_rate_table(table) || read$warned != must_warn(id, plain, parts)) {
    return(FALSE)
  }
  meta <- frame_meta(table)
  described <- c(
    setequal(meta$by, axes), duration_step(meta) == step,
    identical(meta$content, if (plain$content == "Projection Scale") "improvement")
  )
  last <- length(blocks)
  all(described) && if (last > 1 && "entry_age" %in% axes) {
    has_select(table, stack(blocks[-last]), blocks[[last]])
  } else if (is_kind(id, "survivors", "survivors_in_pieces", "generations", "continuance")) {
    has_survival(table, stack(blocks), axes, TRUE)
  } else if (is_kind(id, "abridged")) {
    closing <- if (2 %in% parts) data.frame(age = 81, value = 0) else data.frame(age = 5, value = 0)
    has_survival(table, rbind(stack(blocks), closing), axes, FALSE)
  } else {
    has_rates(table, blocks[[1]], axes)
  }
}

is_told <- function(read, pattern) {
  inherits(read$result, "lexigrad_error_file") && grepl(pattern, conditionMessage(read$result))
}

# The list names every part, by its own description.
lists_parts <- function(read, plain) {
  squeeze <- function(text) gsub("[\\s\u00a0]+", "", text, perl = TRUE)
  names <- squeeze(vapply(plain$blocks, `[[`, "", "description"))
  message <- squeeze(conditionMessage(read$result))
  items <- paste0(seq_along(names), ":", names)
  length(read$result$choices) == length(names) &&
    all(vapply(items, grepl, NA, message, fixed = TRUE))
}

judge <- function(id) {
  file <- files[[as.character(id)]]
  plain <- plain_xtbml(file)
  outcome <- corpus_outcome(id, plain)
  parts <- seq_along(plain$blocks)
  told <- outcome %in% c("costs", "factors")
  whole <- attempt(file)
  right <- if (told) {
    is_told(whole, outcome)
  } else if (outcome == "parts") {
    is_told(whole, "holds [0-9]+ tables") && lists_parts(whole, plain)
  } else {
    is_right(whole, id, plain, parts)
  }
  each <- vapply(if (length(parts) > 1) parts, function(part) {
    read <- attempt(file, part = part)
    if (told) is_told(read, outcome) else is_right(read, id, plain, part)
  }, NA)
  list(
    outcome = outcome, parts = length(each),
    wrong = c(if (!right) id, sprintf("%d, part %d", id, which(!each)))
  )
}

test_that("every file and every part is read rightly, or told as what it is", {
  results <- lapply(as.integer(names(files)), judge)
  field <- function(name) unlist(lapply(results, `[[`, name))
  expect_identical(field("wrong"), character())
  expect_identical(c(table(field("outcome"))), c(
    abridged = 76L, costs = 42L, factors = 14L, parts = 603L, rates = 1761L, scale = 57L,
    select = 436L, survivors = 23L
  ))
  expect_identical(sum(field("parts")), 2606L)
})

test_that("AM92 gives the values that are published with it", {
  table <- attempt(files[["2360"]])$result
  expect_equal(table$q[table$entry_age == 40][1:2], c(0.000788, 0.000962))
  staying <- cumprod(c(1, 1 - table$q[table$entry_age == 40]))
  expect_equal(staying[26], 0.895168, tolerance = 1e-6)
  expect_equal(sum(staying / 1.04^(seq_along(staying) - 1)), 20.009, tolerance = 2.5e-5)
  expect_true(is_closed(table))
})

test_that("the French generation table is the one that is published as CSV", {
  table <- attempt(files[["1578"]])$result
  other <- read_rate_table(shared_file("data", "tgh05.csv"))
  axes <- c("age", "birth_year")
  expect_equal(table$q, other$q[match(key(table, axes), key(other, axes))], tolerance = 1e-9)
})

test_that("every kind means the same as an export, and comes back whole once written", {
  ids <- c(vapply(soa_kinds, `[`, 0, 1), 2361, 2371, 1041, 1158, 1447, 2717, 3135, 3587, 34019)
  export <- withr::local_tempfile(fileext = ".csv")
  copy <- withr::local_tempfile(fileext = ".xml")
  for (file in files[as.character(ids)]) {
    plain <- plain_xtbml(file)
    writeLines(plain_export(plain), export, useBytes = TRUE)
    for (part in list(NULL, 1, length(plain$blocks))) {
      read <- attempt(file, part = part)
      other <- attempt(export, part = part)
      if (is_rate_table(read$result)) {
        expect_equal(other, read, tolerance = 1e-12, label = basename(file))
        write_rate_table(read$result, copy)
        expect_equal(read_rate_table(copy), read$result, tolerance = 1e-12, label = basename(file))
      } else {
        expect_identical(other$result$message, read$result$message, label = basename(file))
      }
    }
  }
})
