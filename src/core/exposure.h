#ifndef LEXIGRAD_CORE_EXPOSURE_H
#define LEXIGRAD_CORE_EXPOSURE_H

#include <cstddef>
#include <cstdint>
#include <vector>

#include "study.h"

namespace lexigrad {

enum class Axis : std::uint8_t { age, duration, year };

struct ExposureTerms {
  std::vector<Axis> axes;  // One to three, all different. The first sets the unit.
  Step step = Step::year;
  const double* amount = nullptr;  // One per record, or none.
  std::size_t max_cells = 0;
};

struct Measures {
  std::vector<double> events, central, initial;
};

// An element per cell that has exposure, in no particular order.
struct Exposure {
  StudyNotes notes;
  Lines lines;
  std::vector<std::vector<int>> axes;
  Measures counts, amounts;
};

// All sums are of integers, so they do not depend on the order of records or on the threads.
template <typename Time>
Exposure measure_exposure(const Study<Time>& study, const ExposureTerms& terms);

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
