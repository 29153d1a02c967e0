#ifndef LEXIGRAD_CORE_SPARSE_ROWS_H
#define LEXIGRAD_CORE_SPARSE_ROWS_H

#include <cstddef>
#include <vector>

#include "banded.h"

namespace lexigrad {

// A matrix with the same few entries in every row, at rising columns: a spline basis, or the
// differences that a penalty squares.
struct SparseRows {
  int width = 1;
  std::vector<int> columns;
  std::vector<double> values;

  int rows() const { return static_cast<int>(values.size()) / width; }
  std::size_t start(int row) const { return static_cast<std::size_t>(row) * width; }

  // The bandwidth of the cross product.
  int bandwidth() const;

  double dot(int row, const std::vector<double>& x) const {
    double sum = 0;
    for (std::size_t k = start(row); k < start(row + 1); ++k) sum += values[k] * x[columns[k]];
    return sum;
  }

  void add_row(int row, double weight, std::vector<double>& into) const {
    for (std::size_t k = start(row); k < start(row + 1); ++k) {
      into[columns[k]] += weight * values[k];
    }
  }

  void add_outer_product(int row, double weight, BandMatrix& into) const {
    for (std::size_t k = start(row); k < start(row + 1); ++k) {
      const double scaled = weight * values[k];
      for (std::size_t i = k; i < start(row + 1); ++i) {
        into(columns[i], columns[k]) += scaled * values[i];
      }
    }
  }

  double quadratic_form(int row, const BandMatrix& matrix) const {
    double sum = 0;
    for (std::size_t k = start(row); k < start(row + 1); ++k) {
      double inner = values[k] * matrix(columns[k], columns[k]);
      for (std::size_t i = k + 1; i < start(row + 1); ++i) {
        inner += 2 * values[i] * matrix(columns[i], columns[k]);
      }
      sum += values[k] * inner;
    }
    return sum;
  }

  // With K this matrix: into += weight * K'K, and into += weight * K'K x.
  void add_cross_product(double weight, BandMatrix& into) const;
  void add_cross_product(double weight, const std::vector<double>& x,
                         std::vector<double>& into) const;

  // The squared length of K x.
  double squared_norm(const std::vector<double>& x) const;
};

}  // namespace lexigrad

#endif
