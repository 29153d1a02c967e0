# graduate() may take 20 times one mgcv fit on one axis, and 5 times one WH fit on two. Its answer
# differs by design, so only the totals of fitted events are compared.
lives <- read.csv(shared_file("expected", "insured_lives_by_age.csv"))
men <- as_experience(lives[lives$Gender == "M" & lives$age %in% 20:80, ], "age")
claims <- read.csv(shared_file("expected", "sick_leave_by_entry_age_and_month.csv"))
surface <- as_experience(claims, c("entry_age", "duration"), step = "month")
events <- tapply(claims$events, claims[1:2], sum, default = 0)
central <- tapply(claims$central, claims[1:2], sum, default = 0)

#' @param expected Numeric vector, the peer's fitted events.
#' @param fit A `lexi_fit`.
#' @return Flag.
same_total <- function(expected, fit) abs(sum(expected) / sum(fitted(fit, "events")) - 1) < 1e-4

rbind(
  race(
    "graduate(), 61 ages", "mgcv",
    function() mgcv::gam(events ~ s(age) + offset(log(central)), poisson, men, method = "REML"),
    function() graduate(men),
    function(peer, ours) same_total(fitted(peer), ours), 1 / 20, NA
  ),
  race(
    "graduate(), 43 x 36", "WH", function() WH::WH(events, central, verbose = 0),
    function() graduate(surface),
    function(peer, ours) same_total(central * exp(peer$y_hat), ours), 1 / 5, NA
  )
)
