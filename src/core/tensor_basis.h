#ifndef LEXIGRAD_CORE_TENSOR_BASIS_H
#define LEXIGRAD_CORE_TENSOR_BASIS_H

#include <vector>

#include "banded.h"
#include "sparse_rows.h"

namespace lexigrad {

// The Kronecker product B of two bases, applied an axis at a time: a cell costs four products in
// place of sixteen. The fast basis is cubic, with four neighbouring entries in each row; on one
// axis, the slow basis is the number one.
class TensorBasis {
 public:
  TensorBasis(SparseRows slow, int slow_size, SparseRows fast, int fast_size);

  int cells() const { return lines_ * line_length_; }
  int size() const { return slow_size_ * fast_size_; }
  int bandwidth() const { return slow_.bandwidth() * fast_size_ + fast_.bandwidth(); }

  // B c and B'r. `line` is room to work in.
  void multiply(const std::vector<double>& coefficients, double* cells,
                std::vector<double>& line) const;
  void multiply_transposed(const double* cells, std::vector<double>& coefficients,
                           std::vector<double>& line) const;

  // into += B'WB
  void add_cross_product(const double* weights, BandMatrix& into) const;

  // cells += scale * the diagonal of B S B'
  void add_quadratic_forms(const BandMatrix& matrix, double scale, double* cells) const;

 private:
  template <typename Visit>
  void for_each_pair(int line, Visit visit) const;

  SparseRows slow_;
  SparseRows fast_;
  int slow_size_;
  int fast_size_;
  int lines_;
  int line_length_;
};

}  // namespace lexigrad

#endif
