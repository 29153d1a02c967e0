#ifndef LEXIGRAD_CORE_WHITTAKER_H
#define LEXIGRAD_CORE_WHITTAKER_H

#include <vector>

#include "penalised.h"
#include "poll.h"

namespace lexigrad {

// One axis of a grid, and the weights of the difference that is penalised along it.
struct WhittakerAxis {
  int length = 0;
  std::vector<double> stencil;

  int order() const { return static_cast<int>(stencil.size()) - 1; }
};

// One or two axes. Cells are numbered with the last axis running fastest.
using WhittakerGrid = std::vector<WhittakerAxis>;

// A coefficient per cell, numbered so that the band is narrowest.
Smoother whittaker_smoother(const WhittakerGrid& grid);

struct WhittakerExtension {
  bool solved = false;
  std::vector<double> values;
  std::vector<double> variances;
};

// The values that minimise the penalty on `wide` while the cells of `grid` keep theirs, at the
// `wanted` cells of `wide`. `inside` gives the place in `wide` of each cell of `grid`.
WhittakerExtension extend_whittaker(const WhittakerGrid& grid, const std::vector<double>& lambda,
                                    const std::vector<double>& values,
                                    const std::vector<double>& weights, const WhittakerGrid& wide,
                                    const std::vector<int>& inside, const std::vector<int>& wanted,
                                    const Poll& poll);

}  // namespace lexigrad

#endif
