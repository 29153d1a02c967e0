#' @param work String.
#' @param x A `lexi_experience` without strata.
#' @param must Number, the ratio to reach.
#' @return Data frame of one row.
race_whittaker <- function(work, x, must) {
  cells <- as.data.frame(graduate_whittaker(x, lambda = 1))
  axes <- cells[seq_len(match("events", names(cells)) - 1)]
  shape <- function(values) {
    if (length(axes) == 1) stats::setNames(values, axes[[1]]) else tapply(values, axes, sum)
  }
  events <- shape(cells$events)
  central <- shape(cells$central)
  race(
    paste("Whittaker-Henderson,", work), "WH",
    function() WH::WH(events, central, verbose = 0), function() graduate_whittaker(x),
    function(peer, ours) max(abs(peer$y_hat - shape(log(fitted(ours))))) < 0.01,
    must, 20
  )
}

lives <- read.csv(shared_file("expected", "insured_lives_by_age.csv"))
men <- as_experience(lives[lives$Gender == "M" & lives$age %in% 20:80, ], "age")
claims <- read.csv(shared_file("expected", "sick_leave_by_entry_age_and_month.csv"))
nation <- read.csv(shared_file("data", "england_wales_males.csv"))
rbind(
  race_whittaker("61 ages", men, 5),
  race_whittaker("43 x 36", as_experience(claims, c("entry_age", "duration"), step = "month"), 8),
  race_whittaker("101 x 51", as_experience(nation, c("age", "year"), "deaths", "exposure"), 8)
)
