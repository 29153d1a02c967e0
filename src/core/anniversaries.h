#ifndef LEXIGRAD_CORE_ANNIVERSARIES_H
#define LEXIGRAD_CORE_ANNIVERSARIES_H

#include <cstddef>
#include <cstdint>
#include <vector>

#include "poll.h"

namespace lexigrad {

// What exits are counted by.
enum class DayTable : std::uint8_t {
  year,    // Days since the nearest anniversary of the anchor, unless that is the anchor itself.
  month,   // The same for monthiversaries.
  anchor,  // The anchor's day in a year of 365, from 0.
  exit,    // The exit's.
  exact,   // Whole months since the anchor, for exits on it and its first 12 monthiversaries.
  number,  // As `year`, but adding up the numbers of the anniversaries.
  square   // And their squares.
};

// An element per status, table and day, whose example is 0. The first few exits on each day of
// `year` and `month` have one more each, with no count and their row, from 1, as its example.
struct Anniversaries {
  std::vector<int> status, table, day;
  std::vector<double> count, example;
};

// Time is int for days or double for years. A record is passed over if it has no status, or if its
// times are missing, out of order or out of range.
template <typename Time>
Anniversaries count_anniversaries(const Time* anchors, const Time* exits, const int* statuses,
                                  std::size_t size, bool monthly, const Poll& poll);

}  // namespace lexigrad

#endif
