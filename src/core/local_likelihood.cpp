#include "local_likelihood.h"

#include <algorithm>
#include <cmath>
#include <limits>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace lexigrad {
namespace {

// Each fit starts from the one before it in its run. Runs are fixed, so threads change nothing.
constexpr int kRunLength = 64;
constexpr int kRunsPerPoll = 128;

// The standard errors of a log rate up to which a window is kept, and at which widening stops.
constexpr double kKeptError = 1.25;
constexpr double kWidenedError = 0.6;
// The sum of absolute weights beyond which a curve is not trusted to reach an empty cell.
constexpr double kMaxAmplification = 4;
constexpr double kWidening = 1.3;
constexpr int kWidenedLimit = 1024;

// Half a central difference, in standard deviations: wide enough to meet the changes of rung that
// a derivative would miss.
constexpr double kNudge = 0.5;

int thread_number() {
#ifdef _OPENMP
  return omp_get_thread_num();
#else
  return 0;
#endif
}

class CellFitter {
 public:
  CellFitter(const LocalGrid& grid, const LocalSettings& settings, Window& window)
      : grid_(grid), settings_(settings), window_(window) {}

  LocalEstimate fit(int cell, double radius) {
    const int rows_moved = cell / grid_.columns() - row_;
    const int columns_moved = cell % grid_.columns() - column_;
    row_ += rows_moved;
    column_ += columns_moved;
    own_ = &grid_.cell(cell);
    gather(radius, settings_.window_limit);
    const bool near = warm_ && rows_moved == 0 && std::abs(columns_moved) <= 2;
    const Polynomial start = recentre(fit_.polynomial, rows_moved, columns_moved);
    const double error = own_->size > 0 ? kKeptError : kWidenedError;
    // Whether a window is kept must not depend on the start.
    warm_ = (near && attempt(settings_.degree, error, &start)) ||
            (!(near && fit_.found) && attempt(settings_.degree, error));
    return warm_ ? estimate(radius, settings_.degree) : replace_window(radius);
  }

 private:
  void gather(double radius, int limit) {
    grid_.gather({row_, column_, radius * settings_.row_scale, radius * settings_.column_scale},
                 settings_.kernel, limit, window_);
  }

  bool has_enough_events(int degree, double error) const {
    if (settings_.family == LocalFamily::kLogSquares) return window_.count > 0;
    if (window_.eventful < std::max(std::min(degree + 1, window_.count), 1)) return false;
    return is_least_squares(settings_.family) ||
           window_.total_sum * error * error >= settings_.event_weight;
  }

  bool attempt(int degree, double error, const Polynomial* start = nullptr) {
    fit_.found = false;
    if (!has_enough_events(degree, error)) return false;
    fit_ = fit_polynomial(window_, settings_.family, degree, start, settings_.powers);
    if (!fit_.found) return false;
    if (settings_.family == LocalFamily::kRateSquares) {
      const double rate = fit_.polynomial[0][0];
      if (!(rate > 0)) return false;
      fit_.variance /= rate * rate;
    }
    return fit_.variance * settings_.event_weight <= error * error &&
           (own_->size > 0 || fit_.amplification <= kMaxAmplification);
  }

  // A line at most, in ever wider windows; failing that, a constant. A line on the scale of the
  // rate can cross zero, so there it is a constant at once.
  LocalEstimate replace_window(double radius) {
    const int degree =
        settings_.family == LocalFamily::kRateSquares ? 0 : std::min(settings_.degree, 1);
    const double whole = 1.5 * std::hypot((grid_.rows() - 1) / settings_.row_scale,
                                          (grid_.columns() - 1) / settings_.column_scale);
    if (degree < settings_.degree && attempt(degree, kWidenedError))
      return estimate(radius, degree);
    const double nearest = 1 / std::max(settings_.row_scale, settings_.column_scale);
    while (radius < whole) {
      radius = kWidening * std::max(radius, nearest / 2);
      gather(radius, std::min(settings_.window_limit, kWidenedLimit));
      if (attempt(degree, kWidenedError)) return estimate(radius, degree);
    }
    if (attempt(degree, kKeptError)) return estimate(radius, degree);
    if (attempt(0, HUGE_VAL)) return estimate(radius, 0);
    const double none = std::numeric_limits<double>::quiet_NaN();
    return {none, none, none, radius, 0};
  }

