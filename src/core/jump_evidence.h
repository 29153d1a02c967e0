#ifndef LEXIGRAD_CORE_JUMP_EVIDENCE_H
#define LEXIGRAD_CORE_JUMP_EVIDENCE_H

#include <limits>
#include <map>
#include <utility>
#include <vector>

#include "drift.h"
#include "poll.h"

namespace lexigrad {

inline constexpr double kImpossible = -std::numeric_limits<double>::infinity();
// A hypothesis this far below the best is not looked at again.
inline constexpr double kHopeless = 12;
// The notches in one natural logarithm, and the least overdispersion that is told from none.
inline constexpr int kStride = 4;
inline constexpr int kLeastExcess = -6;

// A kind of curve. The logarithm of its slope's deviation over `slope`, its rung, has Student's t
// as its prior, with the spread `doubt`.
struct CurveKind {
  DriftPrior drift;
  double slope = 1;
  double doubt = 1;
  double log_weight = 0;
};

// Costs are minus log prior odds, and an infinite one forbids. R/graduate-auto-tuning.R explains
// the constants.
struct JumpProblem {
  std::vector<double> events;
  std::vector<double> exposure;
  std::vector<double> log_rate;  // a first fit, without jumps
  std::vector<CurveKind> curves;
  std::vector<double> cell_cost;
  std::vector<double> step_cost;
  std::vector<int> required;  // places that have a jump of some kind
  int most_jumps = 0;
  double least_odds = 0;
  double bend_cost = 0;
  double least_cost = 0;
  double near_cost = 0;
  double doubt_temper = 1;
  double least_deviation = 0;
  double noise_cost = 0;
  double rung_freedom = 0;
};

// The variance beyond Poisson's is in proportion to the mean, as with duplicate policies, or to
// its square, as when the rates themselves scatter.
enum class Scatter { kNone, kByMean, kBySquare };

struct Hypothesis {
  int curve = 0;
  int rung = 0;  // in notches, as is `excess`, the logarithm of the overdispersion
  Scatter scatter = Scatter::kNone;
  int excess = 0;
  std::vector<Jump> jumps;
  std::vector<double> bends;  // smooth local features, as an offset; or empty
  double bend_cost = 0;
  std::vector<double> log_rate;
  double score = kImpossible;
};

inline bool is_better(const Hypothesis& a, const Hypothesis& b) { return a.score > b.score; }

// True if `other` took the place of `best`, for which it must gain more than rounding does.
inline bool keep_better(Hypothesis& best, Hypothesis other) {
  const bool better = other.score > best.score + 0.01;
  if (better) best = std::move(other);
  return better;
}

// Scores hypotheses by their log posterior, and tunes all of one but its jumps.
class JumpEvidence {
 public:
  JumpEvidence(const JumpProblem& problem, const Poll& poll);

  // These two leave `model()` at their result.
  Hypothesis scored(Hypothesis trial);
  Hypothesis moved(Hypothesis from, int rungs, int excesses);

  Hypothesis tune(Hypothesis best, int finest = 1);
  std::vector<Hypothesis> rank_curves(const Hypothesis& from);

  double jump_cost(int place, bool step, Scatter scatter, double discount) const;
  bool cheapen_neighbours(const Hypothesis& of);

  const DriftModel& model() const { return model_; }
  const std::vector<int>& observed() const { return observed_; }

 private:
  const CountNoise& noise(const Hypothesis& of);
  double log_prior(const Hypothesis& of) const;
  int crude_excess() const;
  Hypothesis choose_scatter(const Hypothesis& from);

  const JumpProblem& problem_;
  const Poll& poll_;
  DriftModel model_;
  int size_;
  std::vector<double> cell_cost_, step_cost_;
  std::vector<double> pilot_;  // the events that the first fit expects
  std::vector<int> observed_;
  std::map<std::pair<Scatter, int>, CountNoise> noises_;
  long fits_ = 0;
};

}  // namespace lexigrad

#endif
