#include <Rcpp/Lightest>
#include <vector>

#include "bind_sparse_rows.h"
#include "core/projection.h"

// [[Rcpp::export(rng = false)]]
std::vector<double> project_cpp(const std::vector<double>& target,
                                const std::vector<double>& weights, const Rcpp::List& constraints,
                                const std::vector<double>& inward) {
  if (weights.size() != target.size() || inward.size() != target.size()) {
    Rcpp::stop("Each value needs a weight and an inward direction.");
  }
  return lexigrad::project(target, weights,
                           as_constraints(constraints, static_cast<int>(target.size())), inward,
                           Rcpp::checkUserInterrupt);
}
