#ifndef LEXIGRAD_CORE_DENSE_PRODUCT_H
#define LEXIGRAD_CORE_DENSE_PRODUCT_H

#include <cstddef>

namespace lexigrad {

template <typename Value>
struct ColumnMajor {
  Value* data;
  std::ptrdiff_t column_stride;
};

struct Strided {
  const double* data;
  std::ptrdiff_t row_stride;
  std::ptrdiff_t column_stride;
};

// target -= left * right, where left is rows x depth and right is depth x columns; rows and
// columns are multiples of 8. The banded solver spends its time here, on panels too thin to repay
// the packing of a general product, and R's flags hide the processor's wide vectors from Eigen.
void subtract_product(ColumnMajor<double> target, ColumnMajor<const double> left, Strided right,
                      int rows, int columns, int depth);

}  // namespace lexigrad

#endif
