#include "jump_evidence.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>

namespace lexigrad {
namespace {

constexpr double kNotch = 1.0 / kStride;
constexpr int kLowestRung = -16;
constexpr int kHighestRung = 36;
constexpr std::size_t kRivalCurves = 3;
constexpr int kFitsPerPoll = 256;

}  // namespace

JumpEvidence::JumpEvidence(const JumpProblem& problem, const Poll& poll)
    : problem_(problem),
      poll_(poll),
      model_(problem.events, problem.exposure, problem.least_deviation * problem.least_deviation),
      size_(static_cast<int>(problem.events.size())),
      cell_cost_(problem.cell_cost),
      step_cost_(problem.step_cost),
      pilot_(size_) {
  for (int i = 0; i < size_; ++i) {
    if (problem.exposure[i] <= 0) continue;
    pilot_[i] = problem.exposure[i] * std::exp(problem.log_rate[i]);
    observed_.push_back(i);
  }
}

const CountNoise& JumpEvidence::noise(const Hypothesis& of) {
  const auto key = std::make_pair(of.scatter, of.scatter == Scatter::kNone ? 0 : of.excess);
  const auto known = noises_.find(key);
  if (known != noises_.end()) return known->second;
  std::vector<double> size;
  if (of.scatter == Scatter::kByMean) size = pilot_;
  if (of.scatter == Scatter::kBySquare) {
    size.assign(size_, std::accumulate(pilot_.begin(), pilot_.end(), 0.0) / observed_.size());
  }
  for (double& shape : size) shape = std::max(shape / std::exp(kNotch * of.excess), 1e-10);
  return noises_.emplace(key, model_.noise(std::move(size))).first->second;
}

// Jumps come together: the more there are, the less of a surprise is each. Not so amid scatter,
// whose long tails would pass for more of them.
double JumpEvidence::jump_cost(int place, bool step, Scatter scatter, double discount) const {
  const double alone = (step ? step_cost_ : cell_cost_)[place];
  if (scatter != Scatter::kNone) return alone;
  return std::max(alone - discount, std::min(alone, problem_.least_cost));
}

double JumpEvidence::log_prior(const Hypothesis& of) const {
  for (const int place : problem_.required) {
    const auto is_there = [place](const Jump& jump) { return jump.place == place; };
    if (std::none_of(of.jumps.begin(), of.jumps.end(), is_there)) return kImpossible;
  }
  const CurveKind& curve = problem_.curves[of.curve];
  const double surprise = kNotch * of.rung / curve.doubt;
  const double freedom = problem_.rung_freedom;
  double total = curve.log_weight - (freedom + 1) / 2 * std::log1p(surprise * surprise / freedom);
  total -= of.bend_cost;
  if (of.scatter != Scatter::kNone) {
    total -= problem_.noise_cost + std::log1p(std::exp(kNotch * of.excess)) / 2;
  }
  const auto count = static_cast<double>(of.jumps.size());
  const double discount = std::lgamma(count + 1) / std::max(count, 1.0);
  for (const Jump& jump : of.jumps) total -= jump_cost(jump.place, jump.step, of.scatter, discount);
  return total;
}

Hypothesis JumpEvidence::scored(Hypothesis trial) {
  if (++fits_ % kFitsPerPoll == 0) poll_();
  const CurveKind& curve = problem_.curves[trial.curve];
  DriftPrior bent;
  if (!trial.bends.empty()) {
    bent = curve.drift;
    for (int i = 0; i < size_; ++i) bent.offset[i] += trial.bends[i];
  }
  const double evidence = model_.fit(trial.bends.empty() ? curve.drift : bent,
                                     curve.slope * std::exp(kNotch * trial.rung), noise(trial),
                                     trial.jumps, trial.log_rate);
  if (evidence == kImpossible) trial.log_rate = problem_.log_rate;
  trial.score = evidence + log_prior(trial);
  return trial;
}

Hypothesis JumpEvidence::moved(Hypothesis from, int rungs, int excesses) {
  from.rung += rungs;
  from.excess += excesses;
  const bool possible = from.rung >= kLowestRung && from.rung <= kHighestRung &&
                        (from.scatter == Scatter::kNone || from.excess >= kLeastExcess);
  return possible ? scored(std::move(from)) : Hypothesis{};
}

// Climbs to the best smoothness and amount of scatter.
Hypothesis JumpEvidence::tune(Hypothesis best, int finest) {
  for (int stride = kStride; stride >= finest; stride /= 2) {
    const auto climb = [&](int rungs, int excesses) {
      int steps = 0;
      while (keep_better(best, moved(best, rungs, excesses))) ++steps;
      return steps > 0;
    };
    for (bool again = true; again;) {
      if (!climb(stride, 0)) climb(-stride, 0);
      again = best.scatter != Scatter::kNone && (climb(0, -stride) || climb(0, stride));
    }
  }
  return best;
}

// The scatter that each cell's distance from its two neighbours suggests, in notches.
int JumpEvidence::crude_excess() const {
  const auto rate = [this](int i) { return problem_.events[i] / problem_.exposure[i]; };
  double squares = 0, means = 0;
  for (std::size_t k = 1; k + 1 < observed_.size(); ++k) {
    const int before = observed_[k - 1], i = observed_[k], after = observed_[k + 1];
    const double exposure =
        std::min({problem_.exposure[before], problem_.exposure[i], problem_.exposure[after]});
    squares += std::pow(exposure * (rate(i) - (rate(before) + rate(after)) / 2), 2) / 1.5;
    means += exposure * (rate(before) + rate(i) + rate(after)) / 3;
  }
  const double excess = means > 0 ? std::max(squares / means - 1, 0.3) : 1;
  return static_cast<int>(std::lround(std::log(excess) / kNotch));
}

// The best kind of scatter for a curve and its jumps.
Hypothesis JumpEvidence::choose_scatter(const Hypothesis& from) {
  Hypothesis best = from;
  for (const Scatter scatter : {Scatter::kNone, Scatter::kByMean, Scatter::kBySquare}) {
    Hypothesis trial = from;
    if (from.scatter == Scatter::kNone) trial.excess = crude_excess();
    if (from.scatter == Scatter::kNone && scatter != from.scatter) {
      trial.rung = std::min(trial.rung, 0);
    }
    trial.scatter = scatter;
    trial = scored(std::move(trial));
    const bool futile = trial.excess <= 0 && trial.score < best.score - kHopeless &&
                        trial.rung == from.rung && scatter != Scatter::kNone;
    if (!futile) keep_better(best, tune(std::move(trial), kStride / 2));
  }
  return tune(std::move(best));
}

// The few curves that best suit some jumps, tuned, the best first.
std::vector<Hypothesis> JumpEvidence::rank_curves(const Hypothesis& from) {
  std::vector<Hypothesis> rivals;
  Hypothesis trial = choose_scatter(scored(from));
  for (std::size_t curve = 0; curve < problem_.curves.size(); ++curve) {
    trial.curve = static_cast<int>(curve);
    trial.rung = 0;
    rivals.push_back(tune(scored(trial), kStride));
  }
  std::stable_sort(rivals.begin(), rivals.end(), is_better);
  rivals.resize(std::min(rivals.size(), kRivalCurves));
  rivals.front() = choose_scatter(rivals.front());
  for (std::size_t k = 1; k < rivals.size(); ++k) rivals[k] = tune(rivals[k]);
  std::stable_sort(rivals.begin(), rivals.end(), is_better);
  return rivals;
}

// A shock seldom keeps to one cell, and often leaves another level behind. True if this changed
// a cost.
bool JumpEvidence::cheapen_neighbours(const Hypothesis& of) {
  const std::vector<double> before = cell_cost_;
  const auto cheapen = [this](double& cost) {
    if (std::isfinite(cost)) cost = std::min(cost, problem_.near_cost);
  };
  for (const Jump& jump : of.jumps) {
    const auto at = std::lower_bound(observed_.begin(), observed_.end(), jump.place);
    for (auto near = at - (at != observed_.begin()); near != observed_.end() && near <= at + 1;
         ++near) {
      cheapen(cell_cost_[*near]);
      cheapen(step_cost_[*near]);
    }
  }
  return cell_cost_ != before;
}

}  // namespace lexigrad