  LocalEstimate estimate(double radius, int degree) const {
    const double value = fit_.polynomial[0][0];
    const double leverage = fit_.influence * cell_information(*own_, settings_.family, value);
    return {settings_.family == LocalFamily::kRateSquares ? std::log(value) : value, fit_.variance,
            std::min(leverage, 1.0), radius, degree};
  }

  const LocalGrid& grid_;
  const LocalSettings& settings_;
  Window& window_;
  const LocalCell* own_ = nullptr;
  int row_ = 0;
  int column_ = 0;
  PolynomialFit fit_;
  bool warm_ = false;
};

// The chosen rung, had the cell's events been `nudge` standard deviations higher.
int last_rung(const Ladder& ladder, double threshold, double nudge) {
  double lower = -HUGE_VAL;
  double upper = HUGE_VAL;
  for (int rung = 0; rung < ladder.rungs; ++rung) {
    const std::size_t at = static_cast<std::size_t>(rung) * ladder.stride;
    const double estimate = ladder.estimate[at] + nudge * ladder.response[at];
    lower = std::max(lower, estimate - threshold * ladder.error[at]);
    upper = std::min(upper, estimate + threshold * ladder.error[at]);
    if (lower > upper) return std::max(rung - 1, 0);
  }
  return ladder.rungs - 1;
}

}  // namespace

std::vector<LocalEstimate> fit_locally(const LocalGrid& grid, const LocalSettings& settings,
                                       const std::vector<int>& cells,
                                       const std::vector<double>& radii, const Poll& poll) {
  const int count = static_cast<int>(cells.size());
  const int runs = (count + kRunLength - 1) / kRunLength;
  const int threads = std::clamp(runs / 4, 1, settings.threads);
  std::vector<LocalEstimate> estimates(count);
  std::vector<Window> windows(
      threads, Window(std::min(settings.window_limit, grid.rows() * grid.columns())));
  for (int first = 0; first < runs; first += kRunsPerPoll) {
    poll();
    const int last = std::min(first + kRunsPerPoll, runs);
#ifdef _OPENMP
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (threads > 1)
#endif
    for (int run = first; run < last; ++run) {
      CellFitter fitter(grid, settings, windows[thread_number()]);
      for (int k = run * kRunLength; k < std::min((run + 1) * kRunLength, count); ++k) {
        estimates[k] = fitter.fit(cells[k], radii[k]);
      }
    }
  }
  return estimates;
}

LadderClimb::LadderClimb(const Ladder& ladder, double threshold)
    : ladder_(ladder),
      rung_(last_rung(ladder, threshold, 0)),
      with_more_(last_rung(ladder, threshold, kNudge)),
      with_fewer_(last_rung(ladder, threshold, -kNudge)) {}

LadderChoice LadderClimb::up_to(int last) const {
  const int rung = std::min(rung_, last);
  const auto change = [&](int nudged, double nudge) {
    const std::size_t stride = ladder_.stride;
    const std::size_t from = rung * stride;
    const std::size_t to = std::min(nudged, last) * stride;
    return ladder_.estimate[to] - ladder_.estimate[from] +
           nudge * (ladder_.response[to] - ladder_.response[from]);
  };
  return {rung, (change(with_more_, kNudge) - change(with_fewer_, -kNudge)) / (2 * kNudge)};
}

LadderChoice intersect_intervals(const Ladder& ladder, double threshold) {
  return LadderClimb(ladder, threshold).up_to(ladder.rungs - 1);
}

}  // namespace lexigrad
