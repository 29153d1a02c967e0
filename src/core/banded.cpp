#include "banded.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "dense_product.h"

namespace lexigrad {
namespace {

constexpr int kBlock = 8;
constexpr int kWidestNarrowBand = 12;

using Block = Eigen::Matrix<double, kBlock, kBlock>;
using BlockView = Eigen::Map<Block, Eigen::Unaligned, Eigen::OuterStride<>>;
using Panel = Eigen::Matrix<double, Eigen::Dynamic, kBlock>;
using PanelView = Eigen::Map<Panel, Eigen::Unaligned, Eigen::OuterStride<>>;
using Column = Eigen::Map<Eigen::VectorXd>;
using ConstColumn = Eigen::Map<const Eigen::VectorXd>;

int round_up_to_block(int count) { return (count + kBlock - 1) / kBlock * kBlock; }

Block triangular_inverse(const Block& lower) {
  Block inverse = Block::Zero();
  for (int column = 0; column < kBlock; ++column) {
    inverse(column, column) = 1;
    for (int k = column; k < kBlock; ++k) {
      inverse(k, column) /= lower(k, k);
      for (int row = k + 1; row < kBlock; ++row) {
        inverse(row, column) -= lower(row, k) * inverse(k, column);
      }
    }
  }
  return inverse;
}

}  // namespace

// A blocked matrix is padded with an identity, and its band with zeros, to whole blocks.
BandMatrix::BandMatrix(int size, int bandwidth)
    : size_(size),
      bandwidth_(bandwidth),
      stride_(is_blocked() ? round_up_to_block(bandwidth) + 2 * kBlock : bandwidth),
      values_((is_blocked() ? round_up_to_block(size) : size) * (stride_ + 1) + 1) {}

bool BandMatrix::is_blocked() const { return bandwidth_ > kWidestNarrowBand; }

void BandMatrix::set_zero() { std::fill(values_.begin(), values_.end(), 0.0); }

bool BandMatrix::factorise() { return is_blocked() ? factorise_blocked() : factorise_narrow(); }

void BandMatrix::invert() { is_blocked() ? invert_blocked() : invert_narrow(); }

bool BandMatrix::factorise_narrow() {
  for (int j = 0; j < size_; ++j) {
    double* column = &(*this)(j, j);
    if (!std::isfinite(column[0]) || column[0] <= 0) return false;
    const int below = std::min(bandwidth_, size_ - 1 - j);
    const double reciprocal = 1 / column[0];
    for (int k = 1; k <= below; ++k) {
      double* later = &(*this)(j + k, j + k);
      const double multiplier = column[k] * reciprocal;
      for (int i = k; i <= below; ++i) later[i - k] -= column[i] * multiplier;
    }
    const double scale = std::sqrt(reciprocal);
    for (int i = 0; i <= below; ++i) column[i] *= scale;
  }
  return true;
}

bool BandMatrix::factorise_blocked() {
  const int padded = round_up_to_block(size_);
  const int reach = round_up_to_block(bandwidth_);
  const Eigen::OuterStride<> stride(stride_);
  for (int j = size_; j < padded; ++j) (*this)(j, j) = 1;
  Panel scaled(reach, kBlock);
  for (int j = 0; j < padded; j += kBlock) {
    BlockView corner(&(*this)(j, j), stride);
    const Eigen::LLT<Block> cholesky(corner);
    if (cholesky.info() != Eigen::Success) return false;
    const Block lower = cholesky.matrixL();
    if (!lower.allFinite()) return false;
    corner = lower;

    const int next = j + kBlock;
    const int below = std::min(reach, padded - next);
    if (below == 0) break;
    PanelView panel(&(*this)(next, j), below, kBlock, stride);
    const Block minus_inverse = -triangular_inverse(lower);
    scaled.setZero();
    subtract_product({scaled.data(), reach}, {panel.data(), stride_},
                     {minus_inverse.data(), kBlock, 1}, below, kBlock, kBlock);
    panel = scaled.topRows(below);
    for (int k = 0; k < below; k += kBlock) {
      subtract_product({&(*this)(next + k, next + k), stride_}, {&scaled(k, 0), reach},
                       {&scaled(k, 0), reach, 1}, below - k, kBlock, kBlock);
    }
  }
  return true;
}

double BandMatrix::log_determinant() const {
  // Multiplying while it is safe spares most logarithms.
  double sum = 0;
  double product = 1;
  for (int j = 0; j < size_; ++j) {
    product *= (*this)(j, j);
    if (product > 1e100 || product < 1e-100) {
      sum += std::log(product);
      product = 1;
    }
  }
  return 2 * (sum + std::log(product));
}

void BandMatrix::solve(std::vector<double>& right_side) const {
  for (int j = 0; j < size_; ++j) {
    const int below = std::min(bandwidth_, size_ - 1 - j);
    const double* column = &(*this)(j, j);
    double* x = &right_side[j];
    const double solved = x[0] *= 1 / column[0];
    Column(x + 1, below) -= solved * ConstColumn(column + 1, below);
  }
  for (int j = size_ - 1; j >= 0; --j) {
    const int below = std::min(bandwidth_, size_ - 1 - j);
    const double* column = &(*this)(j, j);
    double* x = &right_side[j];
    x[0] = (x[0] - ConstColumn(column + 1, below).dot(Column(x + 1, below))) * (1 / column[0]);
  }
}

// Takahashi's recurrence: inside the band, the inverse needs nothing from outside it.
void BandMatrix::invert_narrow() {
  std::vector<double> multipliers(bandwidth_ + 1);
  for (int j = size_ - 1; j >= 0; --j) {
    double* column = &(*this)(j, j);
    const int below = std::min(bandwidth_, size_ - 1 - j);
    const double reciprocal = 1 / column[0];
    for (int i = 1; i <= below; ++i) multipliers[i] = column[i] * reciprocal;
    column[0] = reciprocal * reciprocal;
    for (int i = 1; i <= below; ++i) {
      double sum = 0;
      for (int k = 1; k <= below; ++k) {
        sum += (*this)(j + std::max(i, k), j + std::min(i, k)) * multipliers[k];
      }
      column[i] = -sum;
      column[0] += sum * multipliers[i];
    }
  }
}

// The same by blocks. The trailing square of the inverse is kept whole in a window that slides up
// a larger buffer, so that each step is one plain product.
void BandMatrix::invert_blocked() {
  const int padded = round_up_to_block(size_);
  const int reach = round_up_to_block(bandwidth_);
  const int side = 2 * reach + kBlock;
  const Eigen::OuterStride<> stride(stride_);
  Eigen::MatrixXd buffer = Eigen::MatrixXd::Zero(side, side);
  Panel multipliers(reach, kBlock);
  int window = side - reach;
  for (int j = padded - kBlock; j >= 0; j -= kBlock) {
    if (window < kBlock) {
      buffer.bottomRightCorner(reach, reach) = buffer.block(window, window, reach, reach);
      window = side - reach;
    }
    const int below = std::min(reach, padded - j - kBlock);
    const int top = window - kBlock;
    BlockView corner(&(*this)(j, j), stride);
    const Block inverse = triangular_inverse(corner);
    Block diagonal = inverse.transpose().lazyProduct(inverse);
    if (below > 0) {
      PanelView panel(&(*this)(j + kBlock, j), below, kBlock, stride);
      const Block minus_inverse = -inverse;
      multipliers.setZero();
      subtract_product({multipliers.data(), reach}, {panel.data(), stride_},
                       {minus_inverse.data(), 1, kBlock}, below, kBlock, kBlock);
      panel.setZero();
      subtract_product({panel.data(), stride_}, {&buffer(window, window), side},
                       {multipliers.data(), 1, reach}, below, kBlock, below);
      buffer.block(window, top, below, kBlock) = panel;
      buffer.block(top, window, kBlock, below) = panel.transpose();
      subtract_product({diagonal.data(), kBlock}, {&buffer(top, window), side},
                       {multipliers.data(), 1, reach}, kBlock, kBlock, below);
    }
    corner = diagonal.selfadjointView<Eigen::Lower>();
    buffer.block<kBlock, kBlock>(top, top) = corner;
    window = top;
  }
}

}  // namespace lexigrad
