#include "curve_fit.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>

#include "banded.h"

namespace lexigrad {
namespace {

using Vector = std::vector<double>;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr int kScoringSteps = 20;
constexpr int kMostSteps = 1000;
constexpr int kMostBends = 2;
constexpr int kStepsPerReview = 25;
constexpr double kLeastDamping = 1e-13;
constexpr double kMostDamping = 1e12;

// A cell's deviance, and its score and expected information in log mu.
struct CellLoss {
  double deviance;
  double score;
  double information;
};

double x_log_ratio(double x, double y) { return x > 0 ? x * std::log(x / y) : 0; }

CellLoss cell_loss(const CurveData& data, std::size_t i, double mu) {
  const double y = data.response[i];
  const double exposure = data.exposure[i];
  const double mean = exposure * mu;
  switch (data.loss) {
    case CurveLoss::kPoisson:
      return {2 * (x_log_ratio(y, mean) - y + mean), y - mean, mean};
    case CurveLoss::kNegativeBinomial: {
      const double excess = (y + data.size) * std::log1p((y - mean) / (mean + data.size));
      const double inflation = 1 + mean / data.size;
      return {2 * (x_log_ratio(y, mean) - excess), (y - mean) / inflation, mean / inflation};
    }
    case CurveLoss::kBinomial: {
      const double q = -std::expm1(-mu);
      const double survivors = exposure - y;
      return {
          2 * (x_log_ratio(y, exposure * q) + x_log_ratio(survivors, exposure) + survivors * mu),
          mu * (y / q - exposure), mean * mu * (1 - q) / q};
    }
    case CurveLoss::kSquaredMu:
      return {(y - mu) * (y - mu), (y - mu) * mu, mu * mu};
    case CurveLoss::kSquaredQ:
      break;
  }
  const double gap = y + std::expm1(-mu);
  const double slope = mu * std::exp(-mu);
  return {gap * gap, gap * slope, slope * slope};
}

struct Point : CurveFit {
  Vector score;  // per parameter: minus half the slope of the deviance
};

// Levenberg and Marquardt's method from one start.
class Descent {
 public:
  Descent(const Curve& curve, const CurveData& data, const CurveSearch& search, const Vector& start)
      : curve_(curve),
        data_(data),
        search_(search),
        cells_(data.response.size()),
        count_(static_cast<int>(start.size())),
        curvature_(start.size(), Vector(start.size())),
        scale_(start.size(), 1.0),
        system_(count_, count_ - 1) {
    for (int j = 0; j < count_; ++j) here_.parameters.push_back(clamp(j, start[j]));
    here_.values = {Vector(cells_), Vector(cells_ * count_)};
    here_.information.resize(cells_);
    trial_ = here_;
    evaluate(here_);
  }

  const CurveFit& fit() const { return here_; }

  void advance(int steps) {
    double reviewed = here_.deviance;
    while (steps_ < steps && !here_.converged && here_.deviance < kInfinity) {
      here_.converged = !step();
      if (++steps_ % kStepsPerReview != 0) continue;
      // Along a flat ridge the parameters drift for ever while the rates stand still.
      if (reviewed - here_.deviance < (steps_ < kMostSteps ? 1e-6 : 1e-3)) here_.converged = true;
      reviewed = here_.deviance;
    }
  }

 private:
  double clamp(int j, double value) const {
    return std::clamp(value, search_.lower[j], search_.upper[j]);
  }

  void evaluate(Point& point) const {
    curve_(point.parameters, point.values);
    point.score.assign(count_, 0.0);
    point.deviance = 0;
    for (std::size_t i = 0; i < cells_; ++i) {
      const double mu = point.values.mu[i];
      const double weight = data_.weights[i];
      if (!(mu > 0 && mu < kInfinity)) point.deviance = kInfinity;
      if (weight <= 0) continue;
      const CellLoss loss = cell_loss(data_, i, mu);
      point.deviance += weight * loss.deviance;
      point.information[i] = weight * loss.information;
      for (int j = 0; j < count_; ++j) {
        point.score[j] += weight * loss.score * point.values.slopes[i + j * cells_];
      }
    }
    if (!std::isfinite(std::accumulate(point.score.begin(), point.score.end(), point.deviance))) {
      point.deviance = kInfinity;
    }
  }

  std::vector<bool> held_at_bounds() const {
    std::vector<bool> held(count_);
    for (int j = 0; j < count_; ++j) {
      held[j] = here_.parameters[j] == (here_.score[j] > 0 ? search_.upper[j] : search_.lower[j]);
    }
    return held;
  }

  void use_expected_curvature() {
    const Vector& slopes = here_.values.slopes;
    for (int j = 0; j < count_; ++j) {
      for (int k = 0; k <= j; ++k) {
        double sum = 0;
        for (std::size_t i = 0; i < cells_; ++i) {
          sum += here_.information[i] * slopes[i + j * cells_] * slopes[i + k * cells_];
        }
        curvature_[j][k] = curvature_[k][j] = sum;
      }
      // Remembering the past keeps a term that has faded from taking wild steps.
      scale_[j] = std::max({0.5 * scale_[j], curvature_[j][j], 1.0});
    }
  }

  // Differences of the exact score; kept only where they describe a bowl.
  void try_observed_curvature(const std::vector<bool>& held) {
    std::vector<Vector> other(count_, Vector(count_));
    for (int j = 0; j < count_; ++j) {
      if (held[j]) continue;
      const double nudge = std::copysign(1e-5 / std::sqrt(scale_[j]), here_.score[j]);
      trial_.parameters = here_.parameters;
      trial_.parameters[j] += nudge;
      evaluate(trial_);
      if (trial_.deviance == kInfinity) return;
      for (int k = 0; k < count_; ++k) {
        const double half = (here_.score[k] - trial_.score[k]) / (2 * nudge);
        other[j][k] += half;
        other[k][j] += half;
      }
    }
    std::swap(curvature_, other);
    if (!factorise(held)) std::swap(curvature_, other);
  }

