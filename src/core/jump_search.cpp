#include "jump_search.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <numeric>
#include <utility>

namespace lexigrad {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// Rungs and logarithms of the overdispersion are whole numbers of these.
constexpr double kNotch = 0.25;
constexpr int kStride = 4;
constexpr int kLowestRung = -16;
constexpr int kHighestRung = 36;
constexpr int kLeastExcess = -6;
// A path towards smoother curves and less scatter ends this far below the best score.
constexpr double kPatience = 25;
// Curves, and other sets of jumps, that are this far below the best are not looked at again.
constexpr double kHopeless = 12;
constexpr double kImplausible = 5;
constexpr double kFirstSlack = 1.5;
constexpr std::size_t kRivalCurves = 3;
constexpr std::size_t kTrials = 3;
constexpr int kFitsPerPoll = 256;

// The variance beyond Poisson's is in proportion to the mean, as with duplicate policies, or to
// its square, as when the rates themselves scatter.
enum class Scatter { kNone, kByMean, kBySquare };

struct Hypothesis {
  int curve = 0;
  int rung = 0;
  Scatter scatter = Scatter::kNone;
  int excess = 0;
  std::vector<Jump> jumps;
  std::vector<double> log_rate;
  double score = -kInfinity;
};

struct Proposal {
  Jump jump;
  double gain = 0;
};

bool is_better(const Hypothesis& a, const Hypothesis& b) { return a.score > b.score; }

bool keep_better(Hypothesis& best, Hypothesis other) {
  const bool better = other.score > best.score + 0.01;
  if (better) best = std::move(other);
  return better;
}

bool same_jumps(const Hypothesis& a, const Hypothesis& b) {
  return std::is_permutation(a.jumps.begin(), a.jumps.end(), b.jumps.begin(), b.jumps.end(),
                             [](const Jump& x, const Jump& y) { return x.same_as(y); });
}

class Search {
 public:
  Search(const JumpProblem& problem, const Poll& poll)
      : problem_(problem),
        poll_(poll),
        least_variance_(problem.least_deviation * problem.least_deviation),
        model_(problem.events, problem.exposure, least_variance_),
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

  JumpFindings run() {
    Hypothesis start;
    start.log_rate = problem_.log_rate;
    for (const int place : problem_.required) start.jumps.push_back({place, false, 1});
    std::vector<Hypothesis> plain = rank_curves(start);
    std::vector<Hypothesis> found;
    for (const Hypothesis& rival : plain) found.push_back(descend(rival));
    std::stable_sort(found.begin(), found.end(), is_better);

    Hypothesis best = plain.front();
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (found[k].score < best.score - kHopeless || same_jumps(found[k], start)) continue;
      if (k > 0 && same_jumps(found[k], found[k - 1])) continue;
      // Once its jumps are free, the data may favour a curve that they had ruled out.
      for (Hypothesis rival : rank_curves(found[k])) {
        if (rival.curve != found[k].curve && same_jumps(rival, found[k])) rival = descend(rival);
        keep_better(best, polish(std::move(rival)));
      }
    }
    JumpFindings findings{best.jumps, !problem_.required.empty(), std::vector<double>(size_)};
    if (findings.established) {
      findings.doubt = doubt(best);
    } else if (best.score > plain.front().score + problem_.least_odds) {
      while (cheapen_neighbours(best)) best = polish(scored(best));
      findings = {best.jumps, true, doubt(best)};
    } else {
      add_doubt(plain.front(), {best}, findings.doubt);
    }
    std::sort(findings.jumps.begin(), findings.jumps.end(), [](const Jump& a, const Jump& b) {
      return std::make_pair(a.place, a.step) < std::make_pair(b.place, b.step);
    });
    return findings;
  }

