#ifndef LEXIGRAD_CORE_LOCAL_WINDOW_H
#define LEXIGRAD_CORE_LOCAL_WINDOW_H

#include <vector>

namespace lexigrad {

enum class Kernel {
  kUniform,
  kTriangular,
  kEpanechnikov,
  kBiweight,
  kTriweight,
  kTricube,
  kGaussian
};

// What `total`, `size` and `extra` hold in a cell, and the scale of the local polynomial.
enum class LocalFamily {
  kPoisson,           // events, exposure, nothing; log
  kNegativeBinomial,  // events, exposure, the rate's squared coefficient of variation; log
  kBinomial,          // events, lives, an offset; logit
  kLogSquares,        // weight times a log rate, the weight, that log rate's variance; identity
  kRateSquares        // weight times a rate, the weight, that rate's variance; identity
};

// One cell, or a block of them pooled at its centre of `size`. A size of 0 marks it as empty.
struct LocalCell {
  double row = 0;
  double column = 0;
  double total = 0;
  double size = 0;
  double extra = 0;
};

// An ellipse about a cell, with its half-axes in cells.
struct Ellipse {
  int row;
  int column;
  double row_reach;
  double column_reach;
};

// The cells of an ellipse that are not empty, as offsets from its centre. Every array is filled
// with weightless cells from `count` up to `padded`, a multiple of kLanes. The alignment keeps the
// windows of two threads off one cache line.
struct alignas(128) Window {
  static constexpr int kLanes = 4;
  explicit Window(int capacity);

  int count = 0;
  int padded = 0;
  int eventful = 0;  // cells with a positive total
  double total_sum = 0;
  std::vector<double> row, column, weight, total, size, extra;
  std::vector<double> score, curvature;  // working space of the fit
};

// A grid at every resolution that halving either axis gives, so that the work of a window is
// bounded however far it reaches.
class LocalGrid {
 public:
  // `cells` run along the columns first.
  LocalGrid(int rows, int columns, std::vector<LocalCell> cells, LocalFamily family);

  int rows() const { return layers_.front().rows; }
  int columns() const { return layers_.front().columns; }
  const LocalCell& cell(int index) const { return layers_.front().cells[index]; }

  // Uses the finest resolution at which the ellipse's bounding box has at most `limit` blocks.
  // `window` must have room for that many, or for the whole grid.
  void gather(const Ellipse& ellipse, Kernel kernel, int limit, Window& window) const;

 private:
  struct Layer {
    int rows;
    int columns;
    std::vector<LocalCell> cells;
  };
  static Layer halve(const Layer& fine, int row_shift, int column_shift, LocalFamily family);

  std::vector<Layer> layers_;
  int column_levels_ = 1;
};

}  // namespace lexigrad

#endif
