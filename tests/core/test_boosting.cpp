#include "core/boosting.h"
#include "shapes.h"

using namespace lexigrad;

namespace {

constexpr int kSpans = 5, kCells = 4 * kSpans, kSize = kSpans + 3;

// Cubic B-splines on even knots, with four cells to a span.
Learner spline_learner(const Constraints& constraints) {
  SparseRows cubic{4, {}, {}};
  for (int cell = 0; cell < kCells; ++cell) {
    const double t = cell % 4 / 4.0, u = 1 - t;
    for (int k = 0; k < 4; ++k) cubic.columns.push_back(cell / 4 + k);
    cubic.values.insert(cubic.values.end(), {u * u * u / 6, 2.0 / 3 - t * t + t * t * t / 2,
                                             2.0 / 3 - u * u + u * u * u / 2, t * t * t / 6});
  }
  return {{{1, {0}, {1}}, 1, cubic, kSize},
          {differences(kSize, {1, -2, 1})},
          {1000},
          2,
          constraints,
          0.1,
          -4};
}

Vector line(double slope) {
  Vector log_rates;
  for (int cell = 0; cell < kCells; ++cell) log_rates.push_back(-4 + slope * (cell - 10));
  return log_rates;
}

Observations expected_deaths(const Vector& log_rates) {
  Observations data{true, {}, Vector(kCells, 1000)};
  for (const double log_rate : log_rates) data.response.push_back(1000 * std::exp(log_rate));
  return data;
}

const PathRequest kPath{{5, 500}, {0, 0}, 2, 1e9};

}  // namespace

TEST_CASE("boosting: the path ends at Gompertz's line") {
  const BoostedFit fit = boost(spline_learner({}), expected_deaths(line(0.1)), kPath, no_poll);
  REQUIRE(fit.solved);
  CHECK(largest_gap(fit.predictor, line(0.1)) < 1e-3);
  show("deviance and freedom after five steps", {fit.deviance[0], fit.edf[0]});
}

TEST_CASE("boosting: the rising curve nearest to falling rates is their mean") {
  const Observations data = expected_deaths(line(-0.1));
  const BoostedFit fit = boost(spline_learner(shape(kSize, {-1, 1})), data, kPath, no_poll);
  REQUIRE(fit.solved);
  double deaths = 0;
  for (const double cell : data.response) deaths += cell;
  CHECK(largest_gap(fit.predictor, Vector(kCells, std::log(deaths / (1000 * kCells)))) < 1e-5);
}

TEST_CASE("boosting: samples get their own paths, on one thread and on several") {
  const Learner learner = spline_learner(shape(kSize, {-1, 1}));
  std::vector<Observations> samples;
  Vector one_by_one;
  for (const double slope : {0.02, 0.05, 0.1, -0.03, 0.2}) {
    samples.push_back(expected_deaths(line(slope)));
    const Vector own = boost(learner, samples.back(), {{20}, {0}, 2, 1e9}, no_poll).coefficients;
    one_by_one.insert(one_by_one.end(), own.begin(), own.end());
  }
  const Vector alone = boost_samples(learner, samples, {20}, 1);
  CHECK(largest_gap(alone, one_by_one) < 1e-12);
  CHECK(boost_samples(learner, samples, {20}, 3) == alone);
}
