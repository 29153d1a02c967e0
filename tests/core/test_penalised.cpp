#include "checks.h"
#include "core/smoothing.h"

using namespace lexigrad;

namespace {

// Each cell has a coefficient, which the penalty draws to zero.
Smoother ridge(int cells) {
  SparseRows identity{1, {}, Vector(cells, 1)};
  for (int cell = 0; cell < cells; ++cell) identity.columns.push_back(cell);
  return {cells, 0, identity, {identity}, [cells](const Vector& lambda) {
            return spectrum_log_determinant({Vector(cells, 1)}, lambda);
          }};
}

}  // namespace

TEST_CASE("penalised: a ridge shrinks by weight / (weight + lambda)") {
  const Smoother smoother = ridge(3);
  const Observations data{false, {4, -2, 7}, {1, 3, 0}};
  PenalisedModel model(smoother, data, no_poll);
  REQUIRE(model.fit({1}, 1e-8));
  CHECK(largest_gap(model.current().predictor, {2, -1.5, 0}) < 1e-14);
  CHECK(largest_gap(model.current().variance, {0.5, 0.25, 1}) < 1e-14);
  CHECK(model.current().edf == about(1.25));
}

TEST_CASE("penalised: a Poisson fit solves events - expected = lambda * coefficient") {
  const Smoother smoother = ridge(2);
  const Observations data{true, {10 * std::exp(1.0) + 2, 30 * std::exp(-0.5) - 1}, {10, 30}};
  PenalisedModel model(smoother, data, no_poll);
  REQUIRE(model.fit({2}, 1e-8));
  CHECK(largest_gap(model.current().predictor, {1, -0.5}) < 1e-10);
}

TEST_CASE("penalised: REML gives a ridge the lambda 1 / (mean square - 1)") {
  const Smoother smoother = ridge(4);
  const Observations data{false, {1, -3, 3, 1}, {1, 1, 1, 1}};
  PenalisedModel model(smoother, data, no_poll);
  const SmoothingResult result = choose_smoothing(model, {{kNaN}, Criterion::kReml, 1, kNaN});
  CHECK(result.status == SmoothingStatus::kConverged);
  CHECK(model.current().lambda[0] == about(0.25, 1e-3));
}
