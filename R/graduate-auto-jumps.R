# What the user asks of graduate() about jumps, and what they are told.

#' @param jumps Any value, the user's argument.
#' @param grid Named list from `stratum_grid()`.
#' @param shape Named list from `parse_shape()`.
#' @return Named list: the flag `search`; `shape`; and any declared `lines`, a named list of numeric
#'   vectors, or `cells`, a data frame.
#' @noRd
read_jumps <- function(jumps, grid, shape) {
  search <- is.null(jumps) || isTRUE(jumps)
  declared <- if (length(jumps) && !search && !isFALSE(jumps)) read_declared_jumps(jumps, grid)
  c(list(search = search, shape = shape), declared)
}

#' @inheritParams read_jumps
#' @return Named list of `lines` or of `cells`.
#' @noRd
read_declared_jumps <- function(jumps, grid) {
  axes <- names(grid$axes)
  known <- names(jump_coordinates(take_rows(grid_cells(grid$axes), 1L), grid$meta))
  if (is.numeric(jumps) && length(axes) == 1L) jumps <- stats::setNames(list(jumps), axes)
  named <- is.list(jumps) && rlang::is_named(jumps) && !anyDuplicated(names(jumps))
  if (!named || !all(names(jumps) %in% known)) {
    stop_argument(
      if (named) setdiff(names(jumps), known) else jumps,
      sprintf("NULL, FALSE, or a list named by %s", paste(known, collapse = " or ")),
      "jumps", sprintf("Write it as `list(%s = c(9, 10))`.", table_direction(grid$meta))
    )
  }
  for (name in names(jumps)) {
    check_number(jumps[[name]], whole = TRUE, size = NULL, arg = paste0("jumps$", name))
  }
  single <- is.data.frame(jumps) && length(axes) > 1L && all(axes %in% names(jumps))
  if (single) list(cells = jumps[axes]) else list(lines = jumps)
}

#' @param request Named list from `read_jumps()`.
#' @return List of `new_site()`s, one for each declared value or cell.
#' @noRd
declared_sites <- function(request) {
  cells <- request[["cells"]]
  c(
    unlist(Map(function(name, values) {
      lapply(unique(values), function(value) new_site("line", stats::setNames(value, name)))
    }, names(request$lines), request$lines, USE.NAMES = FALSE), recursive = FALSE),
    lapply(seq_len(NROW(cells)), function(row) new_site("cell", unlist(take_rows(cells, row))))
  )
}

#' A declared jump may be absent from some strata, but not from all
#'
#' @param fit A `lexi_fit`.
#' @param jumps Any value that `read_jumps()` takes.
#' @return `NULL`, invisibly.
#' @noRd
check_declared_jumps <- function(fit, jumps) {
  fitted <- unlist(lapply(fit$parts, `[[`, "jumps"), recursive = FALSE)
  lost <- Filter(function(site) {
    !any(vapply(fitted, function(kept) {
      identical(names(kept$from), names(site$from)) && site_covers(kept, as.list(site$from)) &&
        (kept$kind != "step" || has_bands(fit$experience) || all(kept$from == site$from))
    }, NA))
  }, declared_sites(read_jumps(jumps, fit$parts[[1L]]$grid, NULL)))
  if (length(lost)) {
    stop_lexi(c(
      "{.arg jumps} names {name_sites(lost)}, where {.arg x} has no exposure or no weight.",
      i = "Give values as they stand in {.arg x}. Durations count from 0: policy year 10 is 9."
    ), "argument")
  }
}

#' A shape holds for the whole fit, so only a declared jump may break it
#'
#' @param found Named list with `sites` and `cautions`.
#' @inheritParams declared_sites
#' @return `found` without the sites that the shape leaves no room for, and with a caution on them.
#' @noRd
within_shape <- function(found, request) {
  shape <- request$shape
  if (!request$search || !has_shape(shape)) {
    return(found)
  }
  breaks <- vapply(found$sites, function(site) {
    axes <- intersect(names(site$from), names(shape))
    inside <- all(unlist(Map(in_shape_range, site$from[axes], shape[axes])))
    signs <- Reduce(`+`, lapply(shape[if (length(axes)) axes else TRUE], `[[`, "signs"))
    agrees <- site$kind == "step" && length(axes) && all(signs == c(sign(site$estimate), 0))
    inside && (!length(axes) || has_shape(shape[axes])) && !agrees
  }, NA)
  if (any(breaks)) {
    found$cautions <- c(found$cautions, sprintf(paste(
      "The data show a jump at %s, which the shape leaves no room for. Declare it in `jumps` to",
      "keep it, or narrow `shape_range`."
    ), name_sites(found$sites[breaks])))
  }
  found$sites <- found$sites[!breaks]
  found
}

#' @param estimate Named list, a fit of `grid` with its `jumps`, if any.
#' @inheritParams declared_sites
#' @inheritParams read_jumps
#' @return `estimate`, whose parameters, notes and cautions speak of them.
#' @noRd
explain_jumps <- function(estimate, grid, request) {
  if (length(estimate[["suspects"]])) {
    estimate$notes <- c(estimate$notes, sprintf(paste(
      "The rates at %s may stand apart from the rest. The evidence is too weak to treat them so,",
      "but the intervals allow for it."
    ), name_sites(estimate$suspects)))
  }
  sites <- estimate[["jumps"]]
  if (!length(sites)) {
    return(estimate)
  }
  terms <- paste("jump at", vapply(sites, site_label, ""))
  field <- function(name) stats::setNames(vapply(sites, `[[`, 0, name), terms)
  estimate$parameters <- c(estimate$parameters, field("estimate"))
  estimate$parameter_se <- field("se")
  estimate$notes <- c(estimate$notes, sprintf(if (request$search) {
    "Jumps were found and kept at %s. Check that each has a real cause."
  } else {
    "The declared jumps were kept at %s."
  }, name_sites(sites)))
  wide <- Filter(function(site) site$kind != "step" && any(site$to > site$from), sites)
  estimate$cautions <- c(
    estimate[["cautions"]], if (request$search) displacement_caution(estimate, grid),
    if (length(wide)) {
      sprintf(paste(
        "The jump at %s is spread evenly over its band, where only the mean rate can be trusted.",
        "Use narrower bands, or a `reference` that has the jump."
      ), name_sites(wide))
    }
  )
  estimate
}
