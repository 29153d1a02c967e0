#include "checks.h"
#include "core/laws.h"

using namespace lexigrad;

namespace {

CurveValues values_at(const Curve& curve, const Vector& theta, std::size_t cells) {
  CurveValues values{Vector(cells), Vector(cells * theta.size())};
  curve(theta, values);
  return values;
}

// The force in a law's only cell, once its slopes have been checked against differences.
double checked_force(const Curve& curve, const Vector& theta) {
  const CurveValues values = values_at(curve, theta, 1);
  for (std::size_t j = 0; j < theta.size(); ++j) {
    Vector above = theta, below = theta;
    above[j] += 1e-6;
    below[j] -= 1e-6;
    const double rise =
        std::log(values_at(curve, above, 1).mu[0] / values_at(curve, below, 1).mu[0]);
    CHECK(values.slopes[j] == about(rise / 2e-6, 1e-6));
  }
  return values.mu[0];
}

}  // namespace

TEST_CASE("laws: forces and slopes in closed form") {
  const double growth = std::exp(-4 + 0.5 * 2);
  CHECK(checked_force(logistic_law({2}, {1}, 1), {0.01, -4, 0.5, 3}) ==
        about(0.01 + growth / (1 + 3 * growth)));
  // The mean of t^2 from 1 to 3.
  CHECK(checked_force(weibull_law({1}, {3}), {0, 2}) == about(13.0 / 3));
  Vector theta{0.0005, 0.01, 0.1, 0.001, 10, 20, 0.00005, 1.1};
  for (double& parameter : theta) parameter = std::log(parameter);
  const double odds = std::pow(0.0005, std::pow(25.01, 0.1)) +
                      0.001 * std::exp(-10 * std::pow(std::log(1.25), 2)) +
                      0.00005 * std::pow(1.1, 25);
  CHECK(checked_force(heligman_pollard_law({25}), theta) == about(std::log1p(odds), 1e-14));
}

TEST_CASE("laws: Makeham's parameters are found from his deaths, within bounds") {
  Vector times;
  CurveData data{CurveLoss::kPoisson, {}, Vector(41, 10000), Vector(41, 1), 0};
  for (int age = 50; age <= 90; ++age) {
    times.push_back((age - 70) / 20.0);
    data.response.push_back(10000 * (0.002 + std::exp(-4 + 2 * times.back())));
  }
  const Curve makeham = logistic_law(times, {1}, 1);
  CurveSearch search{{{0, -3, 1, 0}, {0.01, -6, 3, 0}}, {0, -20, 0, 0}, {1, 0, 10, 0}, 5, 1};
  const CurveFit free = fit_curve(makeham, data, search, no_poll);
  CHECK(free.converged);
  CHECK(largest_gap(free.parameters, {0.002, -4, 2, 0}) < 1e-5);

  search.starts.pop_back();
  search.upper[0] = 0.001;
  const CurveFit held = fit_curve(makeham, data, search, no_poll);
  CHECK(held.parameters[0] == 0.001);
  show("parameters and deviance", {held.parameters[1], held.parameters[2], held.deviance});
}
