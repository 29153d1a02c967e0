#include "passages.h"

#include <algorithm>

#include "scale.h"

namespace lexigrad {

template <typename Time>
Passages trace_passages(const Study<Time>& study, Axis axis, Step step, const Time* planned) {
  constexpr Tick day = std::is_integral_v<Time> ? 1 : 0;
  const Tick exit_day = study.exit_day_at_risk ? day : 0;
  const Scale<Time> scale(study, axis, step);
  const auto unit = static_cast<double>(scale.ruler.unit());
  const auto ticks = [&](Time time) {
    return to_ticks(std::clamp<Time>(time, study.earliest, study.latest + day));
  };
  Reader<Time> reader(study);
  Stays<Time> stays;
  Ends<Time> ends;
  Passages result;
  for (std::size_t row = 0; row < study.size; row += kBlock) {
    if (row % (std::size_t{1} << 20) == 0) study.poll();
    reader.read(row, stays);
    find_ends(scale, stays, ends);
    for (const std::size_t i : stays) {
      const TickSpan span = span_of(stays, i);
      const Period last =
          scale.ruler.locate(scale.anchor(stays.row + i), span.end - 1 - span.slack);
      Tick limit = std::min(last.end, ticks(study.to) + day);
      if (planned != nullptr && !is_unknown(planned[stays.row + i])) {
        limit = std::min(limit, ticks(planned[stays.row + i]) + exit_day);
      }
      reader.describe(stays.line[i], result.lines);
      result.first.push_back(ends.first[i]);
      result.last.push_back(ends.last[i]);
      result.entry.push_back(static_cast<double>(ends.entry[i]) / unit);
      result.exit.push_back(static_cast<double>(ends.exit[i]) / unit);
      result.planned.push_back(
          static_cast<double>(std::max<Tick>(ends.exit[i], passed(scale.ruler, last, limit))) /
          unit);
      result.event.push_back(stays.event[i] != 0);
    }
  }
  result.notes = reader.notes;
  return result;
}

template Passages trace_passages(const Study<int>&, Axis, Step, const int*);
template Passages trace_passages(const Study<double>&, Axis, Step, const double*);

}  // namespace lexigrad
