#include "local_window.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lexigrad {
namespace {

// Beyond this many standard deviations a Gaussian weight is below 1e-12.
constexpr double kGaussianSupport = 7.5;

// Cells on the rim belong to the window, whatever the rounding of their distance.
constexpr double kRim = 1 + 1e-12;

struct Span {
  int first;
  int last;
  int blocks(int level) const { return (last >> level) - (first >> level) + 1; }
};

Span span_about(int centre, double reach, int length) {
  const int cells = static_cast<int>(std::min(reach * kRim, static_cast<double>(length)));
  return {std::max(centre - cells, 0), std::min(centre + cells, length - 1)};
}

// Turns squared distances into weights, which are 1 at the centre.
void apply_kernel(Kernel kernel, double* values, int count) {
  const auto apply = [&](auto weight) { std::transform(values, values + count, values, weight); };
  const auto cube = [](double x) { return x * x * x; };
  switch (kernel) {
    case Kernel::kUniform:
      return apply([](double) { return 1.0; });
    case Kernel::kTriangular:
      return apply([](double square) { return 1 - std::sqrt(square); });
    case Kernel::kEpanechnikov:
      return apply([](double square) { return 1 - square; });
    case Kernel::kBiweight:
      return apply([](double square) { return (1 - square) * (1 - square); });
    case Kernel::kTriweight:
      return apply([&](double square) { return cube(1 - square); });
    case Kernel::kTricube:
      return apply([&](double square) { return cube(1 - square * std::sqrt(square)); });
    case Kernel::kGaussian:
      return apply([](double square) { return std::exp(-square / 2); });
  }
}

void pool(LocalCell& block, const LocalCell& cell, LocalFamily family) {
  if (!(cell.size > 0)) return;
  block.size += cell.size;
  block.total += cell.total;
  const double share = cell.size / block.size;
  const double rest = 1 - share;
  block.row = rest * block.row + share * cell.row;
  block.column = rest * block.column + share * cell.column;
  // An offset is averaged; the other extras are variances of what is averaged.
  block.extra = family == LocalFamily::kBinomial
                    ? rest * block.extra + share * cell.extra
                    : rest * rest * block.extra + share * share * cell.extra;
}

}  // namespace

Window::Window(int capacity) {
  for (auto* values : {&row, &column, &weight, &total, &size, &extra, &score, &curvature}) {
    values->resize(capacity + kLanes);
  }
}

LocalGrid::LocalGrid(int rows, int columns, std::vector<LocalCell> cells, LocalFamily family) {
  while ((columns - 1) >> (column_levels_ - 1) > 0) ++column_levels_;
  layers_.push_back({rows, columns, std::move(cells)});
  while (true) {
    for (int level = 1; level < column_levels_; ++level) {
      layers_.push_back(halve(layers_.back(), 0, 1, family));
    }
    if (layers_.back().rows == 1) break;
    layers_.push_back(halve(layers_[layers_.size() - column_levels_], 1, 0, family));
  }
}

LocalGrid::Layer LocalGrid::halve(const Layer& fine, int row_shift, int column_shift,
                                  LocalFamily family) {
  Layer coarse{((fine.rows - 1) >> row_shift) + 1, ((fine.columns - 1) >> column_shift) + 1, {}};
  coarse.cells.resize(static_cast<std::size_t>(coarse.rows) * coarse.columns);
  for (int row = 0; row < fine.rows; ++row) {
    for (int column = 0; column < fine.columns; ++column) {
      pool(coarse.cells[(row >> row_shift) * coarse.columns + (column >> column_shift)],
           fine.cells[row * fine.columns + column], family);
    }
  }
  return coarse;
}

void LocalGrid::gather(const Ellipse& ellipse, Kernel kernel, int limit, Window& window) const {
  const double support = kernel == Kernel::kGaussian ? kGaussianSupport : 1;
  const double rim = support * support * (kernel == Kernel::kUniform ? kRim : 1 / kRim);
  const Span down = span_about(ellipse.row, support * ellipse.row_reach, rows());
  const Span across = span_about(ellipse.column, support * ellipse.column_reach, columns());
  int row_level = 0;
  int column_level = 0;
  while (down.blocks(row_level) * across.blocks(column_level) > limit) {
    ++(down.blocks(row_level) > across.blocks(column_level) ? row_level : column_level);
  }
  const Layer& layer = layers_[row_level * column_levels_ + column_level];

  const double per_row = 1 / ellipse.row_reach;
  const double per_column = 1 / ellipse.column_reach;
  const double centre_row = ellipse.row;
  const double centre_column = ellipse.column;
  int count = 0;
  int eventful = 0;
  double total_sum = 0;
  for (int row = down.first >> row_level; row <= down.last >> row_level; ++row) {
    const LocalCell* cell = &layer.cells[row * layer.columns + (across.first >> column_level)];
    for (const LocalCell* end = cell + across.blocks(column_level); cell < end; ++cell) {
      const double u = cell->row - centre_row;
      const double v = cell->column - centre_column;
      const double square = (u * per_row) * (u * per_row) + (v * per_column) * (v * per_column);
      if (!(square <= rim && cell->size > 0)) continue;
      eventful += cell->total > 0;
      total_sum += cell->total;
      window.row[count] = u;
      window.column[count] = v;
      window.weight[count] = square;
      window.total[count] = cell->total;
      window.size[count] = cell->size;
      window.extra[count] = cell->extra;
      ++count;
    }
  }
  apply_kernel(kernel, window.weight.data(), count);
  window.count = count;
  window.eventful = eventful;
  window.total_sum = total_sum;
  for (; count % Window::kLanes != 0; ++count) {
    window.row[count] = window.column[count] = window.weight[count] = 0;
    window.total[count] = window.size[count] = window.extra[count] = 0;
  }
  window.padded = count;
}

}  // namespace lexigrad
