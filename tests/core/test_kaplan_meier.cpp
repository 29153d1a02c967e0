#include <array>

#include "core/kaplan_meier.h"
#include "lives.h"

using namespace lexigrad;

namespace {

// Times, then those who enter, are censored and die at each.
std::array<Vector, 4> movements_of(const Study<int>& study) {
  std::array<Vector, 4> columns;
  count_movements(study, study.origin, [&](std::size_t length) {
    columns.fill(Vector(length));
    return MovementColumns{columns[0].data(), columns[1].data(), columns[2].data(),
                           columns[3].data()};
  });
  return columns;
}

}  // namespace

TEST_CASE("Kaplan-Meier: five lives by hand, with Greenwood's error and Nelson-Aalen") {
  const Lives<int> lives{{0, 0, 0, 0, 0},
                         {10, 20, 30, 40, 50},
                         {12, 23, 35, 45, 58},
                         {kDeath, kLapse, kDeath, kLapse, kLapse}};
  const auto [times, entered, censored, events] = movements_of(lives.study());
  const std::vector<int> curve(times.size(), 1);
  const SortedMovements movements{times.size(),   curve.data(),    times.data(),
                                  entered.data(), censored.data(), events.data()};
  REQUIRE(count_exit_times(movements, -1) == 4);
  std::vector<int> row(4);
  Vector time(4), at_risk(4), died(4), left(4), survival(4), se(4), lower(4), upper(4), hazard(4),
      hazard_se(4);
  estimate_curves(
      movements, {true, -1, Interval::plain, 1, kNaN},
      {row.data(), time.data(), at_risk.data(), died.data(), left.data(), survival.data(),
       se.data(), lower.data(), upper.data(), hazard.data(), hazard_se.data()});
  // The exit day is at risk.
  CHECK(time == Vector{3, 4, 6, 9});
  CHECK(at_risk == Vector{5, 4, 3, 1});
  CHECK(largest_gap(survival, {0.8, 0.8, 8.0 / 15, 8.0 / 15}) < 1e-15);
  CHECK(se[2] == about(8.0 / 15 * std::sqrt(1.0 / 20 + 1.0 / 6)));
  CHECK(lower[2] == about(survival[2] - se[2]));
  CHECK(hazard[3] == about(1.0 / 5 + 1.0 / 3));
}

TEST_CASE("Kaplan-Meier: the movements are a plain count, on one thread and on several") {
  const Lives<int> lives = many_lives();
  Vector deaths(2001);
  for (std::size_t row = 0; row < lives.entry.size(); ++row) {
    deaths[lives.exit[row] - lives.entry[row] + 1] += lives.status[row] == kDeath;
  }
  const auto alone = movements_of(lives.study(1));
  CHECK(alone[3] == deaths);
  CHECK(movements_of(lives.study(4)) == alone);
}
