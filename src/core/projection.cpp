#include "projection.h"

#include <algorithm>
#include <cmath>

#include "banded.h"

namespace lexigrad {
namespace {

using Vector = std::vector<double>;

constexpr int kMaxIterations = 150;
constexpr double kRounding = 1e-15;

// Mehrotra's predictor and corrector. From a cold start on a convex surface, methods that guess
// the binding constraints need thousands of factorisations, and this one a few dozen.
class InteriorPoint {
 public:
  InteriorPoint(const Vector& target, const Vector& weights, const Constraints& constraints)
      : target_(target),
        weights_(weights),
        constraints_(constraints),
        size_(static_cast<int>(target.size())),
        count_(constraints.count()),
        matrix_(size_, constraints.rows.bandwidth()),
        values_(target),
        slack_(count_, 1),
        multipliers_(count_, 1),
        stiffness_(count_),
        shortfall_(count_),
        value_step_(size_),
        slack_step_(count_),
        multiplier_step_(count_) {}

  const Vector& values() const { return values_; }

  // The mean product of slack and multiplier after a step of this length: zero at the solution.
  double gap(double length = 0) const {
    double sum = 0;
    for (int row = 0; row < count_; ++row) {
      sum += (slack_[row] + length * slack_step_[row]) *
             (multipliers_[row] + length * multiplier_step_[row]);
    }
    return sum / count_;
  }

  bool advance() {
    while (!factorise()) {
      softness_ *= 10;
      if (softness_ > 1) return false;
    }
    std::fill(slack_step_.begin(), slack_step_.end(), 0.0);
    find_step(0);
    const double before = gap();
    find_step(before * std::pow(gap(longest_step()) / before, 3));
    const double length = 0.995 * longest_step();
    for (int j = 0; j < size_; ++j) values_[j] += length * value_step_[j];
    for (int row = 0; row < count_; ++row) {
      slack_[row] += length * slack_step_[row];
      multipliers_[row] += length * multiplier_step_[row];
    }
    return true;
  }

 private:
  bool factorise() {
    matrix_.set_zero();
    for (int j = 0; j < size_; ++j) matrix_(j, j) = weights_[j];
    for (int row = 0; row < count_; ++row) {
      stiffness_[row] = 1 / (slack_[row] / multipliers_[row] + softness_);
      constraints_.rows.add_outer_product(row, stiffness_[row], matrix_);
    }
    return matrix_.factorise();
  }

  // Newton's step toward products of `aim`, corrected for the curvature that the last step showed.
  void find_step(double aim) {
    for (int j = 0; j < size_; ++j) value_step_[j] = weights_[j] * (target_[j] - values_[j]);
    for (int row = 0; row < count_; ++row) {
      slack_step_[row] = (aim - slack_step_[row] * multiplier_step_[row]) / multipliers_[row];
      shortfall_[row] =
          constraints_.bounds[row] + slack_step_[row] - constraints_.dot(row, values_);
      constraints_.rows.add_row(row, multipliers_[row] + stiffness_[row] * shortfall_[row],
                                value_step_);
    }
    matrix_.solve(value_step_);
    for (int row = 0; row < count_; ++row) {
      multiplier_step_[row] =
          stiffness_[row] * (shortfall_[row] - constraints_.dot(row, value_step_));
      slack_step_[row] -= slack_[row] * (1 + multiplier_step_[row] / multipliers_[row]);
    }
  }

  double longest_step() const {
    double fall = 1;
    for (int row = 0; row < count_; ++row) {
      fall = std::max(
          {fall, -slack_step_[row] / slack_[row], -multiplier_step_[row] / multipliers_[row]});
    }
    return 1 / fall;
  }

  const Vector& target_;
  const Vector& weights_;
  const Constraints& constraints_;
  int size_;
  int count_;
  double softness_ = 1e-13;  // caps the stiffness, so that rounding does not drown the weights
  BandMatrix matrix_;
  Vector values_;
  Vector slack_;
  Vector multipliers_;
  Vector stiffness_;
  Vector shortfall_;
  Vector value_step_;
  Vector slack_step_;
  Vector multiplier_step_;
};

// How much of `inward` removes what violations are left.
double push_needed(const Vector& values, const Constraints& constraints, const Vector& inward) {
  double push = 0;
  for (int row = 0; row < constraints.count(); ++row) {
    const double violation = constraints.bounds[row] - constraints.dot(row, values);
    if (violation > kRounding) push = std::max(push, violation / constraints.dot(row, inward));
  }
  return push;
}

}  // namespace

Vector project(const Vector& target, const Vector& weights, const Constraints& constraints,
               const Vector& inward, const Poll& poll) {
  if (constraints.count() == 0) return target;
  InteriorPoint search(target, weights, constraints);
  for (int iteration = 0; iteration < kMaxIterations && search.gap() > 1e-24; ++iteration) {
    poll();
    if (!search.advance()) break;
  }
  Vector values = search.values();
  const double push = push_needed(values, constraints, inward);
  if (!(search.gap() < 1e-10 && push < 1e-4)) return {};
  for (std::size_t j = 0; j < values.size(); ++j) values[j] += push * inward[j];
  return values;
}

}  // namespace lexigrad
