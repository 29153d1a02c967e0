# Checks the architecture of R/: a file uses only its own layer and earlier ones, and no files use
# each other in a circle.
layers <- c(
  "util", "input", "table", "portfolio", "experience", "fit", "graduate", "value", "report"
)
files <- list.files("R", sprintf("^(%s)-", paste(layers, collapse = "|")))

#' @param code A parsed top-level expression.
#' @return Character vector, the names that it takes from outside itself.
free_names <- function(code) {
  wrapped <- eval(call("function", NULL, code))
  suppressWarnings(codetools::findGlobals(wrapped))
}

#' @param file String, a file in R/.
#' @return Named list of character vectors: the names that it `defines` and those that it `uses`.
read_names <- function(file) {
  code <- as.list(parse(file.path("R", file)))
  assignments <- Filter(function(line) is.call(line) && identical(line[[1L]], quote(`<-`)), code)
  list(
    defines = vapply(assignments, function(line) as.character(line[[2L]]), ""),
    uses = unique(unlist(lapply(assignments, function(line) free_names(line[[3L]]))))
  )
}

found <- lapply(stats::setNames(nm = files), read_names)
shared <- function(from, to) if (from != to) intersect(found[[from]]$uses, found[[to]]$defines)
uses <- outer(files, files, Vectorize(function(from, to) length(shared(from, to)) > 0L))
reaches <- uses
for (k in seq_along(files)) reaches <- reaches | outer(reaches[, k], reaches[k, ], `&`)
rank <- match(sub("-.*", "", files), layers)

#' @param faulty Logical matrix, a row and a column per file.
#' @param label String, the kind of fault.
#' @return Integer, the number of faults, which are also listed.
list_faults <- function(faulty, label) {
  pairs <- which(faulty, arr.ind = TRUE)
  for (k in order(pairs[, 1L])) {
    pair <- files[pairs[k, ]]
    names <- toString(shared(pair[1], pair[2]))
    cat(sprintf("%s: %s uses %s (%s)\n", label, pair[1], pair[2], names))
  }
  nrow(pairs)
}

faults <- list_faults(uses & outer(rank, rank, `<`), "Later layer") +
  list_faults(uses & t(reaches), "Circle")
cat(sprintf("layers: %d faults in %d files\n", faults, length(files)))
quit(status = as.integer(faults > 0L))
