#ifndef LEXIGRAD_CORE_PROFILE_H
#define LEXIGRAD_CORE_PROFILE_H

#include <cstddef>
#include <vector>

#include "study.h"

namespace lexigrad {

// When in their periods records come and go: an element per line, period and day on which any does,
// in no particular order. Every period is stretched to the same number of days, so that first and
// last days agree. A record is at risk on the days after that of its entry, up to that of its exit.
struct Profile {
  StudyNotes notes;
  Lines lines;
  std::vector<int> period, day;
  std::vector<double> enter, censor, event;
  // Exits that see out a period which ends with the window, and the events among them.
  std::vector<double> closing, closing_event;
  // Events whose origin is not a day to which dates get rounded: a month's first, middle or last.
  std::vector<double> mid_month;
};

template <typename Time>
Profile trace_profile(const Study<Time>& study, Axis axis, Step step, int days,
                      std::size_t max_cells);

}  // namespace lexigrad

#endif
