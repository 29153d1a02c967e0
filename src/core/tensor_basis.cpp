#include "tensor_basis.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace lexigrad {
namespace {

constexpr int kWidth = 4;

}  // namespace

TensorBasis::TensorBasis(SparseRows slow, int slow_size, SparseRows fast, int fast_size)
    : slow_(std::move(slow)),
      fast_(std::move(fast)),
      slow_size_(slow_size),
      fast_size_(fast_size),
      lines_(slow_.rows()),
      line_length_(fast_.rows()) {
  if (fast_.width != kWidth || fast_.bandwidth() != kWidth - 1) {
    throw std::invalid_argument("The fast basis must be of cubic B-splines.");
  }
}

void TensorBasis::multiply(const std::vector<double>& coefficients, double* cells,
                           std::vector<double>& line) const {
  for (int i = 0; i < lines_; ++i) {
    line.assign(fast_size_, 0);
    for (std::size_t k = slow_.start(i); k < slow_.start(i + 1); ++k) {
      const double* from = &coefficients[static_cast<std::size_t>(slow_.columns[k]) * fast_size_];
      const double value = slow_.values[k];
      for (int j = 0; j < fast_size_; ++j) line[j] += value * from[j];
    }
    const double* b = fast_.values.data();
    const int* column = fast_.columns.data();
    for (int j = 0; j < line_length_; ++j, b += kWidth, column += kWidth) {
      const double* c = &line[*column];
      *cells++ = (b[0] * c[0] + b[2] * c[2]) + (b[1] * c[1] + b[3] * c[3]);
    }
  }
}

void TensorBasis::multiply_transposed(const double* cells, std::vector<double>& coefficients,
                                      std::vector<double>& line) const {
  coefficients.assign(size(), 0);
  for (int i = 0; i < lines_; ++i) {
    line.assign(fast_size_, 0);
    const double* b = fast_.values.data();
    const int* column = fast_.columns.data();
    // The cells between two knots share their columns, so their sums stay in registers.
    for (int j = 0; j < line_length_;) {
      const int first = *column;
      double sums[kWidth] = {};
      for (; j < line_length_ && *column == first; ++j, b += kWidth, column += kWidth, ++cells) {
#pragma GCC unroll 4
        for (int k = 0; k < kWidth; ++k) sums[k] += b[k] * *cells;
      }
#pragma GCC unroll 4
      for (int k = 0; k < kWidth; ++k) line[first + k] += sums[k];
    }
    for (std::size_t k = slow_.start(i); k < slow_.start(i + 1); ++k) {
      double* into = &coefficients[static_cast<std::size_t>(slow_.columns[k]) * fast_size_];
      const double value = slow_.values[k];
      for (int j = 0; j < fast_size_; ++j) into[j] += value * line[j];
    }
  }
}

// Visits the lower triangle of the products that one line reaches: their row and column, those of
// the same product in the fast basis alone, and the slow basis's factor.
template <typename Visit>
void TensorBasis::for_each_pair(int line, Visit visit) const {
  for (std::size_t a = slow_.start(line); a < slow_.start(line + 1); ++a) {
    for (std::size_t b = a; b < slow_.start(line + 1); ++b) {
      const double factor = slow_.values[a] * slow_.values[b];
      for (int j = 0; j < fast_size_; ++j) {
        const int last = std::min(j + kWidth, fast_size_);
        for (int i = a == b ? j : std::max(j - kWidth + 1, 0); i < last; ++i) {
          visit(slow_.columns[b] * fast_size_ + i, slow_.columns[a] * fast_size_ + j,
                std::max(i, j), std::min(i, j), factor);
        }
      }
    }
  }
}

void TensorBasis::add_cross_product(const double* weights, BandMatrix& into) const {
  BandMatrix along(fast_size_, kWidth - 1);
  for (int line = 0; line < lines_; ++line) {
    along.set_zero();
    for (int j = 0; j < line_length_; ++j) fast_.add_outer_product(j, *weights++, along);
    for_each_pair(line, [&](int row, int column, int i, int j, double factor) {
      into(row, column) += factor * along(i, j);
    });
  }
}

void TensorBasis::add_quadratic_forms(const BandMatrix& matrix, double scale, double* cells) const {
  BandMatrix along(fast_size_, kWidth - 1);
  for (int line = 0; line < lines_; ++line) {
    along.set_zero();
    for_each_pair(line, [&](int row, int column, int i, int j, double factor) {
      along(i, j) += (i == j && row != column ? 2 : 1) * factor * matrix(row, column);
    });
    for (int j = 0; j < line_length_; ++j) *cells++ += scale * fast_.quadratic_form(j, along);
  }
}

}  // namespace lexigrad
