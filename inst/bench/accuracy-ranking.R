# Whether compare_graduations() sees the true differences between fits, on the held-out curves of
# accuracy-edges.R. The one optional argument is the number of draws per kind of portfolio.
source("inst/bench/common.R")
source("inst/bench/edge-truths.R")
draws <- as.integer(c(commandArgs(trailingOnly = TRUE), 1)[1])
cases <- Filter(function(case) case$shape != "surface", edge_cases("held out"))

set.seed(2026)
scores <- do.call(rbind, lapply(rep(cases, draws), function(case) {
  draw <- draw_case(case)
  fits <- suppressWarnings(list(
    whittaker = graduate_whittaker(draw$x), `untuned ICI` = graduate_local(draw$x, adapt = "ici"),
    `one ICI rule` = graduate_local(draw$x, 3 * 1.6^(0:7), adapt = "ici", threshold = 1.4),
    `one radius` = graduate_local(draw$x)
  ))
  ranking <- tidy(suppressWarnings(compare_graduations(fits, folds = 5)))
  ranking <- ranking[match(names(fits), ranking$fit), ]
  error <- vapply(fits, function(fit) score_fit(fit, draw)[["error"]], 0)
  beaten <- ranking$difference > 2 * ranking$se & error < error[which.min(ranking$rank)]
  data.frame(
    fit = names(fits), error = error - error[1], aic = ranking$aic - ranking$aic[1],
    cv_deviance = ranking$cv_deviance - ranking$cv_deviance[1], truly_first = rank(error) == 1,
    ranked_first = ranking$rank == 1, wrongly_beaten = beaten
  )
}))
cat("Mean scores less Whittaker-Henderson's, then shares of the draws:\n")
print(stats::aggregate(. ~ fit, scores, mean), digits = 2, row.names = FALSE)
