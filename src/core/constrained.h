#ifndef LEXIGRAD_CORE_CONSTRAINED_H
#define LEXIGRAD_CORE_CONSTRAINED_H

#include <cstdint>
#include <vector>

#include "banded.h"
#include "sparse_rows.h"

namespace lexigrad {

// The inequalities rows * x >= bounds, each on at most three values.
struct Constraints {
  SparseRows rows{3, {}, {}};
  std::vector<double> bounds;

  int count() const { return static_cast<int>(bounds.size()); }
  void append(const SparseRows& more, const std::vector<double>& more_bounds);

  double dot(int row, const std::vector<double>& x) const {
    const double* values = &rows.values[rows.start(row)];
    const int* columns = &rows.columns[rows.start(row)];
    return values[0] * x[columns[0]] + values[1] * x[columns[1]] + values[2] * x[columns[2]];
  }
};

// Minimises d'Md / 2 - g'd over the steps d that keep x + d within the constraints, by Newton's
// method on an augmented Lagrangian. Every system stays banded, constraints may depend on one
// another, as those of a surface do, and a problem close to the last one costs a single solve.
class ConstrainedSolver {
 public:
  // `stiffness` is the first weight of a violation, relative to the diagonal of M.
  ConstrainedSolver(const Constraints& constraints, int size, int bandwidth, double stiffness);

  // M, to be filled by the caller; asking for it discards the factorisation.
  BandMatrix& matrix();

  // Aims `tolerance` inside each bound and comes within `tolerance` of that aim, so that no
  // violation is left. False if M is not positive definite or the aim stays out of reach.
  [[nodiscard]] bool solve(const std::vector<double>& x, const std::vector<double>& gradient,
                           double tolerance, std::vector<double>& step);

  // Adds to a matrix of the same band what holds the binding constraints at equality.
  void add_binding(double scale, BandMatrix& into) const;

 private:
  bool factorise();
  bool minimise(const std::vector<double>& gradient, std::vector<double>& step);
  bool update_binding(const std::vector<double>& step);
  double search_line(const std::vector<double>& gradient, const std::vector<double>& step);

  const Constraints& constraints_;
  BandMatrix matrix_;
  BandMatrix factor_;
  bool factored_ = false;
  double stiffness_;
  double weight_ = 0;
  std::vector<std::uint8_t> binding_;
  std::vector<double> multipliers_;
  std::vector<double> slack_;
  std::vector<double> pull_;  // each multiplier as the current step would update it
  std::vector<double> direction_;
  std::vector<double> rates_;
};

}  // namespace lexigrad

#endif
