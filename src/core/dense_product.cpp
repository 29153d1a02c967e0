#include "dense_product.h"

#include <cstring>

#include "wide.h"

namespace lexigrad {
namespace {

// A tile of two vectors by four columns stays in registers.
template <typename Vector>
__attribute__((always_inline)) inline void subtract_tiles(ColumnMajor<double> target,
                                                          ColumnMajor<const double> left,
                                                          Strided right, int rows, int columns,
                                                          int depth) {
  constexpr int kLanes = sizeof(Vector) / sizeof(double);
  constexpr int kColumns = 4;
  for (int column = 0; column < columns; column += kColumns) {
    for (int row = 0; row < rows; row += 2 * kLanes) {
      Vector upper[kColumns] = {};
      Vector lower[kColumns] = {};
      const double* from_left = left.data + row;
      const double* from_right = right.data + column * right.column_stride;
      for (int k = 0; k < depth; ++k) {
        Vector first;
        Vector second;
        std::memcpy(&first, from_left, sizeof first);
        std::memcpy(&second, from_left + kLanes, sizeof second);
#pragma GCC unroll 4
        for (int c = 0; c < kColumns; ++c) {
          upper[c] += first * from_right[c * right.column_stride];
          lower[c] += second * from_right[c * right.column_stride];
        }
        from_left += left.column_stride;
        from_right += right.row_stride;
      }
#pragma GCC unroll 4
      for (int c = 0; c < kColumns; ++c) {
        double* into = target.data + row + (column + c) * target.column_stride;
        Vector first;
        Vector second;
        std::memcpy(&first, into, sizeof first);
        std::memcpy(&second, into + kLanes, sizeof second);
        first -= upper[c];
        second -= lower[c];
        std::memcpy(into, &first, sizeof first);
        std::memcpy(into + kLanes, &second, sizeof second);
      }
    }
  }
}

#ifdef LEXIGRAD_WIDE_VECTORS
__attribute__((target("avx2,fma"))) void subtract_wide_tiles(ColumnMajor<double> target,
                                                             ColumnMajor<const double> left,
                                                             Strided right, int rows, int columns,
                                                             int depth) {
  subtract_tiles<Quad>(target, left, right, rows, columns, depth);
}
#endif

}  // namespace

void subtract_product(ColumnMajor<double> target, ColumnMajor<const double> left, Strided right,
                      int rows, int columns, int depth) {
#ifdef LEXIGRAD_WIDE_VECTORS
  if (has_wide_vectors()) {
    subtract_wide_tiles(target, left, right, rows, columns, depth);
    return;
  }
#endif
  subtract_tiles<Pair>(target, left, right, rows, columns, depth);
}

}  // namespace lexigrad
