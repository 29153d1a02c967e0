#ifndef LEXIGRAD_CORE_LOCAL_LIKELIHOOD_H
#define LEXIGRAD_CORE_LOCAL_LIKELIHOOD_H

#include <vector>

#include "local_polynomial.h"
#include "local_window.h"
#include "poll.h"

namespace lexigrad {

struct LocalSettings {
  LocalFamily family;
  Kernel kernel;
  int degree;
  double row_scale;  // cells per unit of radius
  double column_scale;
  double event_weight;  // what one event typically adds to a cell's total
  int window_limit;     // a window of more cells is pooled into blocks; at least 16
  int threads;
  AxisPowers powers = {};
};

struct LocalEstimate {
  double predictor;  // a log rate or a logit, without the offset; NaN if no window gives one
  double variance;
  double leverage;  // the cell's own weight in its estimate
  double radius;    // with `degree`, what was used: a window that is too poor is replaced
  int degree;
};

// Fits a polynomial about each of `cells`, within the radius at the same place in `radii`.
std::vector<LocalEstimate> fit_locally(const LocalGrid& grid, const LocalSettings& settings,
                                       const std::vector<int>& cells,
                                       const std::vector<double>& radii, const Poll& poll);

// One cell's estimates along a ladder of radii, `stride` apart in each array.
struct Ladder {
  const double* estimate;
  const double* error;
  const double* response;  // of the estimate, to a standard deviation more of the cell's events
  int stride;
  int rungs;
};

struct LadderChoice {
  int rung;
  double jump;  // what changes of rung add to the response of the chosen estimate
};

// The last rung at which the intervals estimate +- threshold * error still have a common point.
LadderChoice intersect_intervals(const Ladder& ladder, double threshold);

// One climb by that rule, from which the choice on any shorter ladder is read.
class LadderClimb {
 public:
  LadderClimb(const Ladder& ladder, double threshold);
  LadderChoice up_to(int last) const;

 private:
  Ladder ladder_;
  int rung_;
  int with_more_;  // the rung, had the cell more events
  int with_fewer_;
};

}  // namespace lexigrad

#endif