 private:
  const CountNoise& noise(const Hypothesis& of) {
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

  // Jumps come together: the more there are, the less of a surprise is each.
  double jump_cost(int place, bool step, double discount) const {
    const double alone = (step ? step_cost_ : cell_cost_)[place];
    return std::max(alone - discount, std::min(alone, problem_.least_cost));
  }

  double log_prior(const Hypothesis& of) const {
    for (const int place : problem_.required) {
      const auto is_there = [place](const Jump& jump) { return jump.place == place; };
      if (std::none_of(of.jumps.begin(), of.jumps.end(), is_there)) return -kInfinity;
    }
    const CurveKind& curve = problem_.curves[of.curve];
    const double surprise = kNotch * of.rung / curve.doubt;
    const double freedom = problem_.rung_freedom;
    double total = curve.log_weight - (freedom + 1) / 2 * std::log1p(surprise * surprise / freedom);
    if (of.scatter != Scatter::kNone) {
      total -= problem_.noise_cost + std::log1p(std::exp(kNotch * of.excess)) / 2;
    }
    const auto count = static_cast<double>(of.jumps.size());
    const double discount = std::lgamma(count + 1) / std::max(count, 1.0);
    for (const Jump& jump : of.jumps) total -= jump_cost(jump.place, jump.step, discount);
    return total;
  }

  // Leaves the model at this fit, for `propose()`.
  Hypothesis scored(Hypothesis trial) {
    if (++fits_ % kFitsPerPoll == 0) poll_();
    const CurveKind& curve = problem_.curves[trial.curve];
    const double evidence = model_.fit(curve.drift, curve.slope * std::exp(kNotch * trial.rung),
                                       noise(trial), trial.jumps, trial.log_rate);
    if (evidence == -kInfinity) trial.log_rate = problem_.log_rate;
    trial.score = evidence + log_prior(trial);
    return trial;
  }

  Hypothesis moved(Hypothesis from, int rungs, int excesses) {
    from.rung += rungs;
    from.excess += excesses;
    const bool possible = from.rung >= kLowestRung && from.rung <= kHighestRung &&
                          (from.scatter == Scatter::kNone || from.excess >= kLeastExcess);
    return possible ? scored(std::move(from)) : Hypothesis{};
  }

  // Climbs to the best smoothness and amount of scatter.
  Hypothesis tune(Hypothesis best, int finest = 1) {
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
  int crude_excess() const {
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
  Hypothesis choose_scatter(const Hypothesis& from) {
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
  std::vector<Hypothesis> rank_curves(const Hypothesis& from) {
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

  // The further jumps that promise most, by the last fit, which must be that of `to`.
  std::vector<Proposal> propose(const Hypothesis& to, std::size_t count, double least_gain) const {
    std::vector<Proposal> proposals;
    if (static_cast<int>(to.jumps.size()) >= problem_.most_jumps) return proposals;
    const double discount = std::log1p(static_cast<double>(to.jumps.size()));
    for (const int place : observed_) {
      for (const bool step : {false, true}) {
        const TermScore term = model_.score(place, step);
        const double cost = jump_cost(place, step, discount);
        double squared = term.slope * term.slope / term.information;
        // A fall to few events means more than its normal approximation says.
        if (!step && term.slope < 0) {
          squared *= 2 - std::cbrt(std::min(problem_.events[place] / model_.expected(place), 1.0));
        }
        if (!(term.information > 0 && squared / 2 - cost > least_gain)) continue;
        const double variance = std::max((squared - 1) / term.information, least_variance_);
        const double ratio = variance * term.information;
        const double gain = (squared * ratio / (1 + ratio) - std::log1p(ratio)) / 2 - cost;
        const Jump jump{place, step, std::min(variance, 4.0)};
        const auto is_same = [&jump](const Jump& other) { return jump.same_as(other); };
        if (gain > least_gain && std::none_of(to.jumps.begin(), to.jumps.end(), is_same)) {
          proposals.push_back({jump, gain});
        }
      }
    }
    std::stable_sort(proposals.begin(), proposals.end(),
                     [](const Proposal& a, const Proposal& b) { return a.gain > b.gain; });
    proposals.resize(std::min(proposals.size(), count));
    return proposals;
  }

  Hypothesis with(Hypothesis base, const Jump& jump) {
    base.jumps.push_back(jump);
    return scored(std::move(base));
  }

  Hypothesis without(Hypothesis base, std::size_t k) {
    base.jumps.erase(base.jumps.begin() + static_cast<std::ptrdiff_t>(k));
    return scored(std::move(base));
  }

  // Adds jumps, past any that cost more than they bring, as the first makes the others cheaper.
  // The model must be at `best`.
  Hypothesis grow(Hypothesis best) {
    Hypothesis latest = best;
    while (true) {
      const double slack = latest.jumps.empty() ? kFirstSlack : 0;
      const std::vector<Proposal> proposals = propose(latest, kTrials, -1 - slack);
      const double needed = std::isfinite(latest.score) ? latest.score - slack : -kInfinity;
      Hypothesis next;
      for (const Proposal& proposal : proposals) {
        next = with(latest, proposal.jump);
        if (next.score > needed) break;
      }
      if (!(next.score > needed)) return best;
      latest = std::move(next);
      keep_better(best, latest);
    }
  }

  // Drops each jump that no longer pays, or puts a better one in its place.
  Hypothesis review(Hypothesis best) {
    for (std::size_t k = best.jumps.size(); k-- > 0;) {
      const Jump old = best.jumps[k];
      Hypothesis fewer = without(best, k);
      const std::vector<Proposal> proposals = propose(fewer, 2, -1);
      for (const Proposal& proposal : proposals) {
        if (proposal.jump.same_as(old) && &proposal == proposals.data()) {
          if (!has_neighbour(best, old)) break;
        }
        if (!proposal.jump.same_as(old)) keep_better(best, with(fewer, proposal.jump));
      }
      keep_better(best, std::move(fewer));
    }
    return best;
  }

  static bool has_neighbour(const Hypothesis& in, const Jump& jump) {
    return std::any_of(in.jumps.begin(), in.jumps.end(), [&jump](const Jump& other) {
      return !other.same_as(jump) && std::abs(other.place - jump.place) <= 2;
    });
  }

  Hypothesis polish(Hypothesis best) {
    while (keep_better(best, tune(review(grow(scored(best)))))) {
    }
    return best;
  }

  // Makes the curve smoother and the scatter narrower, freeing the cells that then stand out.
  Hypothesis descend(const Hypothesis& from) {
    Hypothesis best = from;
    Hypothesis level = from;
    while (true) {
      Hypothesis peak = review(grow(scored(level)));
      for (Hypothesis trial = peak; trial.score > peak.score - kPatience;) {
        trial = moved(std::move(trial), -kStride, 0);
        if (trial.score == -kInfinity) break;
        trial = grow(std::move(trial));
        if (trial.score > peak.score - kHopeless) trial = review(std::move(trial));
        keep_better(peak, trial);
      }
      keep_better(best, peak);
      if (peak.scatter == Scatter::kNone || !(peak.score > best.score - kPatience)) return best;
      level = std::move(peak);
      level.excess -= kStride;
      if (level.excess < kLeastExcess) level.scatter = Scatter::kNone;
    }
  }

  // A shock seldom keeps to one cell, and often leaves another level behind. True if this changed
  // a cost.
  bool cheapen_neighbours(const Hypothesis& of) {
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

  // `others` exclude each other and `best`.
  void add_doubt(const Hypothesis& best, const std::vector<Hypothesis>& others,
                 std::vector<double>& squares) const {
    const auto odds = [&](const Hypothesis& other) {
      return std::exp(problem_.doubt_temper * std::min(other.score - best.score, 0.0));
    };
    double total = 1;
    for (const Hypothesis& other : others) total += odds(other);
    for (const Hypothesis& other : others) {
      if (!(other.score > best.score - kImplausible)) continue;
      for (int i = 0; i < size_; ++i) {
        squares[i] += odds(other) / total * std::pow(other.log_rate[i] - best.log_rate[i], 2);
      }
    }
  }

  std::vector<double> doubt(const Hypothesis& best) {
    std::vector<double> squares(size_);
    if (!std::isfinite(scored(best).score)) return squares;
    for (const Proposal& proposal : propose(best, 4 * kTrials, -kImplausible)) {
      add_doubt(best, {with(best, proposal.jump)}, squares);
    }
    for (std::size_t k = 0; k < best.jumps.size(); ++k) {
      std::vector<Hypothesis> others{without(best, k)};
      for (const Proposal& proposal : propose(others.front(), 2 * kTrials, -kImplausible)) {
        if (!proposal.jump.same_as(best.jumps[k])) {
          others.push_back(with(others.front(), proposal.jump));
        }
      }
      add_doubt(best, others, squares);
    }
    return squares;
  }

  const JumpProblem& problem_;
  const Poll& poll_;
  double least_variance_;
  DriftModel model_;
  int size_;
  std::vector<double> cell_cost_, step_cost_;
  std::vector<double> pilot_;  // the events that the first fit expects
  std::vector<int> observed_;
  std::map<std::pair<Scatter, int>, CountNoise> noises_;
  long fits_ = 0;
};

}  // namespace

JumpFindings find_jumps(const JumpProblem& problem, const Poll& poll) {
  return Search(problem, poll).run();
}

}  // namespace lexigrad
