#include <Rcpp/Lightest>
#include <cstddef>
#include <vector>

#include "core/jump_search.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List find_jumps_cpp(const Rcpp::List& task, const Rcpp::List& curves) {
  using Vector = std::vector<double>;
  const auto vector = [](const Rcpp::List& list, const char* name, std::size_t size) {
    auto values = Rcpp::as<Vector>(list[name]);
    if (values.size() != size) Rcpp::stop("`%s` must match the cells.", name);
    return values;
  };
  const auto number = [](const Rcpp::List& list, const char* name) {
    return Rcpp::as<double>(list[name]);
  };
  lexigrad::JumpProblem problem;
  problem.events = Rcpp::as<Vector>(task["events"]);
  const std::size_t size = problem.events.size();
  problem.exposure = vector(task, "exposure", size);
  problem.log_rate = vector(task, "log_rate", size);
  problem.cell_cost = vector(task, "cell_cost", size);
  problem.step_cost = vector(task, "step_cost", size);
  const Vector required = vector(task, "required", size);
  for (std::size_t i = 0; i < size; ++i) {
    if (required[i] > 0) problem.required.push_back(static_cast<int>(i));
  }
  problem.most_jumps = Rcpp::as<int>(task["most_jumps"]);
  problem.least_odds = number(task, "least_odds");
  problem.bend_cost = number(task, "bend_cost");
  problem.least_cost = number(task, "least_cost");
  problem.near_cost = number(task, "near_cost");
  problem.doubt_temper = number(task, "doubt_temper");
  problem.least_deviation = number(task, "least_deviation");
  problem.noise_cost = number(task, "noise_cost");
  problem.rung_freedom = number(task, "rung_freedom");
  for (const Rcpp::List curve : curves) {
    problem.curves.push_back({{vector(curve, "offset", size), vector(curve, "reach", size - 1),
                               vector(curve, "kept", size - 1)},
                              number(curve, "slope"),
                              number(curve, "doubt"),
                              number(curve, "log_weight")});
  }
  if (problem.curves.empty()) Rcpp::stop("The search needs a curve.");

  const lexigrad::JumpFindings findings = lexigrad::find_jumps(problem, Rcpp::checkUserInterrupt);
  std::vector<int> place;
  std::vector<bool> step;
  Vector sizes;
  for (const lexigrad::Jump& jump : findings.jumps) {
    place.push_back(jump.place + 1);
    step.push_back(jump.step);
    sizes.push_back(jump.size);
  }
  using Rcpp::_;
  return Rcpp::List::create(_["place"] = place, _["step"] = step, _["size"] = sizes,
                            _["established"] = findings.established,
                            _["scattered"] = findings.scattered, _["doubt"] = findings.doubt);
}
