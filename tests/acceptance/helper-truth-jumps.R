# Truths with jumps. Nothing here calls the package.

# Each multiplies a smooth `force` by `ratio`, between the exact bounds `from` and `to` on an
# `axis`. It is studied against a kind of `table`, on the axes `data`, by the `steps` of duration.
true_jumps <- list(
  shock = list(
    force = "duration", axis = "duration", from = 3:4, to = c(4, Inf), ratio = c(3, 1.5),
    table = "duration", data = c("duration", "entry_age duration", "age duration"), steps = "year"
  ),
  review = list(
    force = "duration", axis = "duration", from = c(1, 1.25), to = c(1.25, Inf), ratio = c(2, 0.7),
    table = "duration", data = c("duration", "entry_age duration"), steps = c("quarter", "month")
  ),
  retirement = list(
    force = "age", axis = "age", from = 75, to = Inf, ratio = 1.6,
    table = "age", data = c("age", "age year", "entry_age duration"), steps = "year"
  ),
  pandemic = list(
    force = "trend", axis = "year", from = c(2014, 2019), to = c(2015, 2020), ratio = c(1.25, 1.4),
    table = "period", data = c("age year", "year age"), steps = "year"
  ),
  # A young one, as an old one would have died out of the cells that it shares with its neighbours.
  cohort = list(
    force = "trend", axis = "birth", from = 1944, to = 1945, ratio = 1.8,
    table = "period", data = c("age year", "year age"), steps = "year"
  )
)

# A moment on a bound is half in, which keeps the midpoint rule right on diagonals.
jump_ratio <- function(jump, at) {
  if (is.null(jump)) {
    return(1)
  }
  place <- switch(jump$axis,
    duration = at$duration,
    age = at$entry_age + at$duration,
    year = at$origin + at$duration,
    birth = at$origin - at$entry_age
  )
  1 + Reduce(`+`, Map(function(from, to, ratio) {
    (ratio - 1) * (sign(place - from) - sign(place - to)) / 2
  }, jump$from, jump$to, jump$ratio))
}

# What a user who knows of the jumps would declare: each cell in which the level changes.
declared_jumps <- function(study) {
  s <- study$s
  if (!s$declared) {
    return(NULL)
  }
  jump <- true_jumps[[s$jump]]
  label <- function(time) (time - cell_start(jump$axis, s$basis)) / cell_length(jump$axis, s$step)
  values <- Map(function(from, to) {
    floor(from):ceiling(if (is.finite(to)) to - 1 else from)
  }, label(jump$from), label(jump$to))
  stats::setNames(list(unique(unlist(values))), jump$axis)
}

jump_scenarios <- function() {
  possible <- possible_scenarios()
  possible <- possible[possible$source != "export" & possible$form %in% c("none", "labels"), ]
  do.call(rbind, lapply(names(true_jumps), function(name) {
    jump <- true_jumps[[name]]
    s <- possible[possible$table == jump$table & possible$axes %in% jump$data, ]
    along <- has_axis(s, jump$axis)
    # Bands hide where in them a jump lies, unless it is on their bound. Nor have they diagonals.
    on_bound <- name == "retirement" & s$basis == "last"
    seen <- s$bands == "none" | along & s$bands != "open" & (s$banded != jump$axis | on_bound)
    kept <- seen & s$step %in% jump$steps
    declared <- rep(c(FALSE, TRUE), c(sum(kept), sum(kept & along)))
    completed(cbind(s[c(which(kept), which(kept & along)), ], jump = name, declared))
  }))
}
