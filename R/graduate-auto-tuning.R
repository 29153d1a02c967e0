# The choices that graduate() makes for its user, with what each does and why. Those that bear on
# accuracy were chosen on the five tuning tables of inst/bench/accuracy.R, and have no other reason
# unless one is given. Its other tables and its surfaces are held out: run it after any change.
auto_tuning <- list(
  # THE AVERAGE
  # The power on each smoother's evidence. Below 1, it keeps a close second in the average, as no
  # candidate is exactly true.
  evidence_temper = 0.5,
  # The same for surfaces, and lower because differences of AIC are noisy on a large grid.
  aic_temper = 0.2,
  # The fewest values of an axis: a level and a slope, and one more to show a bend.
  least_cells = 3L,

  # FREE CURVES, as `curve_prior()` takes them, on an axis scaled from 0 to 1
  # Memories run from a slope that is all but constant to one that soon changes. Rates change
  # fastest early in life and early in a claim: so some run on the logarithm of elapsed time, and
  # one lets its slope vary more early on.
  free_curves = list(
    list(clock = "even", memory = 100, slope = 20, early = FALSE),
    list(clock = "even", memory = 10, slope = 10, early = TRUE),
    list(clock = "even", memory = 0.1, slope = 3, early = FALSE),
    list(clock = "log", memory = 10, slope = 10, early = FALSE),
    list(clock = "log", memory = 0.02, slope = 5, early = FALSE)
  ),
  # The spread of the prior on the logarithm of their slope's deviation.
  free_doubt = 1.5,
  # Added to elapsed time, so that the early profile, and the logarithm, are finite at 0.
  early_lead = 5,
  log_lead = 1,

  # CURVES AROUND A BASELINE, in years of age
  # The slope's likeliest deviation, and the spread of its logarithm.
  baseline_slope = 0.025,
  baseline_doubt = 0.6,
  # One smoother of short memory, whose slope varies more at young ages, and one of long.
  baseline_memories = c(8, 30),
  # That variation goes as this power of age, and is 1 at this age.
  profile_power = -0.6,
  profile_age = 50,
  # An axis that is no age is counted as this many years long.
  nominal_span = 50,
  # An axis that passes this age is not taken for human ages.
  oldest_age = 130,
  # Weights before the data are seen, a free curve's being 1. A reference often carries the noise of
  # its own data, so a copy with that ironed out is a baseline too.
  prior_weights = c(shape = 2, reference = 5, ironed = 10),
  # The penalty on second differences that irons it.
  ironing_lambda = 5,

  # THE USUAL SHAPE OF MORTALITY
  # Round values that describe no one population: the level is always free, and so is the rest where
  # the data disagree. The capitals are Heligman and Pollard's.
  mortality = list(A = 5e-4, B = 0.02, C = 0.11, E = 10, F = 22, G = 3e-5, H = 1.1),
  # Their D, the excess of young adults: a shape is tried for each, and the last irons a reference.
  young_excesses = c(1e-4, 4e-4),
  # The share of that excess which lasts through adulthood, and the age and years of its onset.
  plateau = list(share = 0.8, age = 17, width = 1.5),

  # THE LADDER OF SMOOTHNESS, in logarithms of the slope's deviation over the likeliest
  # It starts this far, and the smoother's doubt, below 0.
  ladder_depth = 2,
  ladder_top = 8,
  ladder_step = 0.45,
  # It ends once REML is this far above its best: the data clearly want no rougher.
  ladder_patience = 12,
  # The prior on the rungs is Student's t, whose tails let clear evidence overrule it.
  rung_freedom = 4,
  # A ladder serves dispersions within this factor of the one that it was laid out for.
  ladder_reach = 4,

  # OVERDISPERSION
  # The level of Pearson's test.
  dispersion_level = 0.01,
  # Events added to each cell's expected ones in that test. One event where almost none is expected
  # would otherwise decide it.
  dispersion_cushion = 0.5,
  # A rough fit absorbs overdispersion, so the search comes down from what stiff fits leave: those
  # with this many cells to a degree of freedom, if that leaves them at least this many degrees.
  stiff_cells = 3,
  least_stiff_edf = 3,
  # Amounts look like so many events that every rung follows them. These dispersions are tried in
  # turn until one rung is stiff.
  dispersion_scales = 1000^(0:5),
  # The search ends after these rounds, or once the logarithm of the dispersion moves by less.
  dispersion_rounds = 12L,
  dispersion_tolerance = 0.02,

  # SURFACES
  # Raw ratios settle how two curves share a surface, so that each is smoothed only once: the sweeps
  # over both, and the events added to a row or column so that its logarithm is finite.
  margin_sweeps = 8L,
  margin_cushion = 0.5,
  # The orders of the differences that smooth what a baseline leaves, and that smooth a surface with
  # no baseline.
  remainder_orders = list(c(1L, 1L), c(2L, 2L)),
  plain_orders = list(c(2L, 2L)),

  # WHAT THE USER IS TOLD; none of these moves a rate
  # The share of the cells whose rate is vague at which the fit warns.
  vague_share = 1 / 4,
  # The least weight of a baseline that is named, and of a reference that counts as used.
  named_weight = 0.005,
  used_weight = 0.05,
  # The degrees of freedom per cell beyond which too little is left to measure overdispersion.
  saturated_share = 0.8,
  # A shape has moved a rate if by this many standard errors. The data contradict it if it costs
  # more deviance than chance does with this probability.
  moved_errors = 1 / 4,
  shape_confidence = 0.999
)

