# Work goes wherever the user's future::plan() says. Whatever a worker does not finish is done in
# this session, so an error is raised just as it would be without a plan.

# Errors of ours that may be a worker's own: a file that it cannot see, a package or memory it
# lacks.
worker_faults <- paste0("lexigrad_error_", c("source", "package", "part"))

#' @return Number of workers in the user's plan, or 0 if work stays in this session.
#' @noRd
worker_count <- function() {
  if (is_forked()) {
    return(0)
  }
  if (!isNamespaceLoaded("future")) {
    preset <- !is.null(getOption("future.plan")) || nzchar(Sys.getenv("R_FUTURE_PLAN"))
    if (!preset || !requireNamespace("future", quietly = TRUE)) {
      return(0)
    }
  }
  # A batch system has no limit of its own.
  if (inherits(future::plan(), "sequential")) 0 else min(future::nbrOfWorkers(), 1000)
}

#' A task: what is sent to a worker
#'
#' @param input Any value, to be given to the function that does the work.
#' @param seed Integer that starts the task's own random stream, or `NULL` if it draws nothing.
#' @return Named list of `input` and `seed`.
#' @noRd
new_task <- function(input, seed = NULL) {
  stopifnot(is.null(seed) || rlang::is_scalar_integer(seed))
  list(input = input, seed = seed)
}

#' @param task Named list from `new_task()`.
#' @inheritParams run_tasks
#' @return The value of `run`.
#' @noRd
run_task <- function(task, run) {
  if (is.null(task$seed)) run(task$input) else with_seed(task$seed, run(task$input))
}

#' Hand out a list of tasks in batches that shrink, so that the workers finish together
#'
#' @param tasks List of tasks from `new_task()`.
#' @param workers Number from `worker_count()`.
#' @param most Number, the most tasks in a batch.
#' @return Function that gives the next batch as a list, an empty one at the end.
#' @noRd
task_batches <- function(tasks, workers, most = Inf) {
  given <- 0
  function() {
    size <- min(ceiling((length(tasks) - given) / (2 * max(workers, 1))), most)
    given <<- given + size
    lapply(given - size + seq_len(size), function(k) tasks[[k]])
  }
}

#' Run tasks, and use the value of each exactly once and in order
#'
#' @param supply Function that gives the next list of tasks, an empty one at the end.
#' @param run Function of a task's input. It travels to the workers with all its environment holds.
#' @param use Function of an input and its value.
#' @param workers Number from `worker_count()`.
#' @param revise Function that completes an input with what the tasks before it have shown.
#' @param stands Function of a revised input and a worker's value: `FALSE` has it run again.
#' @return `NULL`, invisibly.
#' @noRd
run_tasks <- function(supply, run, use, workers, revise = identity, stands = function(...) TRUE) {
  globals <- if (workers) user_globals(run)
  queue <- list()
  losses <- character()
  open <- TRUE
  while (open || length(queue)) {
    tasks <- if (open) supply()
    open <- length(tasks) > 0L
    if (open) {
      sent <- if (workers) send_batch(tasks, run, globals)
      queue <- c(queue, list(list(tasks = tasks, future = sent)))
    }
    room <- 2 * workers * open
    while (length(queue) > room || (length(queue) && is_back(queue[[1L]]$future))) {
      losses <- c(losses, finish_batch(queue[[1L]], run, use, revise, stands))
      queue <- queue[-1L]
    }
  }
  report_losses(losses)
}

#' @param losses Character vector, the fault of each task that a worker did not bring back.
#' @return `NULL`, invisibly.
#' @noRd
report_losses <- function(losses) {
  if (length(losses)) {
    inform_lexi(c(
      "Workers failed on {length(losses)} task{?s}, done in this session instead. Nothing is lost.",
      x = "{losses[1L]}", i = "To have all the workers back, call {.fn future::plan} again."
    ), "worker")
  }
}

#' @inheritParams task_batches
#' @inheritParams run_tasks
#' @param globals Named list from `user_globals()`.
#' @return A future of `run_batch()`, or the error that kept it from starting.
#' @noRd
send_batch <- function(tasks, run, globals) {
  # Workers usually have a core each.
  settings <- list(
    lexigrad.threads = getOption("lexigrad.threads", 1L), cli.progress_show_after = Inf
  )
  batch <- list(tasks, run, settings, getNamespaceVersion("lexigrad"))
  keeping_seed(tryCatch(
    future::future(
      quote(do.call(asNamespace("lexigrad")$run_batch, .lexigrad_batch, quote = TRUE)),
      substitute = FALSE, envir = baseenv(), seed = NULL, packages = globals$packages,
      globals = c(list(.lexigrad_batch = batch), globals$values), label = "lexigrad"
    ),
    error = identity
  ))
}

