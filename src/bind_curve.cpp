#include <Rcpp/Lightest>
#include <cstddef>
#include <string>
#include <vector>

#include "core/curve_fit.h"
#include "core/laws.h"

namespace {

using Vector = std::vector<double>;

lexigrad::Curve as_callback(const Rcpp::Function& function) {
  return [function](const Vector& theta, lexigrad::CurveValues& values) {
    const Rcpp::List result = function(theta);
    values = {Rcpp::as<Vector>(result["mu"]), Rcpp::as<Vector>(result["slopes"])};
  };
}

lexigrad::Curve as_curve(const Rcpp::List& curve, std::size_t cells, std::size_t parameters) {
  const auto kind = Rcpp::as<std::string>(curve["kind"]);
  if (kind == "function") {
    return [call = as_callback(curve["values"]), cells](const Vector& theta,
                                                        lexigrad::CurveValues& values) {
      call(theta, values);
      if (values.mu.size() != cells || values.slopes.size() != cells * theta.size()) {
        Rcpp::stop("A curve must give a force and its slopes for each cell.");
      }
    };
  }
  const auto times = Rcpp::as<Vector>(curve["times"]);
  if (kind == "logistic") {
    const auto weights = Rcpp::as<Vector>(curve["weights"]);
    const int r = curve["r"];
    if (times.size() == cells * weights.size() && static_cast<std::size_t>(r) < parameters) {
      return lexigrad::logistic_law(times, weights, r);
    }
  } else if (kind == "weibull") {
    const auto ends = Rcpp::as<Vector>(curve["ends"]);
    if (times.size() == cells && ends.size() == cells && parameters == 2) {
      return lexigrad::weibull_law(times, ends);
    }
  } else if (times.size() == cells && parameters == 8) {
    return lexigrad::heligman_pollard_law(times);
  }
  Rcpp::stop("The law must match its cells and parameters.");
}

Rcpp::NumericMatrix slope_matrix(const lexigrad::CurveValues& values, std::size_t parameters) {
  return {static_cast<int>(values.mu.size()), static_cast<int>(parameters), values.slopes.begin()};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List curve_values_cpp(const Rcpp::List& curve, const std::vector<double>& theta, int cells) {
  lexigrad::CurveValues values{Vector(cells), Vector(cells * theta.size())};
  as_curve(curve, cells, theta.size())(theta, values);
  using Rcpp::_;
  return Rcpp::List::create(_["mu"] = values.mu, _["slopes"] = slope_matrix(values, theta.size()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List fit_curve_cpp(const Rcpp::List& curve, const Rcpp::List& data, const Rcpp::List& plan) {
  const lexigrad::CurveData cells{
      static_cast<lexigrad::CurveLoss>(Rcpp::as<int>(data["loss"])),
      Rcpp::as<Vector>(data["response"]), Rcpp::as<Vector>(data["exposure"]),
      Rcpp::as<Vector>(data["weights"]), Rcpp::as<double>(data["size"])};
  const lexigrad::CurveSearch search{
      Rcpp::as<std::vector<Vector>>(plan["starts"]), Rcpp::as<Vector>(plan["lower"]),
      Rcpp::as<Vector>(plan["upper"]), Rcpp::as<int>(plan["trial_steps"]),
      Rcpp::as<int>(plan["finalists"])};
  const std::size_t count = search.lower.size();
  const std::size_t size = cells.response.size();
  bool valid = count > 0 && search.upper.size() == count && cells.exposure.size() == size &&
               cells.weights.size() == size;
  for (const Vector& start : search.starts) valid = valid && start.size() == count;
  if (!valid) Rcpp::stop("The starts must match their bounds, and the data their weights.");
  const lexigrad::CurveFit fit =
      lexigrad::fit_curve(as_curve(curve, size, count), cells, search, Rcpp::checkUserInterrupt);
  using Rcpp::_;
  return Rcpp::List::create(_["theta"] = fit.parameters, _["mu"] = fit.values.mu,
                            _["slopes"] = slope_matrix(fit.values, count),
                            _["information"] = fit.information, _["deviance"] = fit.deviance,
                            _["converged"] = fit.converged);
}