# The same for jumps. These were chosen on the tuning truths of inst/bench/jumps.R.
jump_tuning <- list(
  # THE PRIOR, as costs: minus log odds, beyond the log of the number of cells that could jump
  cell_cost = 0.75,
  step_cost = 0.25,
  # The log odds that the jumps must reach together, which keeps false ones to under one fit in 100.
  least_odds = 2.25,
  # Once they have, the whole cost of another one beside any of them.
  near_cost = 2,
  # The power on the odds of the other sets of jumps for which the intervals allow.
  doubt_temper = 0.5,
  # Each jump lowers the cost of the others, but not below this: many slight ones are scatter.
  least_cost = 3.25,
  # The cost of a smooth hump or ramp of a few cells, which is then no jump.
  bend_cost = 1,
  # Added in the first cell, as smooth rates often bend sharply there.
  start_cost = 3,
  # The whole cost in the last calendar years, where a shock that is missed is taken for the trend.
  recent_years = 3L,
  recent_cost = 2.75,
  # At a declared place, a jump of its cell alone is preferred to a step.
  declared_cost = 2,
  declared_step_cost = 3,
  # The cells after it that may be its aftermath.
  aftermath = 2L,
  rung_freedom = auto_tuning$rung_freedom,
  # The cost of any overdispersion.
  noise_cost = 1,
  # A jump's logarithm is normal with its own square as variance, but with no less a deviation than
  # this, so that a slight one needs more evidence.
  least_deviation = 0.12,
  # A few years fit any curve that is rough enough, but trends are steady. So along calendar years
  # the search also tries these, in the terms of `curve_prior()`.
  trend_memories = c(20, 200),
  trend_slope = 0.03,
  trend_doubt = 0.6,
  trend_weight = 5,

  # LIMITS
  # The fewest cells that can show a jump, and the fewest events, seen or expected, in its cell.
  least_cells = 4L,
  least_events = 5,
  # The most jumps along one direction, in all and as a share of its cells.
  jump_limit = 200L,
  jump_share = 0.5,
  # In bands, none is sought below this age.
  infancy = 5L,
  # The years that a change of level must have lasted to be a step.
  lasting_years = 5L,

  # SURFACES
  # The chance of a false single cell, the neighbours on each side that a cell is set against, and
  # the cells of like size that share one measure of scatter.
  single_level = 0.005,
  neighbours = 3L,
  scatter_cells = 100L,
  # The most by which that scatter is raised for the long tails of overdispersed counts.
  long_tails = 1.4,
  # Lines are distinct if their totals scatter this many times as much as the cells within them.
  distinct_scatter = 8,
  # The fewest events with which a line's jump may vary along it.
  least_line_events = 50
)

# A surface is searched in three directions, so each needs higher odds. Its cells show the
# overdispersion, so that more of it among the totals is unlikely.
surface_jump_tuning <- list(least_odds = 3.5, recent_cost = 1.25, noise_cost = 3)

# Where years are distinct, as in national data, the surface follows each whatever is decided. Only
# the trend is at stake, so it is enough that a jump is more likely than not.
odd_year_tuning <- list(least_odds = 0, recent_cost = 0.5, noise_cost = 1)

# Published lapse studies give the level years as one band, and then the shock year alone. So few
# cells fit any curve that is rough enough, but it would have to climb unseen within the band. With
# this few bands and this rise, the search assumes a nearly level curve, and no overdispersion.
banded_shock_tuning <- list(
  most_bands = 8L, least_rise = 3, slope = 0.5, doubt = 0.3, rung_freedom = 100, noise_cost = 50,
  jump_share = 0.6
)

recurring_tuning <- list(
  # By the step of durations, the cells after which a peak may come back.
  periods = c(quarter = 4L, month = 12L, day = 7L),
  # The fewest such cells that can show it, and the fewest events expected in each.
  least_cells = 5L,
  least_events = 1,
  # Student's statistic for their excess; and for what is left without this many of the largest.
  threshold = 4,
  own_peaks = 3L,
  rest_threshold = 2.5,
  # They need no test if they hold this many times the events of all other cells.
  lopsided = 20,
  # Their logarithms vary about their mean by at least this variance.
  least_spread = 0.02
)

heaping_tuning <- list(
  # The multiples that ages are rounded to.
  periods = c(2L, 5L, 10L),
  # The standard errors by which the cells beside a peak must fall short.
  shortfall_errors = 3
)
