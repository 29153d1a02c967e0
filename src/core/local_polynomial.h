#ifndef LEXIGRAD_CORE_LOCAL_POLYNOMIAL_H
#define LEXIGRAD_CORE_LOCAL_POLYNOMIAL_H

#include <array>

#include "local_window.h"

namespace lexigrad {

constexpr int kMaxLocalDegree = 3;

// Element [i][j] multiplies row^i column^j.
using Polynomial = std::array<std::array<double, kMaxLocalDegree + 1>, kMaxLocalDegree + 1>;

// The same polynomial about an origin that is this far from its own.
Polynomial recentre(Polynomial polynomial, double rows, double columns);

// The highest power of each axis that a polynomial may hold, whatever its total degree.
struct AxisPowers {
  int row = kMaxLocalDegree;
  int column = kMaxLocalDegree;
};

struct PolynomialFit {
  bool found = false;  // the likelihood has a maximum, and it determines the intercept
  Polynomial polynomial{};
  double influence = 0;      // the first element of the inverse information
  double variance = 0;       // of the intercept, by the sandwich formula
  double amplification = 0;  // the sum of the cells' absolute weights in the intercept
};

// Maximises the window's weighted likelihood over the polynomials of a total degree, from `start`
// or, if that is null, from a constant. Terms that the window cannot tell apart are left out.
PolynomialFit fit_polynomial(Window& window, LocalFamily family, int degree,
                             const Polynomial* start, AxisPowers powers = {});

// The expected information of one cell about the polynomial's value there.
double cell_information(const LocalCell& cell, LocalFamily family, double predictor);

inline bool is_least_squares(LocalFamily family) {
  return family == LocalFamily::kLogSquares || family == LocalFamily::kRateSquares;
}

}  // namespace lexigrad

#endif
