#' Working on many cores or machines
#'
#' Work runs in your session unless you set a [future::plan()]. Its workers are then sent the parts
#' of an [open_portfolio()], the strata of a graduation, and the refits of [estimation_risk()] and
#' [compare_graduations()]. Sending work takes about a tenth of a second, so it pays only when the
#' work takes longer.
#'
#' Results, warnings and random numbers are the same under every plan: each task has a seed of its
#' own, drawn from your session's stream, and the results are put together in their order.
#'
#' A task that fails on a worker, or whose worker is lost, is done again in your session. If it
#' fails there too, the error names the part or the stratum; if not, one message says what
#' happened. Nothing is left out or counted twice.
#'
#' Workers need the same version of lexigrad, and must see files under the same paths. Each uses
#' one thread, unless you have set `options(lexigrad.threads)`.
#'
#' A forked process, as in [parallel::mclapply()] or a multicore future, always uses one thread and
#' no workers: its parent's threads do not survive the fork, and its parent's workers are not its
#' own.
#'
#' @seealso `vignette("large-studies")`
#' @examplesIf rlang::is_installed("future")
#' cells <- exposure(simulate_portfolio(20000, seed = 1), "death", strata = "sex")
#' # With future::plan("multisession", workers = 2), each sex has a process of its own.
#' previous <- future::plan("sequential")
#' graduate_whittaker(cells)
#' future::plan(previous)
#' @name lexi_workers
NULL

#' Run independent tasks, each under a seed of its own
#'
#' The seeds are drawn before any task runs, so no result depends on the order or the process in
#' which the others run.
#'
#' @param inputs List or vector, an element for each task.
#' @param run Function of one input; it must not change anything outside itself.
#' @param label String that names the work in the progress bar.
#' @return List, the value of `run` for each task.
#' @noRd
map_tasks <- function(inputs, run, label) {
  seeds <- sample.int(.Machine$integer.max, length(inputs), replace = TRUE)
  bar <- progress_bar(label, total = length(inputs))
  map_seeded(inputs, seeds, run, function() cli::cli_progress_update(id = bar))
}

#' Run tasks that may or may not draw random numbers
#'
#' As `map_tasks()`, but the user's stream moves on only if some task drew from its own.
#'
#' @inherit map_tasks
#' @noRd
map_strata <- function(inputs, run) {
  if (length(inputs) == 1L) {
    return(list(run(inputs[[1L]])))
  }
  draw <- function() sample.int(.Machine$integer.max, length(inputs), replace = TRUE)
  results <- map_seeded(inputs, keeping_seed(draw()), noting_draws(run))
  if (any(vapply(results, `[[`, NA, "drew"))) draw()
  lapply(results, `[[`, "value")
}

#' @inheritParams map_tasks
#' @return Function of an input: the `value` of `run`, and whether it `drew` random numbers.
#' @noRd
noting_draws <- function(run) {
  force(run)
  function(input) {
    state <- globalenv()$.Random.seed
    list(value = run(input), drew = !identical(state, globalenv()$.Random.seed))
  }
}

#' @inherit map_tasks
#' @param seeds Integer vector, one for each task.
#' @param done Function of no arguments, called after each task.
#' @noRd
map_seeded <- function(inputs, seeds, run, done = function() NULL) {
  workers <- if (length(inputs) > 1L) worker_count() else 0
  if (!workers) {
    return(keeping_seed(lapply(seq_along(inputs), function(k) {
      start_stream(seeds[k])
      result <- run(inputs[[k]])
      done()
      result
    })))
  }
  results <- vector("list", length(inputs))
  tasks <- lapply(seq_along(inputs), function(k) new_task(inputs[[k]], seeds[k]))
  finished <- 0L
  run_tasks(task_batches(tasks, workers), run, function(input, value) {
    finished <<- finished + 1L
    results[finished] <<- list(value)
    done()
  }, workers)
  results
}

max_drawn_values <- 1e8

#' @param draws,cells Numbers: the results that will be held at once, and the length of each.
#' @param arg String, the argument that sets `draws`.
#' @return `NULL`, invisibly, if they fit the limit on memory.
#' @noRd
check_draw_count <- function(draws, cells, arg) {
  if (draws * cells > max_drawn_values) {
    stop_lexi(c(
      "{format_count(draws)} refits of {format_count(cells)} cells are beyond the limit of
       {format_count(max_drawn_values)} rates in all.",
      i = "Lower {.arg {arg}}, or take the strata one at a time."
    ), "limit")
  }
}
