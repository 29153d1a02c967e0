#include "local_polynomial.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "wide.h"

// Inlining lets the same source be compiled once for each width of vector.
#define LEXIGRAD_INLINE __attribute__((always_inline)) inline

namespace lexigrad {
namespace {

constexpr int kMaxPasses = 60;
constexpr double kAliased = 1e-11;    // a pivot over its diagonal element
constexpr double kConverged = 1e-14;  // the mean squared step of the predictor
constexpr double kNearlyFlat = 1e-9;  // from here a true maximum is approached quadratically
constexpr double kLongestStep = 2;    // root mean square, of the predictor

// The intercept comes last, so that its pivot tells whether the window determines it.
template <int Degree>
struct Terms {
  static constexpr int kCount = (Degree + 1) * (Degree + 2) / 2;
  int row[kCount] = {};
  int column[kCount] = {};
  constexpr Terms() {
    int term = 0;
    for (int total = 1; total <= Degree; ++total) {
      for (int power = 0; power <= total; ++power, ++term) {
        row[term] = power;
        column[term] = total - power;
      }
    }
  }
};

template <typename Vector>
LEXIGRAD_INLINE void load(Vector& into, const std::vector<double>& from, int at) {
  std::memcpy(&into, from.data() + at, sizeof into);
}

template <typename Vector>
LEXIGRAD_INLINE double lane_sum(const Vector& lanes) {
  double sum = lanes[0];
#pragma GCC unroll 4
  for (unsigned lane = 1; lane < sizeof lanes / sizeof sum; ++lane) sum += lanes[lane];
  return sum;
}

// exp() to 1e-14 on every lane, as 2^k times a Taylor series in the remainder.
template <typename Vector>
LEXIGRAD_INLINE void exponentiate(Vector& x) {
  using Bits = decltype(x < Vector{});
  constexpr double kRounder = 6755399441055744.0;  // 1.5 * 2^52
  const Vector bound = Vector{} + 200.0;
  x = x > bound ? bound : x;
  x = x < -bound ? -bound : x;
  const Vector rounded = x * 1.4426950408889634 + (kRounder + 1023);
  const Vector r = x - (rounded - (kRounder + 1023)) * 0.6931471805599453;
  const Vector r2 = r * r;
  const Vector r4 = r2 * r2;
  const Vector low = (1.0 + r) + r2 * (1.0 / 2 + r * (1.0 / 6));
  const Vector middle = (1.0 / 24 + r * (1.0 / 120)) + r2 * (1.0 / 720 + r * (1.0 / 5040));
  const Vector high =
      (1.0 / 40320 + r * (1.0 / 362880)) + r2 * (1.0 / 3628800 + r * (1.0 / 39916800));
  const Bits power = (reinterpret_cast<Bits>(rounded) & 2047) << 52;
  x = (low + r4 * (middle + r4 * high)) * reinterpret_cast<Vector>(power);
}

template <int Degree, typename Vector>
LEXIGRAD_INLINE void evaluate(Vector& value, const Polynomial& polynomial, const Window& window,
                              int at) {
  Vector row, column;
  load(row, window.row, at);
  load(column, window.column, at);
  value = Vector{} + polynomial[Degree][0];
#pragma GCC unroll 4
  for (int i = Degree - 1; i >= 0; --i) {
    Vector inner = polynomial[i][Degree - i] * column + polynomial[i][Degree - i - 1];
#pragma GCC unroll 4
    for (int j = Degree - i - 2; j >= 0; --j) inner = inner * column + polynomial[i][j];
    value = value * row + inner;
  }
}

// Each cell's weighted first and second derivative. The negative binomial's second derivative is
// not its expectation: the search needs the one, and the variance the other.
template <int Degree, typename Vector>
LEXIGRAD_INLINE void differentiate(Window& window, LocalFamily family, const Polynomial& polynomial,
                                   bool expected) {
  for (int at = 0; at < window.padded; at += sizeof(Vector) / sizeof(double)) {
    Vector value, weight, total, size, extra, score, curvature;
    evaluate<Degree>(value, polynomial, window, at);
    load(weight, window.weight, at);
    load(total, window.total, at);
    load(size, window.size, at);
    load(extra, window.extra, at);
    if (family == LocalFamily::kBinomial) value += extra;
    if (!is_least_squares(family)) exponentiate(value);
    const Vector mean = size * value;
    if (family == LocalFamily::kBinomial) {
      const Vector survival = 1.0 / (1.0 + value);
      score = total - mean * survival;
      curvature = mean * survival * survival;
    } else if (family == LocalFamily::kNegativeBinomial) {
      const Vector discount = 1.0 / (1.0 + mean * extra);
      score = (total - mean) * discount;
      curvature = mean * discount;
      if (!expected) curvature *= (1.0 + total * extra) * discount;
    } else {
      score = total - mean;
      curvature = family == LocalFamily::kPoisson ? mean : size;
    }
    score *= weight;
    curvature *= weight;
    std::memcpy(window.score.data() + at, &score, sizeof score);
    std::memcpy(window.curvature.data() + at, &curvature, sizeof curvature);
  }
}

// sums[i][j] is the sum of values * row^i * column^j, for i + j up to Order.
template <int Order, typename Vector>
LEXIGRAD_INLINE void moments(double (&sums)[Order + 1][Order + 1], const Window& window,
                             const std::vector<double>& values) {
  Vector lanes[(Order + 1) * (Order + 2) / 2];
#pragma GCC unroll 28
  for (Vector& sum : lanes) sum = Vector{};
  for (int at = 0; at < window.padded; at += sizeof(Vector) / sizeof(double)) {
    Vector row, value;
    Vector powers[Order + 2];
    load(row, window.row, at);
    load(powers[1], window.column, at);
    load(value, values, at);
#pragma GCC unroll 7
    for (int j = 2; j <= Order; ++j) powers[j] = powers[j - 1] * powers[1];
    int next = 0;
#pragma GCC unroll 7
    for (int i = 0; i <= Order; ++i) {
      lanes[next++] += value;
#pragma GCC unroll 7
      for (int j = 1; i + j <= Order; ++j) lanes[next++] += value * powers[j];
      value *= row;
    }
  }
  int next = 0;
#pragma GCC unroll 7
  for (int i = 0; i <= Order; ++i) {
#pragma GCC unroll 7
    for (int j = 0; i + j <= Order; ++j) sums[i][j] = lane_sum(lanes[next++]);
  }
}

// The normal equations of one Newton step, as L D L'.
template <int Degree>
struct NormalEquations {
  static constexpr Terms<Degree> kTerms{};
  static constexpr int kCount = Terms<Degree>::kCount;
  double gradient[Degree + 1][Degree + 1];
  double information[2 * Degree + 1][2 * Degree + 1];
  double lower[kCount][kCount];
  double inverse_pivot[kCount];  // 0 for a term that is aliased or left out
  AxisPowers powers;

