#include <Rcpp/Lightest>
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/local_likelihood.h"
#include "core/local_polynomial.h"

namespace {

lexigrad::LocalGrid as_local_grid(const Rcpp::List& data, lexigrad::LocalFamily family) {
  const int columns = Rcpp::as<int>(data["columns"]);
  const Rcpp::NumericVector total = data["total"];
  const Rcpp::NumericVector size = data["size"];
  const Rcpp::NumericVector extra = data["extra"];
  const int count = static_cast<int>(total.size());
  if (columns < 1 || count < 1 || count % columns != 0 || size.size() != count ||
      extra.size() != count) {
    Rcpp::stop("A local fit needs a value for each cell of its grid.");
  }
  std::vector<lexigrad::LocalCell> cells(count);
  for (int k = 0; k < count; ++k) {
    const int row = k / columns;
    cells[k] = {static_cast<double>(row), static_cast<double>(k % columns), total[k], size[k],
                extra[k]};
  }
  return {count / columns, columns, std::move(cells), family};
}

}  // namespace

// Cells count from one; `family` and `kernel` count from zero.
// [[Rcpp::export(rng = false)]]
Rcpp::List local_fit_cpp(const Rcpp::List& data, int family, int kernel, int degree,
                         const std::vector<int>& powers, const Rcpp::NumericVector& scale,
                         std::vector<int> cells, const std::vector<double>& radii, int window_limit,
                         int threads) {
  const auto positive = [](double x) { return x > 0 && std::isfinite(x); };
  if (degree < 0 || degree > lexigrad::kMaxLocalDegree || scale.size() != 2 ||
      !positive(scale[0]) || !positive(scale[1]) || radii.size() != cells.size() ||
      !std::all_of(radii.begin(), radii.end(), positive) || window_limit < 16 || threads < 1) {
    Rcpp::stop("The settings of a local fit are out of range.");
  }
  const lexigrad::LocalSettings settings{static_cast<lexigrad::LocalFamily>(family),
                                         static_cast<lexigrad::Kernel>(kernel),
                                         degree,
                                         scale[0],
                                         scale[1],
                                         Rcpp::as<double>(data["event_weight"]),
                                         window_limit,
                                         threads,
                                         {powers.at(0), powers.at(1)}};
  const lexigrad::LocalGrid grid = as_local_grid(data, settings.family);
  for (int& cell : cells) {
    if (cell < 1 || cell > grid.rows() * grid.columns()) Rcpp::stop("A cell is off the grid.");
    --cell;
  }
  const auto estimates =
      lexigrad::fit_locally(grid, settings, cells, radii, [] { Rcpp::checkUserInterrupt(); });
  const auto column = [&](auto field) {
    Rcpp::NumericVector values = Rcpp::no_init(static_cast<R_xlen_t>(estimates.size()));
    std::transform(estimates.begin(), estimates.end(), values.begin(),
                   [&](const auto& estimate) { return estimate.*field; });
    return values;
  };
  using lexigrad::LocalEstimate;
  return Rcpp::List::create(Rcpp::Named("predictor") = column(&LocalEstimate::predictor),
                            Rcpp::Named("variance") = column(&LocalEstimate::variance),
                            Rcpp::Named("leverage") = column(&LocalEstimate::leverage),
                            Rcpp::Named("radius") = column(&LocalEstimate::radius),
                            Rcpp::Named("degree") = column(&LocalEstimate::degree));
}

// The matrices have a row per cell and a column per rung; rungs count from one.
// [[Rcpp::export(rng = false)]]
Rcpp::List intersect_intervals_cpp(const Rcpp::NumericMatrix& estimate,
                                   const Rcpp::NumericMatrix& error,
                                   const Rcpp::NumericMatrix& response, int first, int last,
                                   double threshold) {
  if (error.size() != estimate.size() || response.size() != estimate.size() || first < 1 ||
      last < first || last > estimate.ncol()) {
    Rcpp::stop("The ladder's matrices and rungs do not match.");
  }
  const int cells = estimate.nrow();
  Rcpp::IntegerVector rung(cells);
  Rcpp::NumericVector jump(cells);
  for (int cell = 0; cell < cells; ++cell) {
    const R_xlen_t at = static_cast<R_xlen_t>(first - 1) * cells + cell;
    const lexigrad::LadderChoice choice = lexigrad::intersect_intervals(
        {estimate.begin() + at, error.begin() + at, response.begin() + at, cells, last - first + 1},
        threshold);
    rung[cell] = first + choice.rung;
    jump[cell] = choice.jump;
  }
  return Rcpp::List::create(Rcpp::Named("rung") = rung, Rcpp::Named("jump") = jump);
}

// For each rule, the sum over the cells of each of `values` at the chosen rung, and last the
// freedom that changes of rung use. Neighbouring rules that differ only in `last` share one climb.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix sum_ladder_rules_cpp(const Rcpp::List& rungs, const Rcpp::List& values,
                                         const std::vector<int>& first,
                                         const std::vector<int>& last,
                                         const std::vector<double>& threshold) {
  const Rcpp::NumericMatrix estimate = rungs["log_mu"];
  const auto matching = [&](SEXP matrix) {
    if (TYPEOF(matrix) != REALSXP || Rf_xlength(matrix) != estimate.size()) {
      Rcpp::stop("The ladder's matrices do not match.");
    }
    return REAL(matrix);
  };
  const double* error = matching(rungs["error"]);
  const double* response = matching(rungs["response"]);
  const double* noise = matching(rungs["noise"]);
  std::vector<const double*> terms(values.size());
  std::transform(values.begin(), values.end(), terms.begin(), matching);
  const int rules = static_cast<int>(first.size());
  const int columns = static_cast<int>(terms.size());
  const int cells = estimate.nrow();
  Rcpp::NumericMatrix sums(rules, columns + 1);
  std::vector<lexigrad::LadderClimb> climbs;
  for (int rule = 0; rule < rules; ++rule) {
    if (first[rule] < 1 || last.at(rule) < first[rule] || last[rule] > estimate.ncol()) {
      Rcpp::stop("A rule leaves the ladder.");
    }
    const R_xlen_t start = static_cast<R_xlen_t>(first[rule] - 1) * cells;
    if (rule == 0 || first[rule] != first[rule - 1] || threshold.at(rule) != threshold[rule - 1]) {
      climbs.clear();
      for (R_xlen_t at = start; at < start + cells; ++at) {
        const lexigrad::Ladder ladder{estimate.begin() + at, error + at, response + at, cells,
                                      estimate.ncol() - first[rule] + 1};
        climbs.emplace_back(ladder, threshold.at(rule));
      }
    }
    std::vector<double> sum(columns + 1);
    for (int cell = 0; cell < cells; ++cell) {
      const lexigrad::LadderChoice choice = climbs[cell].up_to(last[rule] - first[rule]);
      const R_xlen_t at = start + static_cast<R_xlen_t>(choice.rung) * cells + cell;
      for (int term = 0; term < columns; ++term) sum[term] += terms[term][at];
      sum[columns] += choice.jump / noise[at];
    }
    for (int term = 0; term <= columns; ++term) sums(rule, term) = sum[term];
  }
  return sums;
}
