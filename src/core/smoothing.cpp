#include "smoothing.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace lexigrad {
namespace {

using Vector = std::vector<double>;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// The range of each lambda over its balanced value; beyond kLargest, rounding swamps the data.
constexpr double kSmallestSearched = 1e-7;
constexpr double kLargestSearched = 1e11;
constexpr double kLargest = 1e13;
constexpr double kLongestStep = 4;
constexpr double kRoughTolerance = 1e-2;
constexpr double kSearchTolerance = 1e-3;
constexpr double kFinalTolerance = 1e-7;

double inner(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Each derivative of a criterion is a cost in fidelity less a gain in simplicity. The logarithm of
// their ratio vanishes with the derivative and is nearly linear in log lambda, so Broyden's method
// finds its root in a few steps even from afar.
struct Slope {
  Vector gradient;
  Vector imbalance;
};

class Search {
 public:
  Search(PenalisedModel& model, const SmoothingRequest& request)
      : model_(model), request_(request), count_(request.lambda.size()) {
    for (std::size_t j = 0; j < count_; ++j) {
      const double balanced = std::log(model.balanced_lambda(static_cast<int>(j)));
      const bool open = std::isnan(request.lambda[j]);
      position_.push_back(open ? balanced : std::log(request.lambda[j]));
      lower_.push_back(position_[j] + (open ? std::log(kSmallestSearched) : 0));
      upper_.push_back(position_[j] + (open ? std::log(kLargestSearched) : 0));
      any_open_ = any_open_ || open;
      if (position_[j] > balanced + std::log(kLargest)) {
        result_.status = SmoothingStatus::kLambdaTooLarge;
      }
    }
  }

  SmoothingResult run() {
    if (result_.status == SmoothingStatus::kLambdaTooLarge) return result_;
    if (any_open_) choose();
    if (!move_to(position_, kFinalTolerance)) {
      result_.status = SmoothingStatus::kNoFit;
      return result_;
    }
    const PenalisedFit& fit = model_.current();
    result_.dispersion = estimates_dispersion() ? pearson_dispersion() : request_.dispersion;
    result_.reml = fit.penalised_deviance() / result_.dispersion + fit.log_determinant_ratio;
    for (std::size_t j = 0; j < count_; ++j) result_.edge.push_back(edge(j));
    return result_;
  }

 private:
  bool estimates_dispersion() const { return std::isnan(request_.dispersion); }
  bool profiles_dispersion() const {
    return estimates_dispersion() && !model_.data().poisson && criterion_ == Criterion::kReml;
  }
  double residual_freedom() const { return model_.observed() - model_.current().edf; }
  double contrasts() const { return model_.observed() - model_.smoother().unpenalised; }

  // The twin of `cushioned_dispersion()` in R.
  double pearson_dispersion() const {
    const PenalisedFit& fit = model_.current();
    const Observations& data = model_.data();
    double statistic = data.poisson ? 0 : fit.deviance;
    double freedom = residual_freedom();
    for (std::size_t i = 0; data.poisson && i < fit.weight.size(); ++i) {
      const double expected = fit.weight[i];
      const double cushioned = std::max(expected, request_.thin);
      if (data.size[i] <= 0 || cushioned <= 0) continue;
      statistic += (data.response[i] - expected) * (data.response[i] - expected) / cushioned;
      freedom -= (1 - expected / cushioned) * std::max(1 - expected * fit.variance[i], 0.0);
    }
    // Counts that the fit all but interpolates show no dispersion, which is not one of zero.
    const double least = data.poisson ? std::min((3 - residual_freedom()) / 2, 1.0) : 0;
    return std::max({statistic / std::max(freedom, 1e-6), least, 1e-300});
  }

  int edge(std::size_t j) const {
    if (lower_[j] == upper_[j] || request_.edf > 0) return 0;
    if (position_[j] > upper_[j] - 0.1 || model_.current().freedom[j] < 1e-3) return 1;
    return position_[j] < lower_[j] + 0.1 || residual_freedom() < 1e-2 ? -1 : 0;
  }

  void choose() {
    dispersion_ = estimates_dispersion() ? 1 : request_.dispersion;
    // REML supplies the dispersion that AIC and BIC need, and a start for everything else.
    const bool reml_only = request_.criterion == Criterion::kReml;
    if (reml_only || estimates_dispersion() || !is_cheap()) {
      minimise(Criterion::kReml);
      if (result_.status == SmoothingStatus::kNoFit) return;
      if (estimates_dispersion()) settle_dispersion();
    }
    if (!reml_only) minimise(request_.criterion);
    if (request_.edf > 0 && result_.status != SmoothingStatus::kNoFit) reach_edf();
  }

  bool is_cheap() const {
    const double band = model_.covariance().bandwidth() + 1;
    return model_.covariance().size() * band * band < (count_ == 1 ? 4e6 : 1e6);
  }

  bool move_to(const Vector& position, double tolerance) {
    Vector lambda = request_.lambda;
    for (std::size_t j = 0; j < count_; ++j) {
      if (std::isnan(lambda[j])) lambda[j] = std::exp(position[j]);
    }
    return model_.fit(lambda, tolerance);
  }

  // The criterion at the current fit, on the scale of a deviance, as fidelity and complexity.
  double fidelity() const {
    const PenalisedFit& fit = model_.current();
    if (criterion_ == Criterion::kGcv) return model_.observed() * safe_log(fit.deviance);
    if (criterion_ != Criterion::kReml) return fit.deviance / dispersion_;
    return profiles_dispersion() ? contrasts() * safe_log(fit.penalised_deviance())
                                 : fit.penalised_deviance() / dispersion_;
  }

  double complexity() const {
    const PenalisedFit& fit = model_.current();
    const double cells = model_.observed();
    if (criterion_ == Criterion::kReml) return fit.log_determinant_ratio;
    if (criterion_ == Criterion::kGcv) return -2 * cells * safe_log(residual_freedom() / cells);
    return (criterion_ == Criterion::kAic ? 2 : std::log(cells)) * fit.edf;
  }

  static double safe_log(double x) { return std::log(std::max(x, 1e-300)); }

  double score(const Vector& position, double tolerance) {
    if (!move_to(position, criterion_ == Criterion::kReml ? tolerance : kFinalTolerance)) {
      return kInfinity;
    }
    result_.visited_edf.push_back(model_.current().edf);
    result_.visited_score.push_back(fidelity() + complexity());
    return result_.visited_score.back();
  }

  Vector moved(const Vector& step, double length) const {
    Vector position = position_;
    for (std::size_t j = 0; j < count_; ++j) {
      position[j] = std::clamp(position[j] + length * step[j], lower_[j], upper_[j]);
    }
    return position;
  }

  // Needs the model at `position_`. Exact for REML, by central differences otherwise.
  Slope slope() {
    Slope slope{Vector(count_), Vector(count_)};
    for (std::size_t j = 0; j < count_; ++j) {
      if (lower_[j] == upper_[j]) continue;
      double cost = 0;
      double gain = 0;
      if (criterion_ == Criterion::kReml) {
        const PenalisedFit& fit = model_.current();
        const double scale =
            profiles_dispersion() ? fit.penalised_deviance() / contrasts() : dispersion_;
        cost = fit.roughness[j] / std::max(scale, 1e-300);
        gain = fit.freedom[j] + fit.weight_drift[j];
      } else {
        for (const double offset : {-1e-2, 1e-2}) {
          Vector nearby = position_;
          nearby[j] += offset;
          if (!move_to(nearby, kFinalTolerance)) return {Vector(count_), Vector(count_)};
          cost += fidelity() / (2 * offset);
          gain -= complexity() / (2 * offset);
        }
      }
      const bool blocked = cost > gain ? position_[j] <= lower_[j] : position_[j] >= upper_[j];
      if (blocked || std::abs(cost - gain) < 1e-7) continue;
      slope.gradient[j] = cost - gain;
      slope.imbalance[j] =
          cost > 0 && gain > 0 ? std::log(gain / cost) : std::copysign(1.0, gain - cost);
    }
    return slope;
  }

  void minimise(Criterion criterion) {
    criterion_ = criterion;
    result_.visited_edf.clear();
    result_.visited_score.clear();
    if (is_cheap()) scan();
    descend();
  }

  // Criteria can have several minima: walk from smooth to rough and start at the best.
  void scan() {
    const double stride = std::log(criterion_ == Criterion::kReml ? 10 : 3);
    const Vector down(count_, -stride);
    position_ = upper_;
    position_ = moved(down, criterion_ == Criterion::kReml ? 3 : 0);
    Vector best = position_;
    double lowest = kInfinity;
    for (; position_ != lower_; position_ = moved(down, 1)) {
      const double value = score(position_, kRoughTolerance);
      if (value < lowest) {
        lowest = value;
        best = position_;
      }
      if (value > lowest + 30 + 0.2 * model_.observed()) break;
      // With a free scale, a criterion falls again towards interpolation; that minimum is false.
      const bool free_scale = criterion_ == Criterion::kGcv || profiles_dispersion();
      if (free_scale && value > lowest && residual_freedom() < 0.6 * model_.observed()) break;
    }
    position_ = best;
  }

  void descend() {
    double value = score(position_, kSearchTolerance);
    result_.status = value < kInfinity ? SmoothingStatus::kConverged : SmoothingStatus::kNoFit;
    if (result_.status == SmoothingStatus::kNoFit) return;
    Slope here = slope();
    std::vector<Vector> response;  // from imbalance to step
    for (int iteration = 0; iteration < 100; ++iteration) {
      Vector step = direction(here, response);
      const double promised = -inner(step, here.gradient);
      if (promised < 1e-7) return;
      Vector next;
      double length = 1;
      for (;; length /= 3) {
        // Nothing lower within rounding.
        if (length * promised < 1e-8 || length < 1e-3) return;
        next = moved(step, length);
        const double found = score(next, kSearchTolerance);
        if (found < value + 1e-7) {
          value = found;
          break;
        }
      }
      for (std::size_t j = 0; j < count_; ++j) step[j] = next[j] - position_[j];
      position_ = next;
      const Slope there = slope();
      learn(step, here, there, response);
      here = there;
    }
    result_.status = SmoothingStatus::kUnsettled;
  }

  Vector direction(const Slope& slope, std::vector<Vector>& response) const {
    Vector step(count_);
    for (std::size_t j = 0; j < response.size(); ++j) {
      if (slope.gradient[j] == 0) continue;
      step[j] = std::clamp(inner(response[j], slope.imbalance), -kLongestStep, kLongestStep);
    }
    if (inner(step, slope.gradient) < 0) return step;
    // Where the imbalance grows along the way, the root is far: start again with a long step.
    const double reach = response.empty() ? 1.5 : 4;
    response.assign(count_, Vector(count_));
    for (std::size_t j = 0; j < count_; ++j) {
      response[j][j] = reach;
      step[j] = std::clamp(reach * slope.imbalance[j], -kLongestStep, kLongestStep);
    }
    return step;
  }

  void learn(const Vector& step, const Slope& before, const Slope& after,
             std::vector<Vector>& response) const {
    Vector fall(count_);
    for (std::size_t j = 0; j < count_; ++j) fall[j] = before.imbalance[j] - after.imbalance[j];
    const double size = inner(fall, fall);
    if (size < 1e-20) return;
    for (std::size_t j = 0; j < count_; ++j) {
      const double error = (step[j] - inner(response[j], fall)) / size;
      for (std::size_t k = 0; k < count_; ++k) response[j][k] += error * fall[k];
    }
  }

  // Lambda and Pearson's dispersion depend on each other: alternate until both stand still.
  void settle_dispersion() {
    for (int round = 0; round < 60; ++round) {
      if (!move_to(position_, kSearchTolerance)) return;
      const double previous = dispersion_;
      dispersion_ = pearson_dispersion();
      if (profiles_dispersion() || std::abs(std::log(dispersion_ / previous)) < 1e-3) return;
      // A near interpolation has no residuals left to measure the dispersion by.
      if (dispersion_ < 1e-6) return;
      result_.visited_edf.clear();
      result_.visited_score.clear();
      descend();
    }
    result_.status = SmoothingStatus::kUnsettled;
  }

  // Scales the open lambdas together; the degrees of freedom fall as they rise.
  void reach_edf() {
    const Vector up(count_, 1.0);
    double high = std::log(kLargestSearched / kSmallestSearched);
    double low = -high;
    for (int halving = 0; halving < 50; ++halving) {
      const double middle = (low + high) / 2;
      const bool fitted = move_to(moved(up, middle), kFinalTolerance);
      if (fitted && std::abs(model_.current().edf - request_.edf) < 1e-6 * request_.edf) {
        position_ = moved(up, middle);
        result_.status = SmoothingStatus::kConverged;
        return;
      }
      (!fitted || model_.current().edf > request_.edf ? low : high) = middle;
    }
    result_.status = SmoothingStatus::kEdfOutOfReach;
  }

  PenalisedModel& model_;
  const SmoothingRequest& request_;
  std::size_t count_;
  bool any_open_ = false;
  Vector position_;  // log lambda
  Vector lower_;
  Vector upper_;
  Criterion criterion_ = Criterion::kReml;
  double dispersion_ = 1;
  SmoothingResult result_;
};

}  // namespace

SmoothingResult choose_smoothing(PenalisedModel& model, const SmoothingRequest& request) {
  return Search(model, request).run();
}

}  // namespace lexigrad
