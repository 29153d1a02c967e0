# The verdict on one stage of one study: it agrees with the truth, or is told, or is at fault.

# Says that each `estimate` is its `truth`, within sampling error and an `allowance`, both relative.
# Chance alone breaks one such claim in 100,000.
claim <- function(what, estimate, truth, se = 0, allowance = 0) {
  stopifnot(length(estimate) == length(what))
  if (length(what)) {
    limit <- stats::qnorm(0.5e-5 / length(what), lower.tail = FALSE) * se + allowance
    list2DF(list(what = what, error = estimate / truth - 1, limit = rep_len(limit, length(what))))
  }
}

claim_that <- function(what, holds) claim(what, as.numeric(isTRUE(holds)), 1)

# The relative standard error that a 95% interval stands for.
interval_error <- function(lower, upper) log(upper / lower) / (2 * stats::qnorm(0.975))

# What no sample can remove. A table's force is level within a cell and a band's exposure has to be
# spread, which shows in single cells and all but cancels over many.
allowances <- c(exact = 0.002, total = 0.004, part = 0.008, cell = 0.03)

# Claims that the force `mu` of `found` is true: in all, in each stratum, in each third of each
# axis, and in each cell. `truth` has the study's keys, `central` and `expected`.
rate_claims <- function(study, found, truth = study$cells, variance = 1) {
  truth <- truth[truth$expected >= 5, ]
  rows <- match(cell_code(truth, study$keys), cell_code(found, study$keys))
  events <- cbind(truth$central * found$mu[rows], truth$expected)
  over <- function(group, allowance) {
    sums <- rowsum(events, rep_len(group, nrow(events)))
    sums <- sums[sums[, 2] >= 50 * variance, , drop = FALSE]
    claim(rownames(sums), sums[, 1], sums[, 2], sqrt(variance / sums[, 2]), allowances[[allowance]])
  }
  parts <- lapply(study$keys, function(key) {
    values <- sort(unique(truth[[key]]))
    third <- ceiling(3 * seq_along(values) / length(values))
    over(paste(key, "from", values[match(third, third)][match(truth[[key]], values)]), "part")
  })
  cells <- do.call(paste, Map(paste, study$keys, truth[study$keys]))
  do.call(rbind, c(list(over("total", "total")), parts, list(over(cells, "cell"))))
}

# The claims of a stage, and the warnings and the error that it met.
attempt <- function(stage, study) {
  conditions <- list()
  note <- function(condition) conditions[[length(conditions) + 1]] <<- condition
  claims <- tryCatch(
    withCallingHandlers(
      stage$run(study),
      warning = function(w) {
        note(w)
        invokeRestart("muffleWarning")
      },
      message = function(m) invokeRestart("muffleMessage")
    ),
    error = function(e) {
      note(e)
      NULL
    }
  )
  list(claims = claims, conditions = conditions)
}

verdict <- function(outcome, detail = "") list(outcome = outcome, detail = detail)

judge_conditions <- function(conditions, excuses) {
  reasons <- character()
  for (condition in conditions) {
    said <- paste0(class(condition)[1], ": ", gsub("\\s+", " ", conditionMessage(condition)))
    if (!inherits(condition, c("lexigrad_warning", "lexigrad_error"))) {
      return(verdict("unclassed", said))
    }
    fitting <- Filter(function(excuse) grepl(excuse$says, said), excuses)
    if (!length(fitting)) {
      return(verdict("needless", said))
    }
    reasons <- c(reasons, names(fitting))
  }
  verdict("told", reasons[1])
}

judge_claims <- function(claims) {
  if (!NROW(claims)) {
    return(verdict("wrong", "nothing was compared"))
  }
  excess <- abs(claims$error) / pmax(claims$limit, 1e-12)
  excess[is.na(excess)] <- Inf
  worst <- claims[which.max(excess), ]
  verdict(if (max(excess) > 1) "wrong" else "agrees", sprintf(
    "%s is off by %+.2f%% (limit %.2f%%); %d of %d claims fail",
    worst$what, 100 * worst$error, 100 * worst$limit, sum(excess > 1), nrow(claims)
  ))
}

# The `outcome` is "agrees" or "told"; or a fault: "wrong", "needless" or "unclassed".
judge <- function(name, study, stage = truth_stages[[name]], excuses = may_be_told) {
  result <- attempt(stage, study)
  if (!length(result$conditions)) {
    return(judge_claims(result$claims))
  }
  applies <- function(excuse) grepl(excuse$stages, name) && excuse$when(study$s)
  judge_conditions(result$conditions, Filter(applies, excuses))
}

# A row for each stage and each scenario of its designs.
matrix_plan <- function(stages = truth_stages) {
  further <- further_designs()
  do.call(rbind, lapply(names(stages), function(name) {
    takes <- stages[[name]]$takes
    own <- Filter(function(design) grepl(design$stages, name), further)
    scenarios <- unique(do.call(rbind, c(
      list(completed(and_exported(stages[[name]]$design(takes)))),
      lapply(own, function(design) design$choose(design$scenarios[takes(design$scenarios), ]))
    )))
    cbind(stage = rep(name, nrow(scenarios)), scenarios)
  }))
}

# The `plan`, with the verdicts.
run_matrix <- function(stages = truth_stages, plan = matrix_plan(stages)) {
  features <- names(plain_path)
  forces <- vapply(split(plan, seq_len(nrow(plan))), force_of, "")
  plan <- plan[order(forces, plan$source, plan$strata, plan$amounts), ]
  key <- do.call(paste, plan[features])
  results <- lapply(split(plan, factor(key, unique(key))), function(rows) {
    study <- truth_study(rows[1, features])
    verdicts <- lapply(rows$stage, function(name) list2DF(judge(name, study, stages[[name]])))
    cbind(rows, call = scenario_call(study$s), do.call(rbind, verdicts))
  })
  do.call(rbind, unname(results))
}
