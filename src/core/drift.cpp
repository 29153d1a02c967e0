#include "drift.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace lexigrad {
namespace {

constexpr double kLevelVariance = 100;
constexpr int kMostIterations = 60;
constexpr double kLongestMove = 1.5;
constexpr double kTolerance = 0.05;

}  // namespace

DriftModel::DriftModel(std::vector<double> events, std::vector<double> exposure,
                       double least_variance)
    : events_(std::move(events)),
      exposure_(std::move(exposure)),
      least_variance_(least_variance),
      size_(static_cast<int>(events_.size())),
      expected_(size_),
      gradient_(size_),
      weight_(size_),
      cell_variance_(size_),
      step_variance_(size_),
      mode_(size_),
      forecasts_(size_),
      cells_(size_),
      steps_(size_) {}

CountNoise DriftModel::noise(std::vector<double> size) const {
  CountNoise noise{std::move(size), 0};
  for (int i = 0; i < size_; ++i) {
    const double events = events_[i];
    if (exposure_[i] <= 0 || events <= 0) continue;
    noise.constant += events * std::log(exposure_[i]) - std::lgamma(events + 1);
    if (noise.size.empty()) continue;
    const double shape = noise.size[i];
    noise.constant += std::lgamma(events + shape) - std::lgamma(shape) - events * std::log(shape);
  }
  return noise;
}

double DriftModel::fit(const DriftPrior& prior, double deviation, const CountNoise& noise,
                       std::vector<Jump>& jumps, std::vector<double>& log_rate) {
  centre_ = log_rate[size_ / 2] - prior.offset[size_ / 2];
  std::fill(cell_variance_.begin(), cell_variance_.end(), 0.0);
  std::fill(step_variance_.begin(), step_variance_.end(), 0.0);
  linearise(noise, log_rate);
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    for (const Jump& jump : jumps) {
      (jump.step ? step_variance_ : cell_variance_)[jump.place] = jump.variance;
    }
    const double log_determinant = filter(prior, deviation, log_rate);
    const double roughness = smooth(prior);
    double longest = 0;
    double overshoot = 0;
    for (int i = 0; i < size_; ++i) {
      const double move = mode_[i] - log_rate[i];
      if (weight_[i] > 0) longest = std::max(longest, std::abs(move) * std::min(weight_[i], 1.0));
      overshoot += weight_[i] * move * move * move * move;
      log_rate[i] += weight_[i] > 0 ? std::clamp(move, -kLongestMove, kLongestMove) : move;
    }
    const double log_likelihood = linearise(noise, log_rate);
    if (!std::isfinite(log_likelihood + roughness)) break;
    // A short move is whole, but for cells of almost no weight.
    if (adapt(jumps) && longest < kTolerance && overshoot < kTolerance) {
      return log_likelihood - (roughness + log_determinant) / 2;
    }
  }
  return -std::numeric_limits<double>::infinity();
}

// Returns the log-likelihood.
double DriftModel::linearise(const CountNoise& noise, const std::vector<double>& log_rate) {
  double log_likelihood = noise.constant;
  for (int i = 0; i < size_; ++i) {
    if (exposure_[i] <= 0) continue;
    const double events = events_[i];
    const double mean = expected_[i] = exposure_[i] * std::exp(log_rate[i]);
    log_likelihood += events * log_rate[i];
    if (noise.size.empty()) {
      log_likelihood -= mean;
      gradient_[i] = events - mean;
      weight_[i] = mean;
    } else {
      const double shape = noise.size[i];
      const double share = shape / (shape + mean);
      log_likelihood -= (events + shape) * std::log1p(mean / shape);
      gradient_[i] = (events - mean) * share;
      // The greater of the observed and the expected information, so that no step overshoots.
      weight_[i] = mean * share * std::max((shape + events) / (shape + mean), 1.0);
    }
  }
  return log_likelihood;
}

// Returns log|I + W V|, where V is the prior covariance of the log rates.
double DriftModel::filter(const DriftPrior& prior, double deviation,
                          const std::vector<double>& log_rate) {
  const double stationary = deviation * deviation;
  double level = centre_, slope = 0;
  double level_variance = kLevelVariance, covariance = 0, slope_variance = stationary;
  double log_determinant = 0;
  for (int i = 0; i < size_; ++i) {
    level_variance += step_variance_[i];
    const double own = 1 + weight_[i] * cell_variance_[i];
    const double spread = own + weight_[i] * level_variance;
    const double precision = weight_[i] / spread;
    const double surprise =
        (weight_[i] * (log_rate[i] - prior.offset[i] - level) + gradient_[i]) / spread;
    forecasts_[i] = {level, level_variance, covariance, precision, surprise};
    log_determinant += std::log(spread);
    if (i + 1 == size_) break;

    level += level_variance * surprise;
    slope += covariance * surprise;
    slope_variance = std::max(slope_variance - covariance * covariance * precision, 0.0);
    level_variance *= own / spread;
    covariance *= own / spread;

    const double reach = prior.reach[i], kept = prior.kept[i];
    level += reach * slope;
    slope *= kept;
    level_variance += reach * (2 * covariance + reach * slope_variance);
    covariance = kept * (covariance + reach * slope_variance);
    slope_variance = kept * kept * slope_variance + (1 - kept * kept) * stationary;
  }
  return log_determinant;
}

// Returns the prior's quadratic form at the mode.
double DriftModel::smooth(const DriftPrior& prior) {
  // The slopes of the later cells' evidence in the level and in the slope, and its curvature.
  double by_level = 0, by_slope = 0, level_level = 0, level_slope = 0, slope_slope = 0;
  double roughness = 0;
  for (int i = size_ - 1; i >= 0; --i) {
    if (i + 1 < size_) {
      const double reach = prior.reach[i], kept = prior.kept[i];
      by_slope = reach * by_level + kept * by_slope;
      const double crossed = reach * level_level + kept * level_slope;
      slope_slope = reach * crossed + kept * (reach * level_slope + kept * slope_slope);
      level_slope = crossed;
    }
    const Forecast& forecast = forecasts_[i];
    const double level_gain = forecast.level_variance * forecast.precision;
    const double slope_gain = forecast.covariance * forecast.precision;
    const double level_pull = level_level * level_gain + level_slope * slope_gain;
    const double slope_pull = level_slope * level_gain + slope_slope * slope_gain;
    cells_[i] = {forecast.surprise - level_gain * by_level - slope_gain * by_slope,
                 forecast.precision + level_gain * level_pull + slope_gain * slope_pull};
    by_level += cells_[i].slope;
    level_level += cells_[i].information - 2 * level_pull;
    level_slope -= slope_pull;
    steps_[i] = {by_level, level_level};

    const double departure = forecast.level + forecast.level_variance * by_level +
                             forecast.covariance * by_slope + cell_variance_[i] * cells_[i].slope;
    mode_[i] = prior.offset[i] + departure;
    roughness += cells_[i].slope * (departure - centre_);
  }
  return roughness;
}

// Gives each jump its posterior mean square as its variance. True if none moved much.
bool DriftModel::adapt(std::vector<Jump>& jumps) const {
  bool settled = true;
  for (Jump& jump : jumps) {
    const TermScore term = score(jump.place, jump.step);
    const double before = jump.variance;
    jump.size = before * term.slope;
    const double excess = term.slope * term.slope - term.information;
    jump.variance = std::clamp(before + before * before * excess, least_variance_, kLevelVariance);
    settled = settled && std::abs(jump.variance - before) < before / 4;
  }
  return settled;
}

}  // namespace lexigrad