#' @param future Value of `send_batch()`, or `NULL`.
#' @return Flag: there is nothing to wait for.
#' @noRd
is_back <- function(future) {
  !inherits(future, "Future") ||
    tryCatch(future::resolved(future, timeout = 0.001), error = function(error) TRUE)
}

#' What a worker does
#'
#' @inheritParams send_batch
#' @param settings Named list of options.
#' @param version String, the version of the package that sent the tasks.
#' @return List: for each task its error, or a list of its `value` and the `conditions` it raised.
#' @noRd
run_batch <- function(tasks, run, settings, version) {
  if (version != getNamespaceVersion("lexigrad")) {
    stop_lexi("The worker has another version of lexigrad than {version}.", "source")
  }
  old <- options(settings)
  on.exit(options(old))
  lapply(tasks, function(task) {
    conditions <- list()
    keep <- function(condition) {
      conditions <<- c(conditions, list(condition))
      tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
    }
    outcome <- function() {
      value <- withCallingHandlers(run_task(task, run), warning = keep, message = keep)
      list(value = value, conditions = conditions)
    }
    # An error's calls may hold the records, and need not travel.
    tryCatch(outcome(), error = function(error) {
      errorCondition(conditionMessage(error), class = class(error)[1:2])
    })
  })
}

#' @param batch Named list: `tasks`, and their `future` from `send_batch()` or `NULL`.
#' @inheritParams run_tasks
#' @return Character vector, the reason for each task that failed through its worker's fault.
#' @noRd
finish_batch <- function(batch, run, use, revise, stands) {
  outcomes <- batch$future
  if (inherits(outcomes, "Future")) outcomes <- tryCatch(future::value(outcomes), error = identity)
  if (inherits(outcomes, "error")) outcomes <- rep(list(outcomes), length(batch$tasks))
  losses <- character()
  for (k in seq_along(batch$tasks)) {
    task <- batch$tasks[[k]]
    task["input"] <- list(revise(task$input))
    outcome <- outcomes[[k]]
    if (inherits(outcome, "error")) {
      if (!inherits(outcome, "lexigrad_error") || inherits(outcome, worker_faults)) {
        losses <- c(losses, strtrim(sub("\n.*", "", conditionMessage(outcome)), 200L))
      }
      outcome <- NULL
    }
    if (is.null(outcome) || !stands(task$input, outcome$value)) {
      outcome <- list(value = run_task(task, run))
    }
    for (condition in outcome$conditions) {
      if (inherits(condition, "warning")) warning(condition) else message(condition)
    }
    use(task$input, outcome$value)
  }
  losses
}

#' Find what the user's own functions, such as a law, need from their workspace
#'
#' A closure travels with its environments, but the workspace stays behind. Looking through them
#' also evaluates the arguments that are still promises, which a worker could not do.
#'
#' @param run Function.
#' @return Named list: `values`, a named list, and `packages`, a character vector or `NULL`.
#' @noRd
user_globals <- function(run) {
  seen <- list()
  found <- list(values = list())
  is_new <- function(x) !identical(x, topenv(x)) && !any(vapply(seen, identical, NA, x))
  visit <- function(x) {
    if (typeof(x) == "list") {
      for (element in Filter(is.recursive, unclass(x))) visit(element)
    } else if (typeof(x) == "closure" && !isNamespace(topenv(environment(x)))) {
      needs <- future::getGlobalsAndPackages(x, envir = environment(x))
      found$values[names(needs$globals)] <<- unclass(needs$globals)
      found$packages <<- union(found$packages, needs$packages)
    } else if (typeof(x) == "closure") {
      visit(environment(x))
    } else if (is.environment(x) && is_new(x)) {
      seen <<- c(seen, x)
      for (name in names(x)) visit(tryCatch(get(name, x), error = function(error) NULL))
      if (!identical(x, emptyenv())) visit(parent.env(x))
    }
  }
  visit(run)
  found
}
