#ifndef LEXIGRAD_CORE_STUDY_H
#define LEXIGRAD_CORE_STUDY_H

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <type_traits>
#include <vector>

#include "calendar.h"
#include "poll.h"

namespace lexigrad {

enum class Axis : std::uint8_t { age, duration, year };

// A column of strata, read as raw values of 4 or 8 bytes: equal bytes are one stratum.
struct Labels {
  const void* values;
  bool wide;
};

// Records, and the terms on which they are studied. Time is int for days or double for years.
// Any values are safe: a record that cannot be used makes the tally `unsound`.
template <typename Time>
struct Study {
  std::size_t size = 0;
  const Time *entry = nullptr, *exit = nullptr, *birth = nullptr, *origin = nullptr;
  const int* status = nullptr;         // Codes from 1; any other value is status 0.
  std::vector<std::uint8_t> is_event;  // By status, from 0.
  std::vector<Labels> strata;

  Time from{}, to{};
  bool closed = false;  // Whether the user gave `to`, so that a record may lack an exit.
  bool exit_day_at_risk = true;
  Time earliest{}, latest{};  // The times that the arithmetic can take.

  // If set, only those periods of this axis count that lie wholly inside the window.
  std::optional<Axis> complete_axis;
  Step complete_step = Step::year;

  bool by_entry_age = false;
  int months_early = 0;  // The age basis.

  int threads = 1;
  Poll poll;
};

// A position within a year of age is a whole number of these, as each day of any year is.
constexpr Tick kPositionsPerYear = Tick{365} * 366;

// What a pass over the records saw, beside its cells.
struct StudyNotes {
  std::vector<std::uint8_t> status_seen;
  // At risk on their exit day alone, or for a numeric time that is mere rounding.
  std::int64_t emptied_records = 0, emptied_events = 0;
  // The stays that were given an age at entry, and how far into it their origins lie, in all.
  std::int64_t entrants = 0, entry_positions = 0;
  // What lay in periods that the window cuts: events, and time in kPositionsPerYear to a period.
  std::int64_t cut_events = 0, cut_time = 0;
  double shortest_stay = std::numeric_limits<double>::infinity();  // On numeric times.
  bool unsound = false;
  bool too_many_cells = false;
};

// The strata and age at entry of each cell of a result; empty if the study has none.
struct Lines {
  std::vector<int> row;  // Of a record in the same strata, from 1.
  std::vector<int> entry_age;
};

inline Tick to_ticks(int day) { return day; }
inline Tick to_ticks(double years) { return std::llround(years * kTicksPerYear); }

// Numeric times this close are one: the rest is rounding error. R knows it as `time_rounding`.
template <typename Time>
constexpr Time kRounding = std::is_integral_v<Time> ? 0 : 1e-10;

// The same in ticks, by which a time may miss the bound of a period.
template <typename Time>
constexpr Tick kSlack = std::is_integral_v<Time> ? 0 : 150;

template <typename Time>
Ruler make_ruler(Step step, int months_early = 0) {
  return std::is_integral_v<Time> ? Ruler::for_dates(step, months_early)
                                  : Ruler::for_numbers(step, months_early);
}

template <typename Time>
Ruler make_ruler(const Study<Time>& study, Axis axis, Step step) {
  return make_ruler<Time>(axis == Axis::duration ? step : Step::year,
                          axis == Axis::age ? study.months_early : 0);
}

// What an axis is counted from in each record; nothing for calendar years.
template <typename Time>
const Time* origins_of(const Study<Time>& study, Axis axis) {
  return axis == Axis::age ? study.birth : (axis == Axis::year ? nullptr : study.origin);
}

template <typename Time>
Tick origin_at(const Time* origins, std::size_t row) {
  constexpr Tick year_zero = std::is_integral_v<Time> ? kFirstDay : 0;
  return origins == nullptr ? year_zero : to_ticks(origins[row]);
}

}  // namespace lexigrad

#endif
