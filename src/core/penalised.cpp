#include "penalised.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace lexigrad {
namespace {

constexpr int kMostIterations = 120;
constexpr int kMostHalvings = 40;
// Below this size a fit takes less time than asking whether to stop.
constexpr double kWorkWorthPolling = 1e5;

double total(const std::vector<double>& x) { return std::accumulate(x.begin(), x.end(), 0.0); }

}  // namespace

int Smoother::bandwidth() const {
  int widest = design.bandwidth();
  for (const SparseRows& penalty : penalties) widest = std::max(widest, penalty.bandwidth());
  return widest;
}

LogDeterminant spectrum_log_determinant(const std::vector<std::vector<double>>& spectrum,
                                        const std::vector<double>& lambda) {
  LogDeterminant result{0, std::vector<double>(lambda.size())};
  if (spectrum.empty()) return result;
  for (std::size_t i = 0; i < spectrum[0].size(); ++i) {
    double eigenvalue = 0;
    for (std::size_t j = 0; j < lambda.size(); ++j) eigenvalue += lambda[j] * spectrum[j][i];
    result.value += std::log(eigenvalue);
    for (std::size_t j = 0; j < lambda.size(); ++j) {
      result.gradient[j] += lambda[j] * spectrum[j][i] / eigenvalue;
    }
  }
  return result;
}

double PenalisedFit::penalised_deviance() const { return deviance + total(roughness); }

PenalisedModel::PenalisedModel(const Smoother& smoother, const Observations& data, Poll poll)
    : smoother_(smoother),
      data_(data),
      poll_(std::move(poll)),
      cells_(smoother.design.rows()),
      log_crude_(cells_),
      matrix_(smoother.coefficients, smoother.bandwidth()) {
  for (int i = 0; i < cells_; ++i) {
    if (data.size[i] <= 0) continue;
    ++observed_;
    if (data.poisson && data.response[i] > 0) {
      log_crude_[i] = std::log(data.response[i] / data.size[i]);
    }
  }
}

double PenalisedModel::balanced_lambda(int penalty) const {
  const SparseRows& design = smoother_.design;
  const std::vector<double>& weight = data_.poisson ? data_.response : data_.size;
  double information = 0;
  for (int i = 0; i < cells_; ++i) {
    for (std::size_t k = design.start(i); k < design.start(i + 1); ++k) {
      information += weight[i] * design.values[k] * design.values[k];
    }
  }
  const std::vector<double>& root = smoother_.penalties[penalty].values;
  return information / std::inner_product(root.begin(), root.end(), root.begin(), 0.0);
}

bool PenalisedModel::fit(const std::vector<double>& lambda, double tolerance) {
  trial_.lambda = lambda;
  trial_.predictor.resize(cells_);
  trial_.weight.resize(cells_);
  trial_.roughness.resize(lambda.size());
  if (!(start_from_current() && iterate(tolerance)) && !(start_from_data() && iterate(tolerance))) {
    return false;
  }
  summarise();
  std::swap(current_, trial_);
  return true;
}

bool PenalisedModel::factorise(const std::vector<double>& weight) {
  if (static_cast<double>(matrix_.size()) * matrix_.bandwidth() > kWorkWorthPolling) poll_();
  matrix_.set_zero();
  for (int i = 0; i < cells_; ++i) smoother_.design.add_outer_product(i, weight[i], matrix_);
  for (std::size_t j = 0; j < trial_.lambda.size(); ++j) {
    smoother_.penalties[j].add_cross_product(trial_.lambda[j], matrix_);
  }
  factored_weight_ = weight;
  return matrix_.factorise();
}

// Least squares on the log crude rates, a little of the overall rate standing in for no events.
bool PenalisedModel::start_from_data() {
  trial_.coefficients.assign(smoother_.coefficients, 0.0);
  if (!data_.poisson) return true;
  const double overall = total(data_.response) / total(data_.size);
  std::vector<double> weight(cells_);
  for (int i = 0; i < cells_; ++i) {
    if (data_.size[i] <= 0) continue;
    const double expected = data_.size[i] * overall;
    weight[i] = std::min(data_.response[i] + 0.5 * std::min(1.0, expected), 1e4 * expected);
    smoother_.design.add_row(i, weight[i] * std::log(weight[i] / data_.size[i]),
                             trial_.coefficients);
  }
  if (!factorise(weight)) return false;
  matrix_.solve(trial_.coefficients);
  return true;
}

bool PenalisedModel::start_from_current() {
  if (current_.coefficients.empty()) return false;
  trial_.coefficients = current_.coefficients;
  for (std::size_t j = 0; j < trial_.lambda.size(); ++j) {
    const double move = std::clamp(std::log(trial_.lambda[j] / current_.lambda[j]), -2.0, 2.0);
    for (int k = 0; k < smoother_.coefficients; ++k) {
      trial_.coefficients[k] += move * current_.slopes[j][k];
    }
  }
  return true;
}

