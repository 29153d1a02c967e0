#include "checks.h"
#include "core/smoothing.h"
#include "core/whittaker.h"

using namespace lexigrad;

namespace {

const Vector kSecondDifference{1, -2, 1};

}  // namespace

TEST_CASE("Whittaker-Henderson: three values by hand") {
  // With k = (1, -2, 1) the fit is y - k (k'y) / (1 / lambda + 6).
  const Smoother smoother = whittaker_smoother({{3, kSecondDifference}});
  const Observations data{false, {0, 7, 0}, {1, 1, 1}};
  PenalisedModel model(smoother, data, no_poll);
  REQUIRE(model.fit({1}, 1e-8));
  CHECK(largest_gap(model.current().predictor, {2, 3, 2}) < 1e-13);
  CHECK(model.current().edf == about(2 + 1.0 / 7));
}

TEST_CASE("Whittaker-Henderson: a plane of log rates is kept, and fills an empty cell") {
  const Smoother smoother = whittaker_smoother({{20, kSecondDifference}, {30, kSecondDifference}});
  Observations data{true, {}, Vector(600, 1000)};
  data.size[45] = 0;
  Vector plane;
  for (int cell = 0; cell < 600; ++cell) {
    plane.push_back(-6 + 0.1 * (cell % 30) - 0.02 * std::floor(cell / 30.0));
    data.response.push_back(data.size[cell] * std::exp(plane.back()));
  }
  PenalisedModel model(smoother, data, no_poll);
  REQUIRE(model.fit({50, 500}, 1e-8));
  CHECK(largest_gap(model.current().predictor, plane) < 1e-9);
}

TEST_CASE("Whittaker-Henderson: a surface chosen by REML keeps the total of events") {
  const Smoother smoother = whittaker_smoother({{20, kSecondDifference}, {30, kSecondDifference}});
  Observations data{true, {}, Vector(600, 1000)};
  Dice dice;
  for (int cell = 0; cell < 600; ++cell) {
    const int row = cell / 30, column = cell % 30;
    data.response.push_back(20 + column * column / 5 + (row - 8) * (row - 8) / 2 + dice.below(20));
  }
  PenalisedModel model(smoother, data, no_poll);
  const SmoothingResult result = choose_smoothing(model, {{kNaN, kNaN}, Criterion::kReml, 1, kNaN});
  CHECK(result.status == SmoothingStatus::kConverged);
  const PenalisedFit& fit = model.current();
  double excess = 0;
  for (int cell = 0; cell < 600; ++cell) excess += data.response[cell] - fit.weight[cell];
  CHECK(std::abs(excess) < 1e-3);
  show("lambdas", fit.lambda);
  show("freedom, deviance, a log rate", {fit.edf, fit.deviance, fit.predictor[333]});
}

TEST_CASE("Whittaker-Henderson: second differences extend along a line") {
  const WhittakerExtension wider =
      extend_whittaker({{3, kSecondDifference}}, {1}, {0, 1, 3}, {1, 1, 1},
                       {{5, kSecondDifference}}, {0, 1, 2}, {3, 4}, no_poll);
  REQUIRE(wider.solved);
  CHECK(largest_gap(wider.values, {5, 7}) < 1e-6);
}
