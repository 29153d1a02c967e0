#include "constrained.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace lexigrad {
namespace {

constexpr int kMaxRounds = 60;
constexpr int kMaxNewtonSteps = 200;
constexpr double kMaxStiffness = 1e11;
constexpr double kRounding = 1e-15;

double bilinear_form(const BandMatrix& matrix, const std::vector<double>& x,
                     const std::vector<double>& y) {
  double sum = 0;
  for (int j = 0; j < matrix.size(); ++j) {
    const int last = std::min(j + matrix.bandwidth(), matrix.size() - 1);
    double with_x = 0;
    double with_y = matrix(j, j) * y[j];
    for (int i = j + 1; i <= last; ++i) {
      with_x += matrix(i, j) * x[i];
      with_y += matrix(i, j) * y[i];
    }
    sum += x[j] * with_y + y[j] * with_x;
  }
  return sum;
}

}  // namespace

void Constraints::append(const SparseRows& more, const std::vector<double>& more_bounds) {
  if (more.width > rows.width || more.rows() != static_cast<int>(more_bounds.size())) {
    throw std::invalid_argument("A constraint needs a bound and at most three entries.");
  }
  for (int row = 0; row < more.rows(); ++row) {
    for (int k = 0; k < rows.width; ++k) {
      const std::size_t entry = more.start(row) + std::min(k, more.width - 1);
      rows.columns.push_back(more.columns[entry]);
      rows.values.push_back(k < more.width ? more.values[entry] : 0);
    }
  }
  bounds.insert(bounds.end(), more_bounds.begin(), more_bounds.end());
}

ConstrainedSolver::ConstrainedSolver(const Constraints& constraints, int size, int bandwidth,
                                     double stiffness)
    : constraints_(constraints),
      matrix_(size, bandwidth),
      factor_(size, std::max(bandwidth, constraints.rows.bandwidth())),
      stiffness_(stiffness),
      binding_(constraints.count()),
      multipliers_(constraints.count()),
      slack_(constraints.count()),
      pull_(constraints.count()),
      direction_(size),
      rates_(constraints.count()) {}

BandMatrix& ConstrainedSolver::matrix() {
  factored_ = false;
  return matrix_;
}

void ConstrainedSolver::add_binding(double scale, BandMatrix& into) const {
  for (int row = 0; row < constraints_.count(); ++row) {
    if (binding_[row] != 0) constraints_.rows.add_outer_product(row, scale * weight_, into);
  }
}

bool ConstrainedSolver::factorise() {
  const int size = matrix_.size();
  factor_.set_zero();
  double trace = 0;
  for (int j = 0; j < size; ++j) {
    std::copy_n(&matrix_(j, j), std::min(matrix_.bandwidth() + 1, size - j), &factor_(j, j));
    trace += matrix_(j, j);
  }
  weight_ = stiffness_ * trace / size;
  add_binding(1, factor_);
  factored_ = factor_.factorise();
  return factored_;
}

// True if the step calls for other binding constraints than those it was computed with.
bool ConstrainedSolver::update_binding(const std::vector<double>& step) {
  bool changed = false;
  const double noise = kRounding * weight_;
  for (int row = 0; row < constraints_.count(); ++row) {
    const double pull = multipliers_[row] - weight_ * (slack_[row] + constraints_.dot(row, step));
    pull_[row] = pull;
    if (binding_[row] != 0 ? pull < -noise : pull > noise) {
      binding_[row] = pull > 0 ? 1 : 0;
      changed = true;
    }
  }
  if (changed) factored_ = false;
  return changed;
}

// Along `direction_` the slope is piecewise linear and rises: Newton's method in a bracket.
double ConstrainedSolver::search_line(const std::vector<double>& gradient,
                                      const std::vector<double>& step) {
  const double base_curvature = bilinear_form(matrix_, direction_, direction_);
  double base_slope = bilinear_form(matrix_, direction_, step);
  for (std::size_t j = 0; j < step.size(); ++j) base_slope -= gradient[j] * direction_[j];
  for (int row = 0; row < constraints_.count(); ++row) {
    rates_[row] = constraints_.dot(row, direction_);
  }
  double low = 0;
  double high = 1;
  double length = 1;
  for (int round = 0; round < kMaxRounds; ++round) {
    double slope = base_slope + length * base_curvature;
    double curvature = base_curvature;
    for (int row = 0; row < constraints_.count(); ++row) {
      const double pull = pull_[row] - length * weight_ * rates_[row];
      if (pull <= 0) continue;
      slope -= pull * rates_[row];
      curvature += weight_ * rates_[row] * rates_[row];
    }
    (slope > 0 ? high : low) = length;
    const double next = length - slope / curvature;
    if (low == 1 || !(std::abs(next - length) > 1e-9 * length)) break;
    length = next > low && next < high ? next : (low + high) / 2;
  }
  return length;
}

// The augmented Lagrangian at fixed multipliers.
bool ConstrainedSolver::minimise(const std::vector<double>& gradient, std::vector<double>& step) {
  for (int iteration = 0; iteration < kMaxNewtonSteps; ++iteration) {
    if (!factored_ && !factorise()) return false;
    direction_ = gradient;
    for (int row = 0; row < constraints_.count(); ++row) {
      if (binding_[row] == 0) continue;
      constraints_.rows.add_row(row, multipliers_[row] - weight_ * slack_[row], direction_);
    }
    factor_.solve(direction_);
    if (iteration == 0) {
      step.swap(direction_);
    } else {
      for (std::size_t j = 0; j < step.size(); ++j) direction_[j] -= step[j];
      const double length = search_line(gradient, step);
      for (std::size_t j = 0; j < step.size(); ++j) step[j] += length * direction_[j];
    }
    if (!update_binding(step)) break;
  }
  return true;
}

bool ConstrainedSolver::solve(const std::vector<double>& x, const std::vector<double>& gradient,
                              double tolerance, std::vector<double>& step) {
  step.resize(x.size());
  for (int row = 0; row < constraints_.count(); ++row) {
    slack_[row] = constraints_.dot(row, x) - constraints_.bounds[row] - tolerance;
  }
  double last_gap = INFINITY;
  double ceiling = kMaxStiffness;
  for (int round = 0; round < kMaxRounds; ++round) {
    if (!minimise(gradient, step)) {
      // Rounding has drowned M under the constraints' weight.
      if (stiffness_ < 1) return false;
      ceiling = stiffness_ /= 10;
      continue;
    }
    double gap = 0;
    for (int row = 0; row < constraints_.count(); ++row) {
      const double updated = std::max(pull_[row], 0.0);
      gap = std::max(gap, std::abs(updated - multipliers_[row]));
      multipliers_[row] = updated;
    }
    gap /= weight_;
    if (gap <= tolerance) return true;
    if (gap > last_gap / 10 && stiffness_ < ceiling) {
      stiffness_ *= 10;
      factored_ = false;
    }
    last_gap = gap;
  }
  return last_gap <= 1e4 * tolerance;
}

}  // namespace lexigrad
