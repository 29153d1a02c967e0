#ifndef LEXIGRAD_CORE_PROJECTION_H
#define LEXIGRAD_CORE_PROJECTION_H

#include <vector>

#include "constrained.h"
#include "poll.h"

namespace lexigrad {

// The values nearest to `target` in weighted squares that meet the constraints to rounding error.
// Adding `inward` must raise every constraint. The target, the weights and the
// constraints should be of the order of one. Empty if no solution was found.
std::vector<double> project(const std::vector<double>& target, const std::vector<double>& weights,
                            const Constraints& constraints, const std::vector<double>& inward,
                            const Poll& poll);

}  // namespace lexigrad

#endif