  bool factorise(const std::vector<bool>& held) {
    system_.set_zero();
    for (int j = 0; j < count_; ++j) {
      system_(j, j) = held[j] ? 1 : curvature_[j][j] + damping_ * scale_[j];
      for (int k = 0; k < j; ++k) system_(j, k) = held[j] || held[k] ? 0 : curvature_[j][k];
    }
    return system_.factorise();
  }

  // Puts a damped step in `trial_` and returns the gain that it promises, or -1. The first
  // parameter to cross a bound stops there, and the others are solved for again.
  double propose(std::vector<bool> held) {
    Vector move(count_);
    trial_.parameters = here_.parameters;
    for (int crossing = 0; crossing >= 0;) {
      if (!factorise(held)) return -1;
      Vector solved = here_.score;
      for (int j = 0; j < count_; ++j) {
        for (int k = 0; k < count_; ++k) solved[j] -= held[k] ? curvature_[j][k] * move[k] : 0;
      }
      system_.solve(solved);
      crossing = -1;
      double shortest = kInfinity;
      for (int j = 0; j < count_; ++j) {
        if (held[j]) continue;
        const double wanted = here_.parameters[j] + solved[j];
        trial_.parameters[j] = clamp(j, wanted);
        move[j] = trial_.parameters[j] - here_.parameters[j];
        if (trial_.parameters[j] != wanted && move[j] / solved[j] < shortest) {
          shortest = move[j] / solved[j];
          crossing = j;
        }
      }
      if (crossing >= 0) held[crossing] = true;
    }
    double gain = 0;
    for (int j = 0; j < count_; ++j) {
      gain += move[j] * (2 * here_.score[j] -
                         std::inner_product(move.begin(), move.end(), curvature_[j].begin(), 0.0));
    }
    return gain;
  }

  // In a curved valley a straight step climbs the wall: take back the part of the change in the
  // forces that the slopes did not foresee. Needs the factor that `propose()` left.
  void bend_trial() {
    const Vector& slopes = here_.values.slopes;
    Vector correction(count_);
    for (std::size_t i = 0; i < cells_; ++i) {
      double surprise = trial_.values.mu[i] / here_.values.mu[i] - 1;
      for (int j = 0; j < count_; ++j) {
        surprise -= slopes[i + j * cells_] * (trial_.parameters[j] - here_.parameters[j]);
      }
      for (int j = 0; j < count_; ++j) {
        correction[j] -= here_.information[i] * slopes[i + j * cells_] * surprise;
      }
    }
    system_.solve(correction);
    for (int j = 0; j < count_; ++j) {
      double& value = trial_.parameters[j];
      const bool inside = value > search_.lower[j] && value < search_.upper[j];
      if (inside && std::isfinite(correction[j])) value = clamp(j, value + correction[j]);
    }
    evaluate(trial_);
  }

  // False once nothing more can be gained.
  bool step() {
    const std::vector<bool> held = held_at_bounds();
    use_expected_curvature();
    if (steps_ >= kScoringSteps) try_observed_curvature(held);
    const double tolerance = 1e-12 * (10 + here_.deviance);
    for (bool failed = false; damping_ < kMostDamping; failed = true) {
      double promised = propose(held);
      if (!failed && promised >= 0 && promised < tolerance) {
        damping_ = kLeastDamping;
        promised = propose(held);
      }
      if (promised >= 0) {
        evaluate(trial_);
        for (int bend = 0; bend < kMostBends && promised >= tolerance; ++bend) {
          if (trial_.deviance < here_.deviance - 0.25 * promised) break;
          bend_trial();
        }
        const double gained = here_.deviance - trial_.deviance;
        if (gained > 0) std::swap(here_, trial_);
        if (promised < tolerance) return false;
        if (gained > 0) {
          if (gained < 0.25 * promised) damping_ *= 3;
          if (gained > 0.75 * promised) damping_ = std::max(damping_ / 5, kLeastDamping);
          return true;
        }
      }
      damping_ *= failed ? 10 : 3;
    }
    return false;
  }

  const Curve& curve_;
  const CurveData& data_;
  const CurveSearch& search_;
  std::size_t cells_;
  int count_;
  int steps_ = 0;
  double damping_ = 1e-3;
  std::vector<Vector> curvature_;
  Vector scale_;
  BandMatrix system_;
  Point here_;
  Point trial_;
};

}  // namespace

CurveFit fit_curve(const Curve& curve, const CurveData& data, const CurveSearch& search,
                   const Poll& poll) {
  std::vector<std::pair<double, Vector>> trials;
  for (const Vector& start : search.starts) {
    Descent descent(curve, data, search, start);
    descent.advance(search.trial_steps);
    trials.emplace_back(descent.fit().deviance, descent.fit().parameters);
  }
  std::sort(trials.begin(), trials.end());
  CurveFit best;
  int finished = 0;
  double previous = -kInfinity;
  for (const auto& [deviance, parameters] : trials) {
    if (finished == search.finalists || deviance == kInfinity) break;
    // Starts that have met count as one.
    if (deviance - previous < 1e-4) continue;
    previous = deviance;
    ++finished;
    poll();
    Descent descent(curve, data, search, parameters);
    descent.advance(kMostSteps);
    if (descent.fit().deviance < best.deviance) best = descent.fit();
  }
  return best;
}

}  // namespace lexigrad
