#include "laws.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

namespace lexigrad {
namespace {

using Vector = std::vector<double>;

double polynomial(const Vector& coefficients, std::size_t first, std::size_t end, double t) {
  double value = 0;
  for (std::size_t j = end; j > first; --j) value = value * t + coefficients[j - 1];
  return value;
}

Vector logarithms(Vector values) {
  for (double& value : values) value = std::log(value);
  return values;
}

// The integral of exp(-power u) for u from 0 to `span`, and the slope of its logarithm in power.
std::pair<double, double> decay_integral(double power, double span) {
  if (std::isinf(span)) return {power > 0 ? 1 / power : span, -1 / power};
  const double z = power * span;
  if (std::abs(z) < 1e-4) return {span * (1 - z / 2 + z * z / 6), span * (z / 12 - 0.5)};
  return {-std::expm1(-z) / power, span / std::expm1(z) - 1 / power};
}

}  // namespace

Curve logistic_law(Vector nodes, Vector weights, int r) {
  return [nodes = std::move(nodes), weights = std::move(weights),
          split = static_cast<std::size_t>(r)](const Vector& theta, CurveValues& values) {
    const std::size_t cells = values.mu.size();
    const std::size_t last = theta.size() - 1;
    Vector slopes(theta.size());
    for (std::size_t i = 0; i < cells; ++i) {
      double mu = 0;
      std::fill(slopes.begin(), slopes.end(), 0.0);
      for (std::size_t node = 0; node < weights.size(); ++node) {
        const double t = nodes[i * weights.size() + node];
        const double growth = std::exp(std::min(polynomial(theta, split, last, t), 700.0));
        const double brake = 1 / (1 + theta[last] * growth);
        const double term = growth * brake;
        mu += weights[node] * (polynomial(theta, 0, split, t) + term);
        double power = weights[node];
        for (std::size_t j = 0; j < split; ++j, power *= t) slopes[j] += power;
        power = weights[node] * term * brake;
        for (std::size_t j = split; j < last; ++j, power *= t) slopes[j] += power;
        slopes[last] -= weights[node] * term * term;
      }
      values.mu[i] = mu;
      for (std::size_t j = 0; j <= last; ++j) values.slopes[i + j * cells] = slopes[j] / mu;
    }
  };
}

Curve weibull_law(const Vector& from, const Vector& to) {
  return [from, to, log_from = logarithms(from), log_to = logarithms(to)](const Vector& theta,
                                                                          CurveValues& values) {
    const std::size_t cells = values.mu.size();
    const double power = theta[1] + 1;
    for (std::size_t i = 0; i < cells; ++i) {
      const auto [integral, slope] = decay_integral(power, log_to[i] - log_from[i]);
      values.mu[i] = std::exp(theta[0] + power * log_to[i]) * integral / (to[i] - from[i]);
      values.slopes[i] = 1;
      values.slopes[i + cells] = log_to[i] + slope;
    }
  };
}

Curve heligman_pollard_law(const Vector& ages) {
  return [ages, log_ages = logarithms(ages)](const Vector& theta, CurveValues& values) {
    const std::size_t cells = values.mu.size();
    const double b = std::exp(theta[1]);
    const double c = std::exp(theta[2]);
    const double e = std::exp(theta[4]);
    for (std::size_t i = 0; i < cells; ++i) {
      const double x = ages[i];
      const double log_base = std::log(x + b);
      const double exponent = std::exp(c * log_base);
      const double child = std::exp(theta[0] * exponent);
      const double bend = child * theta[0] * exponent * c;
      const double distance = x > 0 ? log_ages[i] - theta[5] : 0;
      const double hump = x > 0 ? std::exp(theta[3] - e * distance * distance) : 0;
      const double ageing = std::exp(theta[6] + theta[7] * x);
      const double odds = child + hump + ageing;
      const std::array<double, 8> slopes{child * exponent,
                                         bend * b / (x + b),
                                         bend * log_base,
                                         hump,
                                         -hump * e * distance * distance,
                                         2 * hump * e * distance,
                                         ageing,
                                         ageing * x};
      values.mu[i] = std::log1p(odds);
      const double to_log_mu = 1 / ((1 + odds) * values.mu[i]);
      for (std::size_t j = 0; j < slopes.size(); ++j) {
        values.slopes[i + j * cells] = slopes[j] * to_log_mu;
      }
    }
  };
}

}  // namespace lexigrad
