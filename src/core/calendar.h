#ifndef LEXIGRAD_CORE_CALENDAR_H
#define LEXIGRAD_CORE_CALENDAR_H

#include <algorithm>
#include <array>
#include <cstdint>

namespace lexigrad {

// A whole number of ticks: days since 1970 for dates, small fractions of a year for numeric times.
using Tick = std::int64_t;

// 0000-01-01 and 9999-12-31, the span of the calendar.
constexpr int kFirstDay = -719528;
constexpr int kLastDay = 2932896;

// A month, a 365.25th of a year and any number of nine decimals are all whole numbers of ticks.
constexpr Tick kTicksPerYear = 1461'000'000'000;

enum class Step : std::uint8_t { year, quarter, month, week, day };

// The ticks from start to just before end.
struct Period {
  Tick number, start, end;
};

// Where a record's periods are counted from.
struct Anchor {
  Tick tick;
  const std::int32_t* month;  // In the table of the first days of months.
  Tick day_of_month;          // From 0.
};

// From 1900-03-01 to 2099-02-28 every fourth year is leap, so years since an origin need no table
// and several days can be placed at once. Nearly all records lie there.
struct RegularYear {
  static constexpr int kFirst = -25508, kLast = 47175;

  // Needs kFirst <= origin <= day <= kLast to mean anything, but is safe on any values.
  RegularYear(int origin, int day) {
    // Years since a leap day. It is 0 for 29 February, whose anniversaries then fall on the 28th.
    const unsigned phase = (static_cast<unsigned>(origin) - kFirst) % 1461 / 365 & 3;
    const unsigned quarters = 4 * (static_cast<unsigned>(day) - origin) + 3 - phase;
    number = quarters / 1461;
    days_before = quarters % 1461 / 4;
    day_weight = 366 - (((number + phase) & 3) + 1) / 4;
  }

  unsigned number, days_before;
  unsigned day_weight;  // As Ruler::tick_weight().
};

// Cuts time into periods counted from an anchor. Anniversaries fall on the month's last day where
// their own day does not exist.
class Ruler {
 public:
  // Periods start `months_early` before the anniversaries, as ages nearest or next birthday do.
  static Ruler for_dates(Step step, int months_early = 0);
  static Ruler for_numbers(Step step, int months_early = 0);

  // Whatever its length, a whole period weighs unit(): a common multiple of all the lengths.
  Tick unit() const { return unit_; }
  Tick tick_weight(const Period& period) const { return weights_[(period.end - period.start) & 3]; }

  // Whether RegularYear may stand in for this ruler.
  bool has_plain_years() const { return months_ == 12 && months_early_ == 0; }

  Anchor anchor(Tick origin) const {
    if (months_ == 0) return {origin - early_, nullptr, 0};
    const std::int32_t* month = month_starts_ + nearest(origin, kMonthsPerDay);
    month += below(origin, *month);
    return {origin - early_, month - months_early_, origin - *month};
  }

  Tick start(const Anchor& anchor, Tick number) const {
    return months_ == 0 ? anchor.tick + number * unit_ : anniversary(anchor, number);
  }

  Tick number(const Anchor& anchor, Tick tick) const {
    const Tick elapsed = tick - anchor.tick;
    if (months_ == 0) return elapsed / unit_ - static_cast<Tick>(elapsed % unit_ < 0);
    const Tick near = nearest(elapsed, periods_per_day_);
    return near + below(tick, anniversary(anchor, near));
  }

  Period locate(const Anchor& anchor, Tick tick) const {
    if (months_ == 0) {
      const Tick whole = number(anchor, tick);
      return {whole, start(anchor, whole), start(anchor, whole + 1)};
    }
    // The nearest anniversary is one bound of the period, and its side of the tick tells which.
    const Tick near = nearest(tick - anchor.tick, periods_per_day_);
    const Tick one = anniversary(anchor, near);
    const Tick before = below(tick, one);
    const Tick step = anniversary(anchor, near + (before | 1)) - one;
    const Tick first = one + (step & before);
    return {near + before, first, first + ((step ^ before) - before)};
  }

 private:
  // Rates are fixed-point numbers with 32 fractional bits.
  static constexpr Tick kMonthsPerDay = (Tick{4800} << 32) / 146097;
  static Tick nearest(Tick days, Tick rate) { return (days * rate + (Tick{1} << 31)) >> 32; }

  // -1 if a < b, else 0. Which it is cannot be predicted, so it must not become a branch.
  static Tick below(Tick a, Tick b) { return (a - b) >> 63; }

  Tick anniversary(const Anchor& anchor, Tick number) const {
    const std::int32_t* month = anchor.month + number * months_;
    return std::min<Tick>(month[0] + anchor.day_of_month, month[1] - 1);
  }

  Tick months_ = 0;  // 0 where all periods are unit_ ticks long.
  Tick months_early_ = 0;
  Tick early_ = 0;
  Tick unit_ = 1;
  Tick periods_per_day_ = 0;
  std::array<Tick, 4> weights_{1, 1, 1, 1};     // By the period's length modulo 4.
  const std::int32_t* month_starts_ = nullptr;  // Points at January 1970.
};

}  // namespace lexigrad

#endif
