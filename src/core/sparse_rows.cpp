#include "sparse_rows.h"

#include <algorithm>

namespace lexigrad {

int SparseRows::bandwidth() const {
  int widest = 0;
  for (int row = 0, count = rows(); row < count; ++row) {
    widest = std::max(widest, columns[start(row + 1) - 1] - columns[start(row)]);
  }
  return widest;
}

void SparseRows::add_cross_product(double weight, BandMatrix& into) const {
  for (int row = 0, count = rows(); row < count; ++row) add_outer_product(row, weight, into);
}

void SparseRows::add_cross_product(double weight, const std::vector<double>& x,
                                   std::vector<double>& into) const {
  for (int row = 0, count = rows(); row < count; ++row) add_row(row, weight * dot(row, x), into);
}

double SparseRows::squared_norm(const std::vector<double>& x) const {
  double sum = 0;
  for (int row = 0, count = rows(); row < count; ++row) {
    const double product = dot(row, x);
    sum += product * product;
  }
  return sum;
}

}  // namespace lexigrad
