#include "profile.h"

#include <algorithm>

#include "scale.h"
#include "scan.h"

namespace lexigrad {
namespace {

struct Moves {
  std::int64_t enter, censor, event, closing, closing_event, mid_month;

  Moves& operator+=(const Moves& other) {
    enter += other.enter;
    censor += other.censor;
    event += other.event;
    closing += other.closing;
    closing_event += other.closing_event;
    mid_month += other.mid_month;
    return *this;
  }
};

bool is_mid_month(const Anchor& anchor) {
  if (anchor.month == nullptr) return false;
  const Tick day = anchor.day_of_month + 1;
  return day != 1 && day != 15 && day != 16 && day < 28;
}

}  // namespace

template <typename Time>
Profile trace_profile(const Study<Time>& study, Axis axis, Step step, int days,
                      std::size_t max_cells) {
  constexpr bool dated = std::is_integral_v<Time>;
  const Scale<Time> scale(study, axis, step);
  const double days_per_unit = days / static_cast<double>(scale.ruler.unit());
  const Tick stride = days + 1;
  const auto day_of = [=](Tick passed, double rounding) {
    return static_cast<Tick>(static_cast<double>(passed) * days_per_unit + rounding);
  };
  const auto add = [&](const Stays<Time>& stays, CellGrid<Moves>& cells) {
    Ends<Time> ends;
    find_ends(scale, stays, ends);
    typename CellGrid<Moves>::Finder find(cells);
    for (const std::size_t i : stays) {
      const int event = stays.event[i];
      // A numeric event belongs to the day that it falls in. Other times go to the nearest bound.
      const Tick day = std::max<Tick>(day_of(ends.exit[i], event && !dated ? 0.999 : 0.5), event);
      const Tick exit = ends.last[i] * stride + day;
      const Tick entry = ends.first[i] * stride + day_of(ends.entry[i], 0.5);
      find(stays.line[i], std::min(entry, exit - event)).enter += 1;
      Moves& moves = find(stays.line[i], exit);
      moves.event += event;
      moves.censor += 1 - event;
      if constexpr (dated) {
        // Without its exit day, a record that is in force up to `to` stops a day short of it.
        const bool closing =
            stays.until[i] >= study.to && day == days - (study.to + 1 - stays.until[i]);
        moves.closing += closing;
        moves.closing_event += closing & event;
        if (event) moves.mid_month += is_mid_month(scale.anchor(stays.row + i));
      }
    }
    return cells.hashed() <= max_cells;
  };
  const auto tally = scan<Moves>(study, std::size_t{1} << 22, add);
  Profile result;
  result.notes = tally.reader.notes;
  result.notes.too_many_cells |= tally.cells.size() > max_cells;
  if (result.notes.unsound || result.notes.too_many_cells) return result;
  tally.cells.for_each([&](CellKey key, const Moves& moves) {
    const auto place = static_cast<Tick>(key.place);
    const Tick day = (place % stride + stride) % stride;
    tally.reader.describe(key.line, result.lines);
    result.period.push_back(static_cast<int>((place - day) / stride));
    result.day.push_back(static_cast<int>(day));
    result.enter.push_back(static_cast<double>(moves.enter));
    result.censor.push_back(static_cast<double>(moves.censor));
    result.event.push_back(static_cast<double>(moves.event));
    result.closing.push_back(static_cast<double>(moves.closing));
    result.closing_event.push_back(static_cast<double>(moves.closing_event));
    result.mid_month.push_back(static_cast<double>(moves.mid_month));
  });
  return result;
}

template Profile trace_profile(const Study<int>&, Axis, Step, int, std::size_t);
template Profile trace_profile(const Study<double>&, Axis, Step, int, std::size_t);

}  // namespace lexigrad
