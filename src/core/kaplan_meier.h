#ifndef LEXIGRAD_CORE_KAPLAN_MEIER_H
#define LEXIGRAD_CORE_KAPLAN_MEIER_H

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "study.h"

namespace lexigrad {

// Columns to fill, with an element per line and time at which a record enters or leaves. Fresh
// memory is a large part of the cost, so the caller provides them and nothing is copied.
struct MovementColumns {
  double *time, *entered, *censored, *events;
};
using MakeColumns = std::function<MovementColumns(std::size_t length)>;

struct Movements {
  StudyNotes notes;
  Lines lines;
};

// Time is counted from `zero`, a column of the study: its origins or its births. On dates, each
// line's movements come together and in order of time.
template <typename Time>
Movements count_movements(const Study<Time>& study, const Time* zero, const MakeColumns& make);

// Movements sorted by curve and time. Those of a curve add up to nobody.
struct SortedMovements {
  std::size_t size;
  const int* curve;
  const double *time, *entered, *censored, *events;
};

// The scale on which an interval is symmetric.
enum class Interval : std::uint8_t { log_log, log, plain };

struct CurveTerms {
  bool entrants_at_risk;
  double start;  // The curves are conditional on survival to it.
  Interval interval;
  double quantile;  // Of the normal law, for the interval's level.
  double unknown;   // Stands for the error and the bounds once survival is 0.
};

// Columns to fill, with an element per time at which a record leaves.
struct Curves {
  int* row;  // Of the movements, from 1.
  double *time, *at_risk, *events, *censored, *survival, *se, *lower, *upper, *hazard, *hazard_se;
};

// The length of those columns.
std::size_t count_exit_times(const SortedMovements& movements, double start);

// Returns the rows of the movements after which a curve first has no survivor, yet goes on.
std::vector<int> estimate_curves(const SortedMovements& movements, const CurveTerms& terms,
                                 const Curves& curves);

}  // namespace lexigrad

#endif
