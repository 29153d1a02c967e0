#ifndef LEXIGRAD_CORE_KAPLAN_MEIER_H
#define LEXIGRAD_CORE_KAPLAN_MEIER_H

#include <cstddef>
#include <vector>

#include "study.h"

namespace lexigrad {

// An element per line and time at which a record enters or leaves, in no particular order.
struct Movements {
  StudyNotes notes;
  Lines lines;
  std::vector<double> time, entered, censored, events;
};

// Time is counted from `zero`, a column of the study: its origins or its births.
template <typename Time>
Movements count_movements(const Study<Time>& study, const Time* zero);

// Movements sorted by curve and time. Those of a curve add up to nobody.
struct SortedMovements {
  std::size_t size;
  const int* curve;
  const double *time, *entered, *censored, *events;
};

// An element per time at which a record leaves.
struct Curves {
  std::vector<int> row;  // Of the movements, from 1.
  std::vector<double> at_risk, survival;
  std::vector<double> greenwood;  // The variance of log survival.
  std::vector<double> hazard, hazard_variance;
  std::vector<int> gaps;  // Rows after which a curve first has no survivor, yet goes on.
};

// The curves are conditional on survival to `start`.
Curves estimate_curves(const SortedMovements& movements, bool entrants_at_risk, double start);

}  // namespace lexigrad

#endif