double PenalisedModel::evaluate() {
  trial_.deviance = 0;
  for (int i = 0; i < cells_; ++i) {
    const double predictor = trial_.predictor[i] = smoother_.design.dot(i, trial_.coefficients);
    const double response = data_.response[i];
    double& weight = trial_.weight[i] = data_.size[i];
    if (weight <= 0) continue;
    if (data_.poisson) {
      weight *= std::exp(predictor);
      trial_.deviance += 2 * (response * (log_crude_[i] - predictor) - response + weight);
    } else {
      trial_.deviance += weight * (response - predictor) * (response - predictor);
    }
  }
  for (std::size_t j = 0; j < trial_.lambda.size(); ++j) {
    trial_.roughness[j] =
        trial_.lambda[j] * smoother_.penalties[j].squared_norm(trial_.coefficients);
  }
  return trial_.penalised_deviance();
}

bool PenalisedModel::iterate(double tolerance) {
  double objective = evaluate();
  std::vector<double> step(smoother_.coefficients);
  for (int iteration = 0; iteration < kMostIterations && std::isfinite(objective); ++iteration) {
    // Least squares keeps its matrix; its later steps only repair rounding.
    if ((data_.poisson || iteration == 0) && !factorise(trial_.weight)) return false;
    std::fill(step.begin(), step.end(), 0.0);
    for (int i = 0; i < cells_; ++i) {
      if (data_.size[i] <= 0) continue;
      const double score = data_.poisson
                               ? data_.response[i] - trial_.weight[i]
                               : data_.size[i] * (data_.response[i] - trial_.predictor[i]);
      smoother_.design.add_row(i, score, step);
    }
    for (std::size_t j = 0; j < trial_.lambda.size(); ++j) {
      smoother_.penalties[j].add_cross_product(-trial_.lambda[j], trial_.coefficients, step);
    }
    matrix_.solve(step);

    double largest = 0;
    for (int i = 0; i < cells_; ++i) {
      if (data_.size[i] > 0) largest = std::max(largest, std::abs(smoother_.design.dot(i, step)));
    }
    // A step this short cannot overshoot, and rounding would hide its gain.
    const bool safe = !data_.poisson || largest < 0.1;
    const double before = objective;
    double length = 1;
    for (int halving = 0;; ++halving) {
      const double move = halving == 0 ? length : -length;
      for (int k = 0; k < smoother_.coefficients; ++k) trial_.coefficients[k] += move * step[k];
      objective = evaluate();
      if (safe || objective <= before) break;
      if (halving == kMostHalvings) return false;
      length /= 2;
    }
    if (data_.poisson ? largest < tolerance : iteration == 2) return std::isfinite(objective);
  }
  return false;
}

void PenalisedModel::summarise() {
  const std::size_t penalties = trial_.lambda.size();
  trial_.slopes.resize(penalties);
  for (std::size_t j = 0; j < penalties; ++j) {
    trial_.slopes[j].assign(smoother_.coefficients, 0.0);
    smoother_.penalties[j].add_cross_product(-trial_.lambda[j], trial_.coefficients,
                                             trial_.slopes[j]);
    matrix_.solve(trial_.slopes[j]);
  }
  const LogDeterminant prior = smoother_.log_determinant(trial_.lambda);
  trial_.log_determinant_ratio = matrix_.log_determinant() - prior.value;
  matrix_.invert();

  trial_.edf = 0;
  trial_.variance.resize(cells_);
  trial_.weight_drift.assign(penalties, 0.0);
  for (int i = 0; i < cells_; ++i) {
    const double variance = trial_.variance[i] = smoother_.design.quadratic_form(i, matrix_);
    const double weight = trial_.weight[i];
    trial_.edf += variance * factored_weight_[i];
    if (!data_.poisson || weight <= 0) continue;
    // The matrix was factorised one short step ago: correct its determinant to first order.
    trial_.log_determinant_ratio += variance * (weight - factored_weight_[i]);
    for (std::size_t j = 0; j < penalties; ++j) {
      trial_.weight_drift[j] -= variance * weight * smoother_.design.dot(i, trial_.slopes[j]);
    }
  }

  trial_.freedom = prior.gradient;
  for (std::size_t j = 0; j < penalties; ++j) {
    const SparseRows& penalty = smoother_.penalties[j];
    double trace = 0;
    if (penalties == 1) {
      trace = smoother_.coefficients - trial_.edf;
    } else {
      for (int row = 0, rows = penalty.rows(); row < rows; ++row) {
        trace += trial_.lambda[j] * penalty.quadratic_form(row, matrix_);
      }
    }
    trial_.freedom[j] -= trace;
  }
}

}  // namespace lexigrad
