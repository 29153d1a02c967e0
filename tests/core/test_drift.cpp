#include "checks.h"
#include "core/banded.h"
#include "core/drift.h"
#include "core/jump_search.h"

using namespace lexigrad;

namespace {

// The prior covariance of the log rates, from the covariance of the slopes, without a filter.
double prior_covariance(const DriftPrior& prior, double deviation, const std::vector<Jump>& jumps,
                        int i, int j) {
  double total = 100;
  for (int a = 0; a < i; ++a) {
    for (int b = 0; b < j; ++b) {
      double correlation = 1;
      for (int k = std::min(a, b); k < std::max(a, b); ++k) correlation *= prior.kept[k];
      total += deviation * deviation * correlation * prior.reach[a] * prior.reach[b];
    }
  }
  for (const Jump& jump : jumps) {
    const bool both = jump.step ? std::min(i, j) >= jump.place : i == jump.place && j == i;
    if (both) total += jump.variance;
  }
  return total;
}

}  // namespace

TEST_CASE("drift: the mode and the evidence are those of a dense Laplace approximation") {
  const Vector events{31, 24, 0, 95, 17, 36, 30, 29},
      exposure{300, 280, 0, 240, 220, 200, 180, 160};
  const DriftPrior prior{{0, 0.1, 0.2, 0.1, 0, -0.1, 0, 0.1},
                         {1, 0.9, 0.8, 1.1, 1, 0.7, 0.6},
                         {0.9, 0.8, 0.7, 0.9, 0.95, 0.6, 0}};
  std::vector<Jump> jumps{{3, false, 9}, {5, true, 9}};
  DriftModel model(events, exposure, 9);
  Vector log_rate(8, -2.0);
  double evidence = 0;
  for (int round = 0; round < 5; ++round) {
    evidence = model.fit(prior, 0.2, model.noise({}), jumps, log_rate);
  }

  double dense = 0;
  BandMatrix spread(8, 7);
  const auto mean = [&](int i) { return exposure[i] * std::exp(log_rate[i]); };
  for (int i = 0; i < 8; ++i) {
    double departure = 0;
    for (int j = 0; j < 8; ++j) {
      const double covariance = prior_covariance(prior, 0.2, jumps, i, j);
      departure += covariance * (events[j] - mean(j));
      if (j <= i) spread(i, j) = (i == j) + std::sqrt(mean(i) * mean(j)) * covariance;
    }
    CHECK(departure == about(log_rate[i] - prior.offset[i] - log_rate[4], 1e-5));
    if (exposure[i] > 0)
      dense += events[i] * std::log(mean(i)) - mean(i) - std::lgamma(events[i] + 1);
    dense -= departure * (events[i] - mean(i)) / 2;
  }
  REQUIRE(spread.factorise());
  CHECK(evidence == about(dense - spread.log_determinant() / 2, 1e-6));
}

TEST_CASE("jump search: a peak and a step are found where they are, and a line has none") {
  const int size = 40;
  JumpProblem problem;
  problem.exposure.assign(size, 1e4);
  problem.log_rate.assign(size, -4);
  problem.cell_cost.assign(size, 4);
  problem.step_cost.assign(size, 4);
  problem.curves = {{{Vector(size), Vector(size - 1, 1.0), Vector(size - 1, 0.99)}, 0.05, 1, 0}};
  problem.most_jumps = 10;
  problem.least_odds = problem.near_cost = problem.least_cost = 2;
  problem.least_deviation = 0.1;
  problem.rung_freedom = 4;
  for (int i = 0; i < size; ++i) problem.events.push_back(std::round(100 * std::exp(0.03 * i)));
  CHECK(find_jumps(problem, no_poll).jumps.empty());

  problem.events[8] *= 3;
  for (int i = 25; i < size; ++i) problem.events[i] *= 2;
  const JumpFindings found = find_jumps(problem, no_poll);
  REQUIRE(found.jumps.size() == 2);
  CHECK(found.established);
  CHECK(found.jumps[0].same_as({8, false}));
  CHECK(found.jumps[1].same_as({25, true}));
  CHECK(found.jumps[0].size == about(std::log(3), 0.01));
  CHECK(found.jumps[1].size == about(std::log(2), 0.01));
}