  // Returns whether the intercept is determined.
  LEXIGRAD_INLINE bool factorise() {
    double scaled[kCount][kCount];
#pragma GCC unroll 10
    for (int j = 0; j < kCount; ++j) {
      const bool held = kTerms.row[j] <= powers.row && kTerms.column[j] <= powers.column;
#pragma GCC unroll 10
      for (int i = j; i < kCount; ++i) {
        double sum =
            information[kTerms.row[i] + kTerms.row[j]][kTerms.column[i] + kTerms.column[j]];
        const double least = kAliased * sum;
#pragma GCC unroll 10
        for (int k = 0; k < j; ++k) sum -= lower[i][k] * scaled[j][k];
        if (i == j) inverse_pivot[j] = held && sum > least ? 1 / sum : 0;
        scaled[i][j] = sum;
        lower[i][j] = sum * inverse_pivot[j];
      }
    }
    return inverse_pivot[kCount - 1] > 0;
  }

  LEXIGRAD_INLINE Polynomial solve(const double (&right)[Degree + 1][Degree + 1]) const {
    double x[kCount];
#pragma GCC unroll 10
    for (int i = 0; i < kCount; ++i) {
      x[i] = right[kTerms.row[i]][kTerms.column[i]];
#pragma GCC unroll 10
      for (int k = 0; k < i; ++k) x[i] -= lower[i][k] * x[k];
    }
    Polynomial solution{};
#pragma GCC unroll 10
    for (int i = kCount - 1; i >= 0; --i) {
      x[i] *= inverse_pivot[i];
#pragma GCC unroll 10
      for (int k = kCount - 1; k > i; --k) x[i] -= lower[k][i] * x[k];
      solution[kTerms.row[i]][kTerms.column[i]] = x[i];
    }
    return solution;
  }

