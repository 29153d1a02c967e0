#include "boosting.h"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "parallel.h"

namespace lexigrad {
namespace {

using Array = Eigen::ArrayXd;
using ConstView = Eigen::Map<const Array>;

// The learner keeps its weights until a log rate has moved this far: the line search absorbs the
// difference, and most steps need no factorisation.
constexpr double kStaleWeights = 0.2;
// Below this move of every log rate, the loss is as good as quadratic.
constexpr double kSmallMove = 0.05;
constexpr double kSeriesReach = 1e-2;
constexpr double kLargestMove = 20;
constexpr double kShapeTolerance = 1e-9;
constexpr double kStiffness = 1e4;
// Enough of the solver's weight to hold a constraint when freedom is counted.
constexpr double kBindingShare = 1e-2;

// The sum of weight * x / (x + pole) is within 0.02 of 1 - exp(-x), and exact at both ends.
constexpr std::array<double, 3> kPoles = {2, 4, 8};
constexpr std::array<double, 3> kPoleWeights = {3.9765, -4.0924, 1.1159};

template <typename Visit>
void for_each_entry(const BandMatrix& matrix, Visit visit) {
  for (int j = 0; j < matrix.size(); ++j) {
    const int last = std::min(j + matrix.bandwidth(), matrix.size() - 1);
    for (int i = j; i <= last; ++i) visit(i, j);
  }
}

double trace_of_product(const BandMatrix& a, const BandMatrix& b) {
  double sum = 0;
  for_each_entry(a, [&](int i, int j) { sum += (i == j ? 1 : 2) * a(i, j) * b(i, j); });
  return sum;
}

class Booster {
 public:
  Booster(const Learner& learner, const Observations& data)
      : learner_(learner),
        basis_(learner.basis),
        poisson_(data.poisson),
        response_(data.response.data(), basis_.cells()),
        size_(data.size.data(), basis_.cells()),
        solver_(learner.constraints, basis_.size(), basis_.bandwidth(), kStiffness),
        penalty_(basis_.size(), basis_.bandwidth()),
        coefficients_(basis_.size(), learner.start),
        predictor_(Array::Constant(basis_.cells(), learner.start)),
        weights_(poisson_ ? Array(size_ * std::exp(learner.start)) : Array(size_)),
        residuals_(basis_.cells()),
        move_(basis_.cells()) {
    for (std::size_t j = 0; j < learner.penalties.size(); ++j) {
      learner.penalties[j].add_cross_product(learner.lambda[j], penalty_);
    }
  }

  const std::vector<double>& coefficients() const { return coefficients_; }
  const Array& predictor() const { return predictor_; }

  [[nodiscard]] bool advance_to(int steps, const Poll& poll) {
    const int between_polls = std::max(1, 50000 / (basis_.cells() + 100 * basis_.bandwidth()));
    for (; steps_ < steps; ++steps_) {
      if (poll && (steps_ + 1) % between_polls == 0) poll();
      if (!step()) return false;
    }
    return true;
  }

  double deviance() const {
    if (!poisson_) return (size_ * (response_ - predictor_).square()).sum();
    const auto log_ratio = (response_ > 0).select((response_ / weights_).log(), 0.0);
    return 2 * (response_ * log_ratio - response_ + weights_).sum();
  }

  // The trace of the operator that takes the data to the fit, and if asked for its diagonal.
  //
  // Steps of total length t fit the share 1 - exp(-t s) of a component that the learner fits the
  // share s of. Written as a sum of fractions, this needs three banded inverses in place of a
  // dense hat matrix. Binding constraints take their freedom away.
  double freedom(Array* leverage = nullptr) const {
    const double length = steps_ * learner_.shrinkage;
    BandMatrix information(basis_.size(), basis_.bandwidth());
    basis_.add_cross_product(weights_.data(), information);
    BandMatrix matrix = information;
    double trace = 0;
    for (std::size_t k = 0; k < kPoles.size(); ++k) {
      const double share = kPoles[k] / (length + kPoles[k]);
      matrix = information;
      add_penalty(share, matrix);
      solver_.add_binding(kBindingShare, matrix);
      if (!matrix.factorise()) return std::numeric_limits<double>::quiet_NaN();
      matrix.invert();
      const double weight = kPoleWeights[k] * (1 - share);
      trace += weight * trace_of_product(matrix, information);
      if (leverage != nullptr) basis_.add_quadratic_forms(matrix, weight, leverage->data());
    }
    // The start has fitted the level, and whole steps fit the rest of the unpenalised trend faster
    // than the exponential says.
    trace += learner_.unpenalised * std::exp(-length) -
             (learner_.unpenalised - 1) * std::pow(1 - learner_.shrinkage, steps_);
    trace = std::max(trace, 1.0);
    if (leverage != nullptr) {
      *leverage = (*leverage * weights_).max(0);
      *leverage *= trace / leverage->sum();
    }
    return trace;
  }

 private:
  void add_penalty(double share, BandMatrix& into) const {
    for_each_entry(into, [&](int i, int j) { into(i, j) += share * penalty_(i, j); });
  }

