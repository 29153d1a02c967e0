#include "whittaker.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace lexigrad {
namespace {

using Vector = std::vector<double>;

// KK' for the differences K along an axis: it has the non-zero eigenvalues of the penalty K'K.
// `ridge` joins its diagonal, as does enough to keep a very long axis positive definite.
BandMatrix difference_gram(const WhittakerAxis& axis, double ridge) {
  const int size = axis.length - axis.order();
  BandMatrix gram(size, axis.order());
  for (int lag = 0; lag <= axis.order(); ++lag) {
    double entry = std::inner_product(axis.stencil.begin() + lag, axis.stencil.end(),
                                      axis.stencil.begin(), 0.0);
    if (lag == 0) entry += ridge + 4e-15 * entry;
    for (int j = 0; j + lag < size; ++j) gram(j + lag, j) = entry;
  }
  return gram;
}

Vector penalty_eigenvalues(const WhittakerAxis& axis) {
  const BandMatrix gram = difference_gram(axis, 0);
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(gram.size(), gram.size());
  for (int j = 0; j < gram.size(); ++j) {
    for (int i = j; i < std::min(gram.size(), j + axis.order() + 1); ++i) dense(i, j) = gram(i, j);
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(dense, Eigen::EigenvaluesOnly);
  const Eigen::VectorXd eigenvalues = solver.eigenvalues().cwiseMax(1e-15);
  return {eigenvalues.data(), eigenvalues.data() + eigenvalues.size()};
}

// In the eigenvectors of the short axis, P falls into one narrow matrix along the long axis per
// eigenvalue. The cost is thus linear in the length of the long axis.
class PenaltyDeterminant {
 public:
  explicit PenaltyDeterminant(const WhittakerGrid& grid)
      : long_(grid.size() == 2 && grid[1].length > grid[0].length ? 1 : 0), axis_(grid[long_]) {
    BandMatrix gram = difference_gram(axis_, 0);
    if (gram.factorise()) bare_ = gram.log_determinant();
    if (grid.size() == 2) {
      eigenvalues_ = penalty_eigenvalues(grid[1 - long_]);
      bare_lines_ = grid[1 - long_].order();
    }
  }

  LogDeterminant operator()(const Vector& lambda) const {
    const double log_lambda = std::log(lambda[long_]);
    const int rank = axis_.length - axis_.order();
    LogDeterminant result{bare_lines_ * (rank * log_lambda + bare_), Vector(lambda.size())};
    result.gradient[long_] = bare_lines_ * rank;
    for (const double eigenvalue : eigenvalues_) {
      const double ridge = eigenvalue * lambda[1 - long_] / lambda[long_];
      BandMatrix gram = difference_gram(axis_, ridge);
      if (!gram.factorise()) return {NAN, result.gradient};
      result.value +=
          axis_.length * log_lambda + axis_.order() * std::log(ridge) + gram.log_determinant();
      gram.invert();
      double share = axis_.order();
      for (int j = 0; j < rank; ++j) share += ridge * gram(j, j);
      result.gradient[1 - long_] += share;
      result.gradient[long_] += axis_.length - share;
    }
    return result;
  }

 private:
  int long_;
  WhittakerAxis axis_;
  Vector eigenvalues_;
  double bare_ = 0;
  int bare_lines_ = 1;
};

void add_penalty(const Smoother& smoother, const Vector& lambda, BandMatrix& into) {
  for (std::size_t j = 0; j < lambda.size(); ++j) {
    smoother.penalties[j].add_cross_product(lambda[j], into);
  }
}

Vector penalty_times(const Smoother& smoother, const Vector& lambda, const Vector& x) {
  Vector product(x.size());
  for (std::size_t j = 0; j < lambda.size(); ++j) {
    smoother.penalties[j].add_cross_product(lambda[j], x, product);
  }
  return product;
}

}  // namespace

Smoother whittaker_smoother(const WhittakerGrid& grid) {
  const WhittakerAxis point{1, {1.0}};
  const WhittakerAxis& first = grid[0];
  const WhittakerAxis& second = grid.size() == 2 ? grid[1] : point;
  const bool transposed = second.order() * first.length < first.order() * second.length;
  const std::vector<int> strides{transposed ? 1 : second.length, transposed ? first.length : 1};

  Smoother smoother;
  smoother.coefficients = first.length * second.length;
  smoother.unpenalised = first.order() * (grid.size() == 2 ? second.order() : 1);
  smoother.design.values.assign(smoother.coefficients, 1.0);
  smoother.penalties.resize(grid.size());
  for (int i = 0; i < first.length; ++i) {
    for (int j = 0; j < second.length; ++j) {
      const int coefficient = i * strides[0] + j * strides[1];
      smoother.design.columns.push_back(coefficient);
      for (std::size_t axis = 0; axis < grid.size(); ++axis) {
        const int order = grid[axis].order();
        if ((axis == 0 ? i : j) + order >= grid[axis].length) continue;
        SparseRows& penalty = smoother.penalties[axis];
        penalty.width = order + 1;
        for (int k = 0; k <= order; ++k) {
          penalty.columns.push_back(coefficient + k * strides[axis]);
          penalty.values.push_back(grid[axis].stencil[k]);
        }
      }
    }
  }
  smoother.log_determinant = PenaltyDeterminant(grid);
  return smoother;
}

WhittakerExtension extend_whittaker(const WhittakerGrid& grid, const Vector& lambda,
                                    const Vector& values, const Vector& weights,
                                    const WhittakerGrid& wide, const std::vector<int>& inside,
                                    const std::vector<int>& wanted, const Poll& poll) {
  const Smoother fitted = whittaker_smoother(grid);
  BandMatrix posterior(fitted.coefficients, fitted.bandwidth());
  add_penalty(fitted, lambda, posterior);
  for (int i = 0; i < fitted.coefficients; ++i) {
    fitted.design.add_outer_product(i, weights[i], posterior);
  }

  // The prior precision of the new cells given the old, whose rows become those of an identity.
  const Smoother extended = whittaker_smoother(wide);
  const std::vector<int>& place = extended.design.columns;
  const int size = extended.coefficients;
  BandMatrix prior(size, extended.bandwidth());
  add_penalty(extended, lambda, prior);
  for (const int cell : inside) {
    const int k = place[cell];
    for (int j = std::max(0, k - prior.bandwidth()); j < k; ++j) prior(k, j) = 0;
    for (int i = std::min(size - 1, k + prior.bandwidth()); i > k; --i) prior(i, k) = 0;
    prior(k, k) = 1;
  }
  if (!posterior.factorise() || !prior.factorise()) return {};

  // Far from the data the system is ill-conditioned, so solve it again for what remains.
  WhittakerExtension result;
  Vector surface(size);
  double scale = 0;
  for (std::size_t i = 0; i < inside.size(); ++i) {
    surface[place[inside[i]]] = values[i];
    scale = std::max(scale, std::abs(values[i]));
  }
  for (int round = 0; round < 30 && !result.solved; ++round) {
    Vector excess = penalty_times(extended, lambda, surface);
    for (const int cell : inside) excess[place[cell]] = 0;
    prior.solve(excess);
    result.solved = true;
    for (int k = 0; k < size; ++k) {
      surface[k] -= excess[k];
      result.solved = result.solved && std::abs(excess[k]) <= 1e-8 * scale;
    }
  }

  for (const int cell : wanted) {
    poll();
    Vector column(size);
    column[place[cell]] = 1;
    prior.solve(column);
    const Vector pull = penalty_times(extended, lambda, column);
    Vector loadings(fitted.coefficients);
    for (std::size_t i = 0; i < inside.size(); ++i) {
      loadings[fitted.design.columns[i]] = pull[place[inside[i]]];
    }
    Vector spread = loadings;
    posterior.solve(spread);
    result.values.push_back(surface[place[cell]]);
    result.variances.push_back(
        std::inner_product(loadings.begin(), loadings.end(), spread.begin(), column[place[cell]]));
  }
  return result;
}

}  // namespace lexigrad
