#include "calendar.h"

#include <cstddef>
#include <numeric>
#include <vector>

namespace lexigrad {
namespace {

// Periods reach a little beyond the calendar's own span.
constexpr int kFirstYear = -4;
constexpr int kLastYear = 10003;

std::vector<std::int32_t> make_month_starts() {
  constexpr std::array<int, 12> lengths{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  std::vector<std::int32_t> starts;
  starts.reserve(std::size_t{12} * (kLastYear - kFirstYear + 1));
  std::int32_t day = kFirstDay - 1461;
  for (int year = kFirstYear; year <= kLastYear; ++year) {
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    for (const int length : lengths) {
      starts.push_back(day);
      day += leap && length == 28 ? 29 : length;
    }
  }
  return starts;
}

const std::int32_t* january_1970() {
  static const std::vector<std::int32_t> starts = make_month_starts();
  return &starts[std::size_t{12} * (1970 - kFirstYear)];
}

struct StepSize {
  int months, shortest, longest;  // The last two in days.
};

StepSize size_of(Step step) {
  constexpr std::array<StepSize, 5> sizes{
      {{12, 365, 366}, {3, 89, 92}, {1, 28, 31}, {0, 7, 7}, {0, 1, 1}}};
  return sizes.at(static_cast<std::size_t>(step));
}

}  // namespace

Ruler Ruler::for_dates(Step step, int months_early) {
  const StepSize size = size_of(step);
  Ruler ruler;
  for (Tick days = size.shortest; days <= size.longest; ++days) {
    ruler.unit_ = std::lcm(ruler.unit_, days);
  }
  for (Tick days = size.shortest; days <= size.longest; ++days) {
    ruler.weights_[days & 3] = ruler.unit_ / days;
  }
  if (size.months > 0) {
    ruler.months_ = size.months;
    ruler.months_early_ = months_early;
    ruler.early_ = months_early * 365 / 12;
    ruler.periods_per_day_ = kMonthsPerDay / size.months;
    ruler.month_starts_ = january_1970();
  }
  return ruler;
}

Ruler Ruler::for_numbers(Step step, int months_early) {
  constexpr Tick month = kTicksPerYear / 12;
  constexpr Tick day = kTicksPerYear * 4 / 1461;
  const StepSize size = size_of(step);
  Ruler ruler;
  ruler.unit_ = size.months > 0 ? size.months * month : size.shortest * day;
  ruler.early_ = months_early * month;
  return ruler;
}

}  // namespace lexigrad
