#ifndef LEXIGRAD_TESTS_SHAPES_H
#define LEXIGRAD_TESTS_SHAPES_H

#include "checks.h"
#include "core/constrained.h"

// A row for each place at which the stencil fits among `size` values.
inline lexigrad::SparseRows differences(int size, const Vector& stencil) {
  lexigrad::SparseRows rows{static_cast<int>(stencil.size()), {}, {}};
  for (int first = 0; first + rows.width <= size; ++first) {
    for (int k = 0; k < rows.width; ++k) rows.columns.push_back(first + k);
    rows.values.insert(rows.values.end(), stencil.begin(), stencil.end());
  }
  return rows;
}

// None of these differences is negative.
inline lexigrad::Constraints shape(int size, const Vector& stencil) {
  const lexigrad::SparseRows rows = differences(size, stencil);
  lexigrad::Constraints constraints;
  constraints.append(rows, Vector(rows.rows()));
  return constraints;
}

#endif
