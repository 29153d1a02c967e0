#ifndef LEXIGRAD_CORE_PASSAGES_H
#define LEXIGRAD_CORE_PASSAGES_H

#include <vector>

#include "study.h"

namespace lexigrad {

// An element per record in the window: the periods in which it is first and last at risk, and the
// fractions of them that have passed when it enters, leaves, and was planned to leave.
struct Passages {
  StudyNotes notes;
  Lines lines;
  std::vector<int> first, last;
  std::vector<double> entry, exit, planned;
  std::vector<bool> event;
};

// `planned` holds a planned exit per record, unknown where there is none.
template <typename Time>
Passages trace_passages(const Study<Time>& study, Axis axis, Step step, const Time* planned);

}  // namespace lexigrad

#endif
