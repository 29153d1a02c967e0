#include <map>

#include "core/anniversaries.h"
#include "core/exposure.h"
#include "core/passages.h"
#include "core/profile.h"
#include "lives.h"

using namespace lexigrad;

namespace {

// Events, central and initial exposure by the values of the axes; then the same in amounts.
using Cells = std::map<std::vector<int>, Vector>;

template <typename Time>
Cells cells_of(const Study<Time>& study, const std::vector<Axis>& axes, Step step = Step::year,
               const double* amount = nullptr) {
  const Exposure found = measure_exposure(study, {axes, step, amount, 1000000});
  REQUIRE(!found.notes.unsound);
  Cells cells;
  for (std::size_t i = 0; i < found.counts.events.size(); ++i) {
    std::vector<int> key;
    for (const std::vector<int>& axis : found.axes) key.push_back(axis[i]);
    for (const Measures* measures : {&found.counts, &found.amounts}) {
      if (measures->events.empty()) continue;
      cells[key].insert(cells[key].end(),
                        {measures->events[i], measures->central[i], measures->initial[i]});
    }
  }
  return cells;
}

Vector values_of(const Cells& cells) {
  Vector values;
  for (const auto& cell : cells)
    values.insert(values.end(), cell.second.begin(), cell.second.end());
  return values;
}

// At risk for 182 of the 366 days of age 59, then for 10 of the 365 days of age 60.
const Lives<int> kOneDeath{
    {day_of(1960, 7, 1)}, {day_of(2020, 1, 1)}, {day_of(2020, 7, 10)}, {kDeath}};

}  // namespace

TEST_CASE("exposure: one life across a birthday, in counts and in amounts") {
  const double amount = 5e9;
  const Cells cells = cells_of(kOneDeath.study(), {Axis::age}, Step::year, &amount);
  REQUIRE(cells.size() == 2);
  const Vector before = cells.at({59}), after = cells.at({60});
  CHECK(largest_gap({before.begin(), before.begin() + 3}, {0, 182.0 / 366, 182.0 / 366}) < 1e-15);
  CHECK(largest_gap({after.begin(), after.begin() + 3}, {1, 10.0 / 365, 1}) < 1e-15);
  CHECK(largest_gap({after.begin() + 3, after.end()}, {5e9, 5e10 / 365, 5e9}) < 1e-5);
}

TEST_CASE("exposure: the window cuts a stay, and hides a later death") {
  Study<int> study = kOneDeath.study();
  study.from = day_of(2020, 6, 1);
  study.to = day_of(2020, 7, 5);
  CHECK(largest_gap(values_of(cells_of(study, {Axis::age})),
                    {0, 30.0 / 366, 30.0 / 366, 0, 5.0 / 365, 5.0 / 365}) < 1e-15);
}

TEST_CASE("exposure: numeric times") {
  const Lives<double> lives{{0, 0}, {60.25, 61}, {61.5, 62}, {kDeath, kLapse}};
  CHECK(values_of(cells_of(lives.study(), {Axis::age})) == Vector{0, 0.75, 0.75, 1, 1.5, 2});
}

TEST_CASE("exposure: an impossible record is noticed") {
  const Lives<int> lives{{0}, {100}, {99}, {kLapse}};
  CHECK(measure_exposure(lives.study(), {{Axis::age}, Step::year, nullptr, 100}).notes.unsound);
}

TEST_CASE("exposure: every day and death is counted, to the same bit on any threads") {
  const Lives<int> lives = many_lives();
  double days = 0, deaths = 0;
  Vector amounts;
  for (std::size_t row = 0; row < lives.entry.size(); ++row) {
    days += lives.exit[row] - lives.entry[row] + 1;
    deaths += lives.status[row] == kDeath;
    amounts.push_back(static_cast<double>(row) / 100);
  }
  Vector totals(2);
  for (const auto& cell : cells_of(lives.study(3), {Axis::duration}, Step::day)) {
    for (const int measure : {0, 1}) totals[measure] += cell.second[measure];
  }
  CHECK(totals == Vector{deaths, days});

  for (const std::vector<Axis>& axes :
       {std::vector{Axis::age}, std::vector{Axis::age, Axis::duration, Axis::year}}) {
    for (const double* amount : std::vector<const double*>{nullptr, amounts.data()}) {
      const Cells alone = cells_of(lives.study(1), axes, Step::year, amount);
      CHECK(cells_of(lives.study(4), axes, Step::year, amount) == alone);
      show_bits("cells", values_of(alone));
    }
  }
}

TEST_CASE("passages: where a life enters and leaves its years of age") {
  const Passages found = trace_passages<int>(kOneDeath.study(), Axis::age, Step::year, nullptr);
  CHECK(found.first == std::vector{59});
  CHECK(found.last == std::vector{60});
  CHECK(largest_gap(found.entry, {184.0 / 366}) < 1e-15);
  CHECK(largest_gap(found.exit, {10.0 / 365}) < 1e-15);
  CHECK(found.planned == Vector{1});
}

TEST_CASE("exposure: a period that the window cuts is left out with its death") {
  Study<int> study = kOneDeath.study();
  study.complete_axis = Axis::age;
  study.to = day_of(2021, 6, 29);
  CHECK(largest_gap(values_of(cells_of(study, {Axis::age})), {0, 182.0 / 366, 182.0 / 366}) <
        1e-15);
  study.from = day_of(2019, 7, 2);
  study.to = day_of(2021, 6, 30);
  CHECK(largest_gap(values_of(cells_of(study, {Axis::age})), {1, 10.0 / 365, 1}) < 1e-15);
}

TEST_CASE("profile: an entry and a death on their days of the year") {
  const Profile found = trace_profile(kOneDeath.study(), Axis::age, Step::year, 366, 100);
  std::map<std::vector<int>, Vector> moves;
  for (std::size_t i = 0; i < found.day.size(); ++i) {
    moves[{found.period[i], found.day[i]}] = {found.enter[i], found.censor[i], found.event[i]};
  }
  CHECK(moves == Cells{{{59, 184}, {1, 0, 0}}, {{60, 10}, {0, 0, 1}}});
}

TEST_CASE("anniversaries: a death nine days after a birthday") {
  const Anniversaries found = count_anniversaries(kOneDeath.birth.data(), kOneDeath.exit.data(),
                                                  kOneDeath.status.data(), 1, true, no_poll);
  std::map<int, int> days;
  for (std::size_t i = 0; i < found.day.size(); ++i) days[found.table[i]] = found.day[i];
  CHECK(days == std::map<int, int>{{0, 9}, {1, 9}, {2, 181}, {3, 190}, {5, 9}, {6, 9}});
}
