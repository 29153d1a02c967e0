#include <numeric>

#include "checks.h"
#include "core/local_likelihood.h"

using namespace lexigrad;

namespace {

// Every cell has an exposure of 1000.
std::vector<LocalEstimate> fit_all(const Vector& events, int columns, Kernel kernel, int degree,
                                   double radius, int threads = 1) {
  const int count = static_cast<int>(events.size());
  std::vector<LocalCell> cells;
  for (int k = 0; k < count; ++k) {
    const int row = k / columns, column = k % columns;
    cells.push_back({1.0 * row, 1.0 * column, events[k], 1000, 0});
  }
  std::vector<int> all(count);
  std::iota(all.begin(), all.end(), 0);
  return fit_locally({count / columns, columns, cells, LocalFamily::kPoisson},
                     {LocalFamily::kPoisson, kernel, degree, 1, 1, 1, 4096, threads}, all,
                     Vector(count, radius), no_poll);
}

Vector predictors(const std::vector<LocalEstimate>& estimates) {
  Vector values;
  for (const LocalEstimate& estimate : estimates) values.push_back(estimate.predictor);
  return values;
}

}  // namespace

TEST_CASE("local likelihood: a constant is the window's events over its exposure") {
  const LocalEstimate flat = fit_all({10, 20, 60, 40, 90}, 5, Kernel::kUniform, 0, 1.5)[2];
  CHECK(flat.predictor == about(std::log(120.0 / 3000)));
  CHECK(flat.variance == about(1.0 / 120, 1e-6));
  CHECK(flat.leverage == about(1.0 / 3, 1e-6));
  const LocalEstimate peaked = fit_all({10, 20, 60, 40, 90}, 5, Kernel::kTriangular, 0, 2)[2];
  CHECK(peaked.predictor == about(std::log(90.0 / 2000)));
}

TEST_CASE("local likelihood: a quadratic surface is kept, edges included, on any threads") {
  Vector surface, events;
  for (int row = 0; row < 50; ++row) {
    for (int column = 0; column < 41; ++column) {
      surface.push_back(-3 + 0.05 * row - 0.001 * column * column + 0.0005 * row * column);
      events.push_back(1000 * std::exp(surface.back()));
    }
  }
  for (const int degree : {2, 3}) {
    const auto alone = fit_all(events, 41, Kernel::kTricube, degree, 7);
    CHECK(largest_gap(predictors(alone), surface) < 1e-7);
    CHECK(predictors(fit_all(events, 41, Kernel::kTricube, degree, 7, 3)) == predictors(alone));
    show("variances", {alone[0].variance, alone[1000].variance});
  }
}

TEST_CASE("local likelihood: the ladder stops before an interval leaves the others") {
  const Vector estimate{0, 0.5, 0.9, 3}, error{1, 0.5, 0.25, 0.1}, response(4);
  CHECK(intersect_intervals({estimate.data(), error.data(), response.data(), 1, 4}, 1).rung == 2);
}