  LEXIGRAD_INLINE double slope_along(const Polynomial& step) const {
    double slope = 0;
#pragma GCC unroll 10
    for (int i = 0; i < kCount; ++i) {
      slope += gradient[kTerms.row[i]][kTerms.column[i]] * step[kTerms.row[i]][kTerms.column[i]];
    }
    return slope;
  }
};

LEXIGRAD_INLINE void advance(Polynomial& polynomial, const Polynomial& step, double length) {
  for (int i = 0; i <= kMaxLocalDegree; ++i) {
    for (int j = 0; j <= kMaxLocalDegree; ++j) polynomial[i][j] += length * step[i][j];
  }
}

// Newton's method. A step is halved while the likelihood falls steeply at its end, which needs no
// logarithm, unlike a comparison of likelihoods.
template <int Degree, typename Vector>
LEXIGRAD_INLINE bool maximise(Window& window, LocalFamily family, Polynomial& polynomial,
                              NormalEquations<Degree>& equations) {
  Polynomial step{};
  double length = 0;
  double gain = HUGE_VAL;
  for (int pass = 0; pass < kMaxPasses; ++pass) {
    differentiate<Degree, Vector>(window, family, polynomial, false);
    moments<Degree, Vector>(equations.gradient, window, window.score);
    if (!(equations.slope_along(step) >= -0.75 * gain)) {
      length /= 2;
      advance(polynomial, step, -length);
      continue;
    }
    moments<2 * Degree, Vector>(equations.information, window, window.curvature);
    if (!equations.factorise()) return false;
    step = equations.solve(equations.gradient);
    const double last_gain = gain;
    gain = equations.slope_along(step);
    const double mean_square = gain / equations.information[0][0];
    if (is_least_squares(family) || mean_square < kConverged) {
      advance(polynomial, step, 1);
      return true;
    }
    // A slow approach means that some cells' rates are on their way to zero.
    if (mean_square < kNearlyFlat && length == 1 && gain > 0.2 * last_gain) return false;
    length = mean_square > kLongestStep * kLongestStep ? kLongestStep / std::sqrt(mean_square) : 1;
    advance(polynomial, step, length);
  }
  return false;
}

template <int Degree, typename Vector>
LEXIGRAD_INLINE void fit_degree(Window& window, LocalFamily family, AxisPowers powers,
                                PolynomialFit& fit) {
  NormalEquations<Degree> equations;
  equations.powers = powers;
  if (!maximise<Degree, Vector>(window, family, fit.polynomial, equations)) return;
  if (family == LocalFamily::kNegativeBinomial) {
    differentiate<Degree, Vector>(window, family, fit.polynomial, true);
    moments<2 * Degree, Vector>(equations.information, window, window.curvature);
    if (!equations.factorise()) return;
  }
  const double intercept[Degree + 1][Degree + 1] = {{1}};
  const Polynomial influence = equations.solve(intercept);
  Vector variance{};
  Vector amplification{};
  for (int at = 0; at < window.padded; at += sizeof(Vector) / sizeof(double)) {
    Vector value, curvature, other;
    evaluate<Degree>(value, influence, window, at);
    load(curvature, window.curvature, at);
    const Vector share = value * curvature;
    load(other, is_least_squares(family) ? window.extra : window.weight, at);
    variance += share * other * (is_least_squares(family) ? share : value);
    amplification += share < 0.0 ? -share : share;
  }
  fit.found = true;
  fit.influence = influence[0][0];
  fit.variance = lane_sum(variance);
  fit.amplification = lane_sum(amplification);
}

template <typename Vector>
LEXIGRAD_INLINE void fit_lanes(Window& window, LocalFamily family, int degree, AxisPowers powers,
                               PolynomialFit& fit) {
  switch (degree) {
    case 0:
      return fit_degree<0, Vector>(window, family, powers, fit);
    case 1:
      return fit_degree<1, Vector>(window, family, powers, fit);
    case 2:
      return fit_degree<2, Vector>(window, family, powers, fit);
    default:
      return fit_degree<3, Vector>(window, family, powers, fit);
  }
}

#ifdef LEXIGRAD_WIDE_VECTORS
__attribute__((target("avx2,fma"))) void fit_wide_lanes(Window& window, LocalFamily family,
                                                        int degree, AxisPowers powers,
                                                        PolynomialFit& fit) {
  fit_lanes<Quad>(window, family, degree, powers, fit);
}
#endif

double constant_start(const Window& window, LocalFamily family) {
  if (is_least_squares(family)) return 0;
  double total = 0;
  double size = 0;
  double offset = 0;
  for (int at = 0; at < window.count; ++at) {
    total += window.weight[at] * window.total[at];
    size += window.weight[at] * window.size[at];
    offset += window.weight[at] * window.size[at] * window.extra[at];
  }
  if (family != LocalFamily::kBinomial) return std::log(total / size);
  return std::log(total / (size - total)) - offset / size;
}

}  // namespace

Polynomial recentre(Polynomial polynomial, double rows, double columns) {
  for (int pass = 0; pass < kMaxLocalDegree; ++pass) {
    for (int power = kMaxLocalDegree - 1; power >= pass; --power) {
      for (int other = 0; other + power < kMaxLocalDegree; ++other) {
        polynomial[other][power] += columns * polynomial[other][power + 1];
      }
    }
  }
  for (int pass = 0; rows != 0 && pass < kMaxLocalDegree; ++pass) {
    for (int power = kMaxLocalDegree - 1; power >= pass; --power) {
      for (int other = 0; other + power < kMaxLocalDegree; ++other) {
        polynomial[power][other] += rows * polynomial[power + 1][other];
      }
    }
  }
  return polynomial;
}

PolynomialFit fit_polynomial(Window& window, LocalFamily family, int degree,
                             const Polynomial* start, AxisPowers powers) {
  PolynomialFit fit;
  if (start != nullptr) {
    fit.polynomial = *start;
  } else {
    fit.polynomial[0][0] = constant_start(window, family);
  }
  if (!std::isfinite(fit.polynomial[0][0])) return fit;
#ifdef LEXIGRAD_WIDE_VECTORS
  if (has_wide_vectors()) {
    fit_wide_lanes(window, family, degree, powers, fit);
    return fit;
  }
#endif
  fit_lanes<Pair>(window, family, degree, powers, fit);
  return fit;
}

double cell_information(const LocalCell& cell, LocalFamily family, double predictor) {
  if (is_least_squares(family) || !(cell.size > 0)) return cell.size;
  if (family == LocalFamily::kBinomial) {
    const double odds = std::exp(-std::abs(predictor + cell.extra));
    return cell.size * odds / ((1 + odds) * (1 + odds));
  }
  const double mean = cell.size * std::exp(predictor);
  return family == LocalFamily::kPoisson ? mean : mean / (1 + mean * cell.extra);
}

}  // namespace lexigrad
