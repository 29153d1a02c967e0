# Where aligned text is cut. Each name lies within its column, so a cut lies between two names, at a
# place that is blank in the records too.

#' Keep the words of the lines that are laid out as most are, and not those of totals or notes
#'
#' @param words Named list from `find_words_cpp()`: the `line`, `from`, `to` and `text` of each.
#' @return The same, for fewer lines.
#' @noRd
typical_words <- function(words) {
  lines <- max(words$line, 1L)
  edges <- c(2L * words$from + 1L, 2L * words$to + 2L)
  usual <- tabulate(edges) > lines / 2
  shared <- tabulate(rep(words$line, 2L)[usual[edges]], lines)
  lapply(words, `[`, (shared >= stats::median(shared) * 0.4)[words$line])
}

#' @param words Named list from `find_words_cpp()`.
#' @param size Integer, a number of places.
#' @return Integer vector, how many words cover each place.
#' @noRd
word_cover <- function(words, size) {
  cumsum(tabulate(words$from + 1L, size) - tabulate(words$to + 1L, size))
}

#' @param marked Logical vector, a value for each place.
#' @param offset Integer, the places before the first.
#' @return Named list: the places before the start (`from`) and the end (`to`) of each marked run.
#' @noRd
marked_runs <- function(marked, offset = 0L) {
  steps <- diff(c(FALSE, marked, FALSE))
  list(from = offset + which(steps > 0L) - 1L, to = offset + which(steps < 0L) - 1L)
}

#' @param lines Character vector.
#' @return Integer, the one of `measures` by which their words line up best.
#' @noRd
best_measure <- function(lines) {
  if (all(nchar(lines) == nchar(lines, "bytes"))) {
    return(measures[["unknown"]])
  }
  agreement <- vapply(measures[1:3], function(measure) {
    words <- find_words_cpp(lines, measure)
    # Lines with as many accents agree by any measure, so only their differences count.
    extra <- (nchar(lines, "bytes") - nchar(lines))[words$line]
    edges <- c(2 * words$from + 1, 2 * words$to + 2)
    pairs <- function(x) sum(as.double(tabulate(match(x, x)))^2)
    pairs(edges) - pairs(edges + 2^25 * extra)
  }, 0)
  measures[[which.max(agreement)]]
}

#' Find the gaps between columns
#'
#' @param slots Named list: `from` and `to` of each word of the header or part of its rule; and for
#'   each space between two, `joined`: are they of one name (`NA` if that is not known)? Words
#'   also say if they start `small`.
#' @param words Named list from `typical_words()`, the records.
#' @return Named list: `from` and `to` of each gap, the slot that it comes `after`, and the `cover`
#'   of each place. Or, where a cut is in doubt, a list of the slot `after` which it is.
#' @noRd
find_gaps <- function(slots, words) {
  cover <- word_cover(words, max(slots$to, words$to) + 1L)
  lines <- length(unique(words$line))
  gaps <- leading_gap(slots, words, cover)
  for (k in which(!slots$joined %in% TRUE)) {
    between <- cover[(slots$to[k] + 1L):slots$from[k + 1L]]
    start <- max(gaps$to, 0L)
    # A value that ran over its column, in a line or two, does not close a gap.
    for (few in unique(c(0, (lines >= 5L) * ceiling(lines / 50)))) {
      runs <- marked_runs(between <= few, slots$to[k])
      run <- choose_run(runs, slots, k, cover * (cover > few), start, lines)
      if (length(run)) break
    }
    if (length(run)) {
      gaps <- Map(c, gaps, list(runs$from[run], runs$to[run], k))
    } else if (any(length(between) > 1L, !is.na(slots$joined[k]))) {
      return(list(after = k))
    }
  }
  last <- length(slots$to)
  filled <- any(cover[(max(gaps$to, 0L) + 1L):slots$to[last]] > 0L)
  if (filled && has_unnamed(cover[-seq_len(slots$to[last])], lines)) {
    return(list(after = last))
  }
  c(gaps, list(cover = cover))
}

#' @param cover Integer vector, of places beside a name.
#' @param lines Integer, the number of records.
#' @return Flag: most records have a value there, beyond a wide gap.
#' @noRd
has_unnamed <- function(cover, lines) {
  runs <- marked_runs(cover == 0L)
  wide <- runs$to[runs$to - runs$from > 1L]
  length(wide) > 0L && any(cover[-seq_len(wide[1L])] > lines / 2)
}