  bool step() {
    if (drift_ > kStaleWeights) {
      BandMatrix& matrix = solver_.matrix();
      matrix = penalty_;
      basis_.add_cross_product(weights_.data(), matrix);
      drift_ = 0;
    }
    if (poisson_) {
      residuals_ = response_ - weights_;
    } else {
      residuals_ = size_ * (response_ - predictor_);
    }
    basis_.multiply_transposed(residuals_.data(), gradient_, line_);
    const double tolerance = kShapeTolerance * (poisson_ ? 1 : learner_.start);
    if (!solver_.solve(coefficients_, gradient_, tolerance, direction_)) return false;
    basis_.multiply(direction_, move_.data(), line_);

    // The whole direction meets the constraints, and so does any part of it.
    const double reach = poisson_ ? move_.abs().maxCoeff() : 0;
    const double length = std::min(learner_.shrinkage * search_line(reach), 1.0);
    for (std::size_t j = 0; j < direction_.size(); ++j) coefficients_[j] += length * direction_[j];
    predictor_ += length * move_;
    if (poisson_) update_weights(length, reach);
    drift_ += length * reach;
    return true;
  }

  void update_weights(double length, double reach) {
    if (length * reach > kSeriesReach) {
      weights_ = size_ * predictor_.exp();
      return;
    }
    // Here the series of the exponential is exact to rounding.
    const auto x = length * move_;
    weights_ *=
        1 + x * (1 + x * (1.0 / 2 +
                          x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x * (1.0 / 720))))));
  }

  // The multiple of the direction that minimises the loss plus the learner's penalty.
  double search_line(double reach) {
    double roughness = 0;
    for (std::size_t j = 0; j < learner_.penalties.size(); ++j) {
      roughness += learner_.lambda[j] * learner_.penalties[j].squared_norm(direction_);
    }
    const double descent = (residuals_ * move_).sum();
    if (!(descent > 0)) return 0;
    double multiple = descent / ((weights_ * move_.square()).sum() + roughness);
    if (multiple * reach < kSmallMove) return multiple;

    double low = 0;
    double high = kLargestMove / reach;
    multiple = std::min(multiple, high / 2);
    Array& expected = residuals_;
    for (int round = 0; round < 60; ++round) {
      expected = weights_ * (multiple * move_).exp();
      const double slope = ((expected - response_) * move_).sum() + multiple * roughness;
      (slope > 0 ? high : low) = multiple;
      const double next = multiple - slope / ((expected * move_.square()).sum() + roughness);
      if (std::abs(next - multiple) * reach < kSmallMove) return next;
      multiple = next > low && next < high ? next : (low + high) / 2;
    }
    return multiple;
  }

  const Learner& learner_;
  const TensorBasis& basis_;
  bool poisson_;
  ConstView response_;
  ConstView size_;
  ConstrainedSolver solver_;
  BandMatrix penalty_;
  std::vector<double> coefficients_;
  std::vector<double> gradient_;
  std::vector<double> direction_;
  std::vector<double> line_;
  Array predictor_;
  Array weights_;  // the expected events, or the weights of least squares
  Array residuals_;
  Array move_;
  int steps_ = 0;
  double drift_ = std::numeric_limits<double>::infinity();
};

std::vector<double> as_vector(const Array& array) {
  return {array.data(), array.data() + array.size()};
}

}  // namespace

BoostedFit boost(const Learner& learner, const Observations& data, const PathRequest& request,
                 const Poll& poll) {
  Booster booster(learner, data);
  BoostedFit fit;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t k = 0; k < request.marks.size(); ++k) {
    fit.solved = booster.advance_to(request.marks[k], poll);
    if (!fit.solved) break;
    fit.deviance.push_back(booster.deviance());
    fit.edf.push_back(booster.freedom());
    const double score =
        fit.deviance.back() + request.price * fit.edf.back() + request.surcharges[k];
    least = std::min(least, score);
    if (score > least + request.patience) break;
  }
  Array leverage = Array::Zero(learner.basis.cells());
  fit.solved = fit.solved && std::isfinite(booster.freedom(&leverage));
  fit.coefficients = booster.coefficients();
  fit.predictor = as_vector(booster.predictor());
  fit.leverage = as_vector(leverage);
  return fit;
}

std::vector<double> boost_samples(const Learner& learner, const std::vector<Observations>& samples,
                                  const std::vector<int>& marks, int threads) {
  const auto size = learner.basis.size() * static_cast<std::ptrdiff_t>(marks.size());
  const auto count = static_cast<std::ptrdiff_t>(samples.size());
  std::vector<double> coefficients(size * count, std::numeric_limits<double>::quiet_NaN());
  run_tasks(static_cast<int>(count), threads, [&](int k) {
    Booster booster(learner, samples[k]);
    auto into = coefficients.begin() + k * size;
    for (const int steps : marks) {
      if (!booster.advance_to(steps, {})) break;
      into = std::copy(booster.coefficients().begin(), booster.coefficients().end(), into);
    }
  });
  return coefficients;
}

}  // namespace lexigrad
