#ifndef LEXIGRAD_CORE_PENALISED_H
#define LEXIGRAD_CORE_PENALISED_H

#include <functional>
#include <vector>

#include "banded.h"
#include "poll.h"
#include "sparse_rows.h"

namespace lexigrad {

// log|P|+ at some lambdas, up to a constant, and its derivatives in their logarithms.
struct LogDeterminant {
  double value = 0;
  std::vector<double> gradient;
};

// A linear predictor `design * coefficients` under the penalty P = sum of lambda_j K_j' K_j.
struct Smoother {
  int coefficients = 0;
  int unpenalised = 0;  // the dimension of the null space of P
  SparseRows design;
  std::vector<SparseRows> penalties;
  std::function<LogDeterminant(const std::vector<double>&)> log_determinant;

  int bandwidth() const;
};

// log|P|+ where the eigenvalues of P are the sums over j of lambda_j spectrum[j][i].
LogDeterminant spectrum_log_determinant(const std::vector<std::vector<double>>& spectrum,
                                        const std::vector<double>& lambda);

// Poisson: events with mean size * exp(predictor). Otherwise: responses with weights `size`.
// A size of zero marks an empty cell.
struct Observations {
  bool poisson = true;
  std::vector<double> response;
  std::vector<double> size;
};

struct PenalisedFit {
  std::vector<double> lambda;
  std::vector<double> coefficients;
  std::vector<double> predictor;
  std::vector<double> variance;  // of the predictor, at a dispersion of one
  std::vector<double> weight;    // fitted events, or the weights of least squares
  double deviance = 0;
  double edf = 0;
  double log_determinant_ratio = 0;  // log|X'WX + P| - log|P|+

  // Per penalty: its share of t'Pt; the freedom that it still leaves; how much more the
  // determinant ratio falls with its log lambda because the weights move; the coefficients' slopes.
  std::vector<double> roughness;
  std::vector<double> freedom;
  std::vector<double> weight_drift;
  std::vector<std::vector<double>> slopes;

  double penalised_deviance() const;
};

// Minimises deviance + t'Pt by Newton's method, each time starting from the last solution.
class PenalisedModel {
 public:
  PenalisedModel(const Smoother& smoother, const Observations& data, Poll poll);

  // False if no finite minimum was found; `current()` is then unchanged. The predictor is within
  // about the square of `tolerance` of the solution, and the variances within `tolerance`.
  [[nodiscard]] bool fit(const std::vector<double>& lambda, double tolerance);

  const PenalisedFit& current() const { return current_; }
  const BandMatrix& covariance() const { return matrix_; }
  const Smoother& smoother() const { return smoother_; }
  const Observations& data() const { return data_; }
  int observed() const { return observed_; }

  // The lambda at which a penalty weighs as much as the data.
  double balanced_lambda(int penalty) const;

 private:
  bool factorise(const std::vector<double>& weight);
  bool start_from_data();
  bool start_from_current();
  double evaluate();
  bool iterate(double tolerance);
  void summarise();

  const Smoother& smoother_;
  const Observations& data_;
  Poll poll_;
  int cells_;
  int observed_ = 0;
  std::vector<double> log_crude_;
  std::vector<double> factored_weight_;
  BandMatrix matrix_;
  PenalisedFit current_;
  PenalisedFit trial_;
};

}  // namespace lexigrad

#endif
