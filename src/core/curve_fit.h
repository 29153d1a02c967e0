#ifndef LEXIGRAD_CORE_CURVE_FIT_H
#define LEXIGRAD_CORE_CURVE_FIT_H

#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

#include "poll.h"

namespace lexigrad {

struct CurveValues {
  std::vector<double> mu;      // the force in each cell
  std::vector<double> slopes;  // of log mu: every cell for the first parameter, then the next
};

// Fills values of the right size from the parameters. A force that is not positive and finite
// marks the parameters as impossible.
using Curve = std::function<void(const std::vector<double>&, CurveValues&)>;

enum class CurveLoss : std::uint8_t {
  kPoisson,
  kNegativeBinomial,
  kBinomial,
  kSquaredMu,
  kSquaredQ
};

// A likelihood has events and exposure; least squares has crude rates. Empty cells weigh zero.
struct CurveData {
  CurveLoss loss = CurveLoss::kPoisson;
  std::vector<double> response;
  std::vector<double> exposure;
  std::vector<double> weights;
  double size = 0;  // of the negative binomial
};

// Every start gets `trial_steps` steps, and the best `finalists` go on to their minimum.
struct CurveSearch {
  std::vector<std::vector<double>> starts;
  std::vector<double> lower;
  std::vector<double> upper;
  int trial_steps = 0;
  int finalists = 1;
};

struct CurveFit {
  std::vector<double> parameters;
  CurveValues values;
  std::vector<double> information;  // expected, about each cell's log mu
  double deviance = std::numeric_limits<double>::infinity();
  bool converged = false;
};

// Minimises the deviance within bounds by damped scoring, then by Newton's method where scoring is
// slow. The deviance is infinite if no start is possible.
CurveFit fit_curve(const Curve& curve, const CurveData& data, const CurveSearch& search,
                   const Poll& poll);

}  // namespace lexigrad

#endif
