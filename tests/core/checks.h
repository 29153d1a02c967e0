#ifndef LEXIGRAD_TESTS_CHECKS_H
#define LEXIGRAD_TESTS_CHECKS_H

#include <doctest.h>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <iostream>
#include <limits>
#include <vector>

using Vector = std::vector<double>;

inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

inline void no_poll() {}

inline doctest::Approx about(double value, double tolerance = 1e-10) {
  return doctest::Approx(value).epsilon(tolerance);
}

// Infinite if the lengths differ, and NaN if a value is.
inline double largest_gap(const Vector& a, const Vector& b) {
  if (a.size() != b.size()) return std::numeric_limits<double>::infinity();
  double gap = 0;
  for (std::size_t i = 0; i < a.size() && !std::isnan(gap); ++i) {
    if (!(std::abs(a[i] - b[i]) <= gap)) gap = std::abs(a[i] - b[i]);
  }
  return gap;
}

// What is shown must be the same on every platform. Logarithms and fused products differ in their
// last bits, so a fit is shown to six digits.
inline void show(const char* label, const Vector& values) {
  std::cout << "  " << label << ":";
  for (const double value : values) std::cout << " " << value;
  std::cout << std::endl;
}

// For results that must agree to the last bit.
inline void show_bits(const char* label, const Vector& values) {
  std::uint64_t digest = 0;
  for (const double value : values) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    digest = (digest ^ digest >> 29U) * 1000003 + bits;
  }
  std::cout << "  " << label << ": " << values.size() << " values, digest " << digest << std::endl;
}

// The standard library's distributions differ from one library to the next.
class Dice {
 public:
  int below(int limit) {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return static_cast<int>((state_ >> 33U) % static_cast<unsigned>(limit));
  }
  double fraction() { return below(1 << 20) / 1048576.0; }

 private:
  std::uint64_t state_ = 1;
};

inline int month_length(int year, int month) {
  if (month == 2) return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
  return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

// Days since 1970, for years from 1.
inline int day_of(int year, int month, int day) {
  const int past = year - 1;
  int days = 365 * past + past / 4 - past / 100 + past / 400 - 719162 + day - 1;
  for (int earlier = 1; earlier < month; ++earlier) days += month_length(year, earlier);
  return days;
}

#endif
