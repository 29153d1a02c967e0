#ifndef LEXIGRAD_CORE_BANDED_H
#define LEXIGRAD_CORE_BANDED_H

#include <cstddef>
#include <vector>

namespace lexigrad {

// The lower band of a symmetric positive definite matrix. It turns, in place, into its Cholesky
// factor and then into the band of its inverse.
class BandMatrix {
 public:
  BandMatrix(int size, int bandwidth);

  int size() const { return size_; }
  int bandwidth() const { return bandwidth_; }

  // Needs column <= row <= column + bandwidth.
  double& operator()(int row, int column) { return values_[row + column * stride_]; }
  const double& operator()(int row, int column) const { return values_[row + column * stride_]; }

  void set_zero();

  // False if the matrix is not positive definite to working precision.
  [[nodiscard]] bool factorise();

  // These need the factor.
  double log_determinant() const;
  void solve(std::vector<double>& right_side) const;
  void invert();

 private:
  bool is_blocked() const;
  bool factorise_narrow();
  bool factorise_blocked();
  void invert_narrow();
  void invert_blocked();

  int size_;
  int bandwidth_;
  // With this column stride the band reads as part of a dense matrix. It exceeds the bandwidth by
  // a block, so that the panel under each diagonal block is a whole rectangle.
  std::ptrdiff_t stride_;
  std::vector<double> values_;
};

}  // namespace lexigrad

#endif
