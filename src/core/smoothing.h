#ifndef LEXIGRAD_CORE_SMOOTHING_H
#define LEXIGRAD_CORE_SMOOTHING_H

#include <vector>

#include "penalised.h"

namespace lexigrad {

enum class Criterion { kReml, kGcv, kAic, kBic };

// NaN stands for "choose it from the data" in `lambda` and `dispersion`, and for "none" in `edf`.
struct SmoothingRequest {
  std::vector<double> lambda;
  Criterion criterion = Criterion::kReml;
  double dispersion = 1;
  double edf = 0;
  double thin = 0;  // a cell that expects fewer events counts for less in the dispersion
};

enum class SmoothingStatus { kConverged, kUnsettled, kNoFit, kLambdaTooLarge, kEdfOutOfReach };

struct SmoothingResult {
  SmoothingStatus status = SmoothingStatus::kConverged;
  double dispersion = 1;
  double reml = 0;
  std::vector<int> edge;  // per lambda: -1 at the rough end of its range, 1 at the smooth end
  std::vector<double> visited_edf;
  std::vector<double> visited_score;
};

// Chooses what the request leaves open, and leaves the model fitted at that choice.
SmoothingResult choose_smoothing(PenalisedModel& model, const SmoothingRequest& request);

}  // namespace lexigrad

#endif
