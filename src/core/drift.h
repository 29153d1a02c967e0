#ifndef LEXIGRAD_CORE_DRIFT_H
#define LEXIGRAD_CORE_DRIFT_H

#include <vector>

namespace lexigrad {

// A log rate that leaves `offset` by a free level and a slope that drifts. From cell i to the next
// the level moves by reach[i] times the slope, of which the next move keeps the share kept[i].
struct DriftPrior {
  std::vector<double> offset;
  std::vector<double> reach;
  std::vector<double> kept;
};

// A free term with a normal prior: in one cell, or a step in the level from that cell on.
struct Jump {
  int place = 0;
  bool step = false;
  double variance = 0;
  double size = 0;  // its estimate, once fitted

  bool same_as(const Jump& other) const { return place == other.place && step == other.step; }
};

// Negative binomial counts with a known size in each cell; Poisson if `size` is empty.
struct CountNoise {
  std::vector<double> size;
  double constant = 0;  // the part of the log-likelihood that no rate changes
};

// The first and minus the second derivative of the log evidence in the size of a further term.
struct TermScore {
  double slope = 0;
  double information = 0;
};

// The evidence for a drifting curve with jumps, by Laplace's method. Kalman's filter gives it, and
// the smoother's backward pass scores every other jump at once (de Jong and Penzer, 1998).
class DriftModel {
 public:
  // An exposure of zero marks an empty cell. No jump's variance falls below `least_variance`.
  DriftModel(std::vector<double> events, std::vector<double> exposure, double least_variance);

  CountNoise noise(std::vector<double> size) const;

  // Moves `log_rate` to the mode, and the variance of each jump to that which suits its size.
  // Returns the log evidence, or minus infinity if no mode was found.
  double fit(const DriftPrior& prior, double deviation, const CountNoise& noise,
             std::vector<Jump>& jumps, std::vector<double>& log_rate);

  // These describe the last fit.
  TermScore score(int place, bool step) const { return step ? steps_[place] : cells_[place]; }
  double expected(int place) const { return expected_[place]; }

 private:
  // The state before a cell is seen, and what seeing it adds.
  struct Forecast {
    double level, level_variance, covariance, precision, surprise;
  };

  double linearise(const CountNoise& noise, const std::vector<double>& log_rate);
  double filter(const DriftPrior& prior, double deviation, const std::vector<double>& log_rate);
  double smooth(const DriftPrior& prior);
  bool adapt(std::vector<Jump>& jumps) const;

  std::vector<double> events_;
  std::vector<double> exposure_;
  double least_variance_;
  int size_;
  double centre_ = 0;
  std::vector<double> expected_, gradient_, weight_, cell_variance_, step_variance_, mode_;
  std::vector<Forecast> forecasts_;
  std::vector<TermScore> cells_, steps_;
};

}  // namespace lexigrad

#endif
