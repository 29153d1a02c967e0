#ifndef LEXIGRAD_CORE_JUMP_SEARCH_H
#define LEXIGRAD_CORE_JUMP_SEARCH_H

#include <vector>

#include "drift.h"
#include "poll.h"

namespace lexigrad {

// A kind of curve. The logarithm of its slope's deviation over `slope`, its rung, has Student's t
// as its prior, with the spread `doubt`.
struct CurveKind {
  DriftPrior drift;
  double slope = 1;
  double doubt = 1;
  double log_weight = 0;
};

// Costs are minus log prior odds, and an infinite one forbids. R/graduate-auto-tuning.R explains
// the constants.
struct JumpProblem {
  std::vector<double> events;
  std::vector<double> exposure;
  std::vector<double> log_rate;  // a first fit, without jumps
  std::vector<CurveKind> curves;
  std::vector<double> cell_cost;
  std::vector<double> step_cost;
  std::vector<int> required;  // places that have a jump of some kind
  int most_jumps = 0;
  double least_odds = 0;
  double least_cost = 0;
  double near_cost = 0;
  double doubt_temper = 1;
  double least_deviation = 0;
  double noise_cost = 0;
  double rung_freedom = 0;
};

struct JumpFindings {
  std::vector<Jump> jumps;  // by place
  bool established = false;  // otherwise they are only more likely than not
  // Per cell: the mean square by which other plausible sets of jumps would move the log rate.
  std::vector<double> doubt;
};

// The most probable jumps, chosen together with the curve, its smoothness and the overdispersion,
// since a rough curve and a wide scatter can each hide them.
JumpFindings find_jumps(const JumpProblem& problem, const Poll& poll);

}  // namespace lexigrad

#endif
