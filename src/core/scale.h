#ifndef LEXIGRAD_CORE_SCALE_H
#define LEXIGRAD_CORE_SCALE_H

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include "chronology.h"
#include "stays.h"

namespace lexigrad {

// A running axis: its ruler, where each record's periods start, and its bits in the place of a cell
// that has several.
template <typename Time>
class Scale {
 public:
  Scale(const Study<Time>& study, Axis axis, Step step)
      : ruler(make_ruler(study, axis, step)),
        origins_(origins_of(study, axis)),
        shift_(axis == Axis::duration ? 32 : (axis == Axis::age ? 16 : 0)) {}

  const Time* origins() const { return origins_; }  // None for calendar years.
  Tick origin(std::size_t row) const { return origin_at(origins_, row); }
  Anchor anchor(std::size_t row) const { return ruler.anchor(origin(row)); }

  std::uint64_t place(Tick number) const {
    return static_cast<std::uint64_t>(number + kBias) << shift_;
  }
  int number(std::uint64_t place) const {
    return static_cast<int>((place >> shift_) & (shift_ == 32 ? 0xFFFFFFFFU : 0xFFFFU)) - kBias;
  }

  Ruler ruler;

 private:
  static constexpr int kBias = 1 << 15;
  const Time* origins_;
  unsigned shift_;
};

// A stay in ticks, with the slack that it is long enough to bear.
struct TickSpan {
  Tick first, end, slack;
};

template <typename Time>
TickSpan span_of(const Stays<Time>& stays, std::size_t i) {
  const Tick first = to_ticks(stays.first[i]), end = to_ticks(stays.until[i]);
  if constexpr (std::is_integral_v<Time>) return {first, end, 0};
  return {first, std::max(end, first + 1), end - first > 2 * kSlack<Time> ? kSlack<Time> : 0};
}

// How much of a period has passed at a tick, in units of the ruler.
inline Tick passed(const Ruler& ruler, const Period& period, Tick tick) {
  return (tick - period.start) * ruler.tick_weight(period);
}

// The periods in which stays begin and end along one axis, and how far into them.
template <typename Time>
struct Ends {
  Column<int> first, last;
  Column<std::conditional_t<std::is_integral_v<Time>, int, Tick>> entry, exit;
};

// The same as find_ends(), and several times as fast, if it applies.
inline bool find_regular_ends(const Scale<int>& scale, const Stays<int>& stays, Ends<int>& ends) {
  if (!scale.ruler.has_plain_years() || scale.origins() == nullptr) return false;
  const int* origins = scale.origins() + stays.row;
  if (!is_regular(origins, stays)) return false;
  const std::size_t count = stays.count;
#ifdef _OPENMP
#pragma omp simd
#endif
  for (std::size_t i = 0; i < count; ++i) {
    place_day(origins[i], stays.first[i], 0, ends.first[i], ends.entry[i]);
    place_day(origins[i], stays.until[i] - 1, 1, ends.last[i], ends.exit[i]);
  }
  return true;
}

template <typename Time>
[[gnu::noinline]] void find_ends(const Scale<Time>& scale, const Stays<Time>& stays,
                                 Ends<Time>& ends) {
  if constexpr (std::is_integral_v<Time>) {
    if (in_widest_vectors([&] { return find_regular_ends(scale, stays, ends); })) return;
  }
  const Ruler ruler = scale.ruler;
  Column<Anchor> anchors;
  for (const std::size_t i : stays) anchors[i] = ruler.anchor(scale.origin(stays.row + i));
  for (const std::size_t i : stays) {
    const TickSpan span = span_of(stays, i);
    const Period period = ruler.locate(anchors[i], span.first + span.slack);
    const bool from_start = kSlack<Time> > 0 && span.first < period.start + span.slack;
    ends.first[i] = static_cast<int>(period.number);
    ends.entry[i] = from_start ? 0 : passed(ruler, period, span.first);
  }
  for (const std::size_t i : stays) {
    const TickSpan span = span_of(stays, i);
    const Period period = ruler.locate(anchors[i], span.end - 1 - span.slack);
    const bool to_end = kSlack<Time> > 0 && span.end > period.end - span.slack;
    ends.last[i] = static_cast<int>(period.number);
    ends.exit[i] = to_end ? ruler.unit() : passed(ruler, period, span.end);
  }
}

}  // namespace lexigrad

#endif