#' @inheritParams find_gaps
#' @param cover Integer vector from `word_cover()`.
#' @return Named list of gaps, as from `find_gaps()`: the one after row numbers that have no name.
#' @noRd
leading_gap <- function(slots, words, cover) {
  first <- !duplicated(words$line)
  from <- max(words$to[first], 0L)
  numbers <- words$text[first]
  counted <- length(numbers) && all(grepl("^[1-9][0-9]*$", numbers)) && from < slots$from[1L] &&
    !is.unsorted(as.double(numbers), strictly = TRUE) && !cover[from + 1L] &&
    any(cover[(from + 1L):slots$to[1L]] > 0L)
  if (!counted) {
    return(list(from = integer(), to = integer(), after = integer()))
  }
  list(from = from, to = min(from + which(cover[-seq_len(from)] > 0L) - 1L, slots$from), after = 0L)
}

#' Choose among the blank runs between two names
#'
#' There are several where values hold spaces, or are aligned otherwise than their names.
#'
#' @param runs Named list from `marked_runs()`.
#' @inheritParams leading_gap
#' @param k Integer, the slot on the left.
#' @param start Integer, the places before its column.
#' @inheritParams has_unnamed
#' @return Integer, the place among `runs` of the gap; empty if there is none, or it is in doubt.
#' @noRd
choose_run <- function(runs, slots, k, cover, start, lines) {
  last <- length(runs$from)
  if (last < 2L) {
    return(seq_len(last))
  }
  wide <- which(runs$to - runs$from > 1L | cover[runs$from] == 0L | cover[runs$to + 1L] == 0L)
  under <- function(k) cover[(slots$from[k] + 1L):slots$to[k]]
  flush <- function(under, beside) all(beside == 0L, under[1L] > 0L, under[1L] == max(under))
  starts <- flush(under(k + 1L), cover[slots$from[k + 1L]])
  bare <- all(under(k + 1L) == 0L)
  if (all(cover[(start + 1L):runs$from[1L]] == 0L)) {
    return(last[any(starts, bare, last %in% wide)])
  }
  ends <- flush(rev(under(k)), cover[slots$to[k] + 1L])
  solid <- function(runs_from, runs_to) any(cover[runs_from:runs_to] > lines / 2)
  if (length(wide) > 1L && solid(runs$to[wide[1L]], runs$from[max(wide)])) {
    # Values between two wide gaps are the next name's if it has none, or else have no name.
    return(wide[1L][all(bare, length(wide) == 2L)])
  }
  # Unless names are over the start of their values, those one space away may be the bare name's.
  if (all(bare, solid(runs$to[1L], runs$from[last]), !flush(under(k), cover[slots$from[k]]))) {
    return(1L[any(ends, 1L %in% wide)])
  }
  if (length(wide) == 1L) {
    return(wide)
  }
  # A name that is centred meets the edge of a word by chance.
  centred <- any(cover[pmax(slots$from, 1L)] > 0L & slots$from > 0L & cover[slots$to + 1L] > 0L)
  if (starts != ends && !centred) c(1L, last)[1L + starts] else run_beside_block(runs, cover)
}

#' Values that all have one length, as dates do, have no further word in only some records
#'
#' @inheritParams choose_run
#' @return Integer, the first or the last of `runs` if such values are beside it alone; or empty.
#' @noRd
run_beside_block <- function(runs, cover) {
  last <- length(runs$from)
  between <- max(cover[runs$to[1L]:runs$from[last] + 1L])
  even <- function(cover) {
    block <- cover[seq_len(match(0L, c(cover, 0L)) - 1L)]
    length(block) > 0L && all(block == block[1L]) && block[1L] > between
  }
  sides <- c(even(rev(cover[seq_len(runs$from[1L])])), even(cover[-seq_len(runs$to[last])]))
  c(1L, last)[sides & sum(sides) == 1L]
}

#' Join to its neighbour each word of a name that reaches beyond its values
#'
#' Such a word looks like an empty column. It is one, if names are seen to stand one space apart
#' and none is known to have two words.
#'
#' @param gaps Named list from `find_gaps()`.
#' @inheritParams find_gaps
#' @return `gaps`, perhaps fewer.
#' @noRd
join_overhangs <- function(gaps, slots) {
  filled <- diff(cumsum(c(0, gaps$cover))[c(0L, gaps$to, length(gaps$cover)) + 1L]) > 0
  after <- replace(gaps$after, gaps$after == 0L, NA)
  close <- (slots$from[after + 1L] - slots$to[after]) %in% 1L
  inner <- filled[-1L] & filled[-length(filled)]
  if (any(close & inner) && !any(slots$joined, na.rm = TRUE)) {
    return(gaps)
  }
  open <- c(FALSE, close & is.na(slots$joined[after]), FALSE)
  empty <- which(!filled)
  # "Sum" starts a name if "assured" follows it.
  small <- c(FALSE, slots$small[after + 1L] %in% TRUE, FALSE)
  starts <- open[empty + 1L] & small[empty + 1L] & !small[empty]
  dropped <- ifelse(open[empty] & !starts, empty - 1L, ifelse(open[empty + 1L], empty, 0L))
  lapply(gaps[c("from", "to", "after")], function(x) x[!seq_along(x) %in% dropped])
}
