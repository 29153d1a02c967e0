#ifndef LEXIGRAD_CORE_EXPOSURE_H
#define LEXIGRAD_CORE_EXPOSURE_H

#include <cstddef>
#include <vector>

#include "study.h"

namespace lexigrad {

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

}  // namespace lexigrad

#endif
