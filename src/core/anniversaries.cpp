#include "anniversaries.h"

#include <array>

#include "cell_grid.h"
#include "study.h"

namespace lexigrad {
namespace {

constexpr Tick kExamples = 5;

// A table's days lie on both sides of zero.
constexpr Tick kTableSize = 576, kTableZero = 192;

// Of the anniversaries of `anchor`, the number of that nearest to `tick`, and the days since it.
template <typename Time>
std::array<Tick, 2> nearest_anniversary(const Ruler& ruler, const Anchor& anchor, Tick tick) {
  const Period period = ruler.locate(anchor, tick);
  const bool next = period.end - tick < tick - period.start;
  const Tick ticks = tick - (next ? period.end : period.start);
  if constexpr (std::is_integral_v<Time>) return {period.number + next, ticks};
  return {period.number + next, std::llround(static_cast<double>(ticks) * 365 / kTicksPerYear)};
}

// 29 February counts as the 28th.
template <typename Time>
Tick day_of_year(const Ruler& years, const Anchor& year_zero, Tick tick) {
  const Period year = years.locate(year_zero, tick);
  const Tick passed = tick - year.start;
  if constexpr (std::is_integral_v<Time>) {
    return passed - (year.end - year.start == 366 && passed >= 59);
  }
  return (passed * 365 + kTicksPerYear / 2) / kTicksPerYear % 365;
}

}  // namespace

template <typename Time>
Anniversaries count_anniversaries(const Time* anchors, const Time* exits, const int* statuses,
                                  std::size_t size, bool monthly, const Poll& poll) {
  constexpr bool dated = std::is_integral_v<Time>;
  constexpr Time earliest = dated ? kFirstDay : -10000, latest = dated ? kLastDay : 10000;
  const Ruler years = make_ruler<Time>(Step::year), months = make_ruler<Time>(Step::month);
  const Anchor year_zero = years.anchor(origin_at<Time>(nullptr, 0));
  Anniversaries result;
  const auto append = [&](std::uint64_t status, Tick place, Tick count, std::size_t example) {
    result.status.push_back(static_cast<int>(status));
    result.table.push_back(static_cast<int>(place / kTableSize));
    result.day.push_back(static_cast<int>(place % kTableSize - kTableZero));
    result.count.push_back(static_cast<double>(count));
    result.example.push_back(static_cast<double>(example));
  };
  CellGrid<Tick> counts;
  CellGrid<Tick>::Finder find(counts);
  for (std::size_t row = 0; row < size; ++row) {
    if (row > 0 && row % (std::size_t{1} << 20) == 0) poll();
    const bool sound =
        earliest <= anchors[row] && anchors[row] <= exits[row] && exits[row] <= latest;
    if (!sound || statuses[row] < 1) continue;
    const auto count = [&](DayTable table, Tick day, Tick weight = 1) {
      const Tick place = static_cast<Tick>(table) * kTableSize + kTableZero + day;
      if ((find(statuses[row], place) += weight) <= kExamples && table <= DayTable::month) {
        append(statuses[row], place, 0, row + 1);
      }
    };
    const Tick start = to_ticks(anchors[row]), exit = to_ticks(exits[row]);
    // Years and months that start on the anniversaries themselves share an anchor.
    const Anchor anchor = years.anchor(start);
    const auto [year, days] = nearest_anniversary<Time>(years, anchor, exit);
    if (year > 0) {
      count(DayTable::year, days);
      count(DayTable::number, days, year);
      count(DayTable::square, days, year * year);
    }
    count(DayTable::anchor, day_of_year<Time>(years, year_zero, start));
    count(DayTable::exit, day_of_year<Time>(years, year_zero, exit));
    if (!monthly) continue;
    const auto [month, rest] = nearest_anniversary<Time>(months, anchor, exit);
    if (month > 0) count(DayTable::month, rest);
    if (month <= 12 && rest == 0) count(DayTable::exact, month);
  }
  counts.for_each(
      [&](CellKey key, Tick count) { append(key.line, static_cast<Tick>(key.place), count, 0); });
  return result;
}

template Anniversaries count_anniversaries(const int*, const int*, const int*, std::size_t, bool,
                                           const Poll&);
template Anniversaries count_anniversaries(const double*, const double*, const int*, std::size_t,
                                           bool, const Poll&);

}  // namespace lexigrad
