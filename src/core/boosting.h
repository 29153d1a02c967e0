#ifndef LEXIGRAD_CORE_BOOSTING_H
#define LEXIGRAD_CORE_BOOSTING_H

#include <vector>

#include "constrained.h"
#include "penalised.h"
#include "poll.h"
#include "sparse_rows.h"
#include "tensor_basis.h"

namespace lexigrad {

// A spline made weak by the penalty sum of lambda_j K_j'K_j. The constraints bear on the sum of
// all steps so far, not on one step, so a later step can take back an overshoot.
struct Learner {
  TensorBasis basis;
  std::vector<SparseRows> penalties;
  std::vector<double> lambda;
  int unpenalised = 0;  // the dimension of the penalty's null space
  Constraints constraints;
  double shrinkage = 0.1;
  double start = 0;  // the flat predictor, which must meet the constraints
};

// The path is measured after each of `marks` steps, in rising order. It ends at the last, or once
// deviance + price * edf + the mark's surcharge has risen by `patience` above its least value.
struct PathRequest {
  std::vector<int> marks;
  std::vector<double> surcharges;
  double price = 2;
  double patience = 0;
};

struct BoostedFit {
  // Per mark that was reached.
  std::vector<double> deviance;
  std::vector<double> edf;
  // At the end of the path.
  std::vector<double> coefficients;
  std::vector<double> predictor;
  std::vector<double> leverage;
  bool solved = true;
};

BoostedFit boost(const Learner& learner, const Observations& data, const PathRequest& request,
                 const Poll& poll);

// The coefficients at each mark, for each sample in turn; NaN once a step could not be solved.
std::vector<double> boost_samples(const Learner& learner, const std::vector<Observations>& samples,
                                  const std::vector<int>& marks, int threads);

}  // namespace lexigrad

#endif
