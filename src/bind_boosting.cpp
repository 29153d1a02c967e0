#include <Rcpp/Lightest>
#include <vector>

#include "bind_sparse_rows.h"
#include "core/boosting.h"

namespace {

using Vector = std::vector<double>;
using Rcpp::_;

lexigrad::Learner as_learner(const Rcpp::List& learner) {
  const Rcpp::List slow = learner["slow"];
  const Rcpp::List fast = learner["fast"];
  const Rcpp::List penalties = learner["penalties"];
  const int slow_size = slow["size"];
  const int fast_size = fast["size"];
  const int size = slow_size * fast_size;
  lexigrad::Learner result{
      {as_sparse_rows(slow, slow_size), slow_size, as_sparse_rows(fast, fast_size), fast_size},
      {},
      Rcpp::as<Vector>(learner["lambda"]),
      Rcpp::as<int>(learner["unpenalised"]),
      as_constraints(learner["constraints"], size),
      Rcpp::as<double>(learner["shrinkage"]),
      Rcpp::as<double>(learner["start"])};
  bool valid = result.lambda.size() == static_cast<std::size_t>(penalties.size()) &&
               result.constraints.rows.bandwidth() <= result.basis.bandwidth();
  for (R_xlen_t j = 0; j < penalties.size(); ++j) {
    result.penalties.push_back(as_sparse_rows(penalties[j], size));
    valid = valid && result.penalties.back().bandwidth() <= result.basis.bandwidth();
  }
  if (!valid) Rcpp::stop("The penalties and constraints must match the basis and lambdas.");
  return result;
}

lexigrad::Observations as_observations(const Rcpp::List& data, const lexigrad::Learner& learner) {
  lexigrad::Observations result{Rcpp::as<bool>(data["poisson"]), Rcpp::as<Vector>(data["response"]),
                                Rcpp::as<Vector>(data["size"])};
  const auto cells = static_cast<std::size_t>(learner.basis.cells());
  if (result.response.size() != cells || result.size.size() != cells) {
    Rcpp::stop("The data must match the basis.");
  }
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List boost_cpp(const Rcpp::List& learner, const Rcpp::List& data,
                     const std::vector<int>& marks, const std::vector<double>& surcharges,
                     double price, double patience) {
  if (surcharges.size() != marks.size()) Rcpp::stop("Each mark needs a surcharge.");
  const lexigrad::Learner weak = as_learner(learner);
  const lexigrad::BoostedFit fit =
      lexigrad::boost(weak, as_observations(data, weak), {marks, surcharges, price, patience},
                      Rcpp::checkUserInterrupt);
  return Rcpp::List::create(_["solved"] = fit.solved, _["deviance"] = fit.deviance,
                            _["edf"] = fit.edf, _["coefficients"] = fit.coefficients,
                            _["predictor"] = fit.predictor, _["leverage"] = fit.leverage);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> boost_samples_cpp(const Rcpp::List& learner, const Rcpp::List& samples,
                                      const std::vector<int>& marks, int threads) {
  const lexigrad::Learner weak = as_learner(learner);
  std::vector<lexigrad::Observations> data;
  data.reserve(samples.size());
  for (R_xlen_t k = 0; k < samples.size(); ++k) data.push_back(as_observations(samples[k], weak));
  return lexigrad::boost_samples(weak, data, marks, threads);
}
