#include <Rcpp/Lightest>
#include <algorithm>
#include <vector>

#include "bind_sparse_rows.h"
#include "core/smoothing.h"
#include "core/whittaker.h"

namespace {

using Vector = std::vector<double>;

lexigrad::WhittakerGrid as_grid(const Rcpp::IntegerVector& lengths, const Rcpp::List& stencils) {
  lexigrad::WhittakerGrid grid;
  for (R_xlen_t axis = 0; axis < lengths.size(); ++axis) {
    grid.push_back({lengths[axis], Rcpp::as<Vector>(stencils[axis])});
  }
  return grid;
}

Rcpp::NumericMatrix as_band(const lexigrad::BandMatrix& matrix) {
  Rcpp::NumericMatrix band(matrix.bandwidth() + 1, matrix.size());
  for (int j = 0; j < matrix.size(); ++j) {
    const int below = std::min(matrix.bandwidth(), matrix.size() - 1 - j);
    for (int lag = 0; lag <= below; ++lag) band(lag, j) = matrix(j + lag, j);
  }
  return band;
}

Rcpp::List smooth(const lexigrad::Smoother& smoother, const Rcpp::List& task) {
  const lexigrad::Observations data{Rcpp::as<bool>(task["poisson"]),
                                    Rcpp::as<Vector>(task["response"]),
                                    Rcpp::as<Vector>(task["size"])};
  const lexigrad::SmoothingRequest request{
      Rcpp::as<Vector>(task["lambda"]),
      static_cast<lexigrad::Criterion>(Rcpp::as<int>(task["criterion"])),
      Rcpp::as<double>(task["dispersion"]), Rcpp::as<double>(task["edf"]),
      Rcpp::as<double>(task["thin"])};
  const auto cells = static_cast<std::size_t>(smoother.design.rows());
  if (data.response.size() != cells || data.size.size() != cells ||
      request.lambda.size() != smoother.penalties.size()) {
    Rcpp::stop("The data and lambdas must match the design and penalties.");
  }
  lexigrad::PenalisedModel model(smoother, data, Rcpp::checkUserInterrupt);
  const lexigrad::SmoothingResult result = lexigrad::choose_smoothing(model, request);
  const lexigrad::PenalisedFit& fit = model.current();
  using Rcpp::_;
  return Rcpp::List::create(
      _["status"] = static_cast<int>(result.status), _["lambda"] = fit.lambda,
      _["coefficients"] = fit.coefficients, _["predictor"] = fit.predictor,
      _["variance"] = fit.variance, _["weight"] = fit.weight, _["edf"] = fit.edf,
      _["deviance"] = fit.deviance, _["dispersion"] = result.dispersion, _["reml"] = result.reml,
      _["log_determinant"] = fit.log_determinant_ratio, _["edge"] = result.edge,
      _["visited_edf"] = result.visited_edf, _["visited_score"] = result.visited_score,
      _["covariance"] = Rcpp::as<bool>(task["covariance"]) ? as_band(model.covariance())
                                                           : Rcpp::NumericMatrix(0, 0));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List penalised_cpp(const Rcpp::List& design, const Rcpp::List& penalties,
                         const Rcpp::List& spectrum, int coefficients, const Rcpp::List& task) {
  const auto eigenvalues = Rcpp::as<std::vector<Vector>>(spectrum);
  lexigrad::Smoother smoother;
  smoother.coefficients = coefficients;
  smoother.unpenalised =
      coefficients - static_cast<int>(eigenvalues.empty() ? 0 : eigenvalues[0].size());
  smoother.design = as_sparse_rows(design, coefficients);
  for (R_xlen_t j = 0; j < penalties.size(); ++j) {
    smoother.penalties.push_back(as_sparse_rows(penalties[j], coefficients));
  }
  smoother.log_determinant = [&eigenvalues](const Vector& lambda) {
    return lexigrad::spectrum_log_determinant(eigenvalues, lambda);
  };
  return smooth(smoother, task);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List whittaker_cpp(const Rcpp::IntegerVector& lengths, const Rcpp::List& stencils,
                         const Rcpp::List& task) {
  return smooth(lexigrad::whittaker_smoother(as_grid(lengths, stencils)), task);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List extend_whittaker_cpp(const Rcpp::List& model, const Rcpp::IntegerVector& lengths,
                                const Rcpp::IntegerVector& wide_lengths,
                                const std::vector<int>& inside, const std::vector<int>& wanted) {
  const Rcpp::List stencils = model["stencils"];
  const lexigrad::WhittakerExtension extension = lexigrad::extend_whittaker(
      as_grid(lengths, stencils), Rcpp::as<Vector>(model["lambda"]),
      Rcpp::as<Vector>(model["predictor"]), Rcpp::as<Vector>(model["weight"]),
      as_grid(wide_lengths, stencils), inside, wanted, Rcpp::checkUserInterrupt);
  using Rcpp::_;
  return Rcpp::List::create(_["solved"] = extension.solved, _["predictor"] = extension.values,
                            _["variance"] = extension.variances);
}
