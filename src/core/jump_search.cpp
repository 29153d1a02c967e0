#include "jump_search.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "jump_bends.h"

namespace lexigrad {
namespace {

// A path towards smoother curves and less scatter ends this far below the best score.
constexpr double kPatience = 25;
// Other sets of jumps that are this far below the best leave no doubt.
constexpr double kImplausible = 5;
// A first jump may cost this much more than it brings, as it makes the second cheaper.
constexpr double kFirstSlack = 1.5;
constexpr double kNearTie = 1.5;
constexpr std::size_t kTrials = 3;

struct Proposal {
  Jump jump;
  double gain = 0;
};

bool same_jumps(const Hypothesis& a, const Hypothesis& b) {
  return std::is_permutation(a.jumps.begin(), a.jumps.end(), b.jumps.begin(), b.jumps.end(),
                             [](const Jump& x, const Jump& y) { return x.same_as(y); });
}

class Search {
 public:
  Search(const JumpProblem& problem, const Poll& poll)
      : problem_(problem),
        evidence_(problem, poll),
        size_(static_cast<int>(problem.events.size())) {}

  JumpFindings run() {
    Hypothesis start;
    start.log_rate = problem_.log_rate;
    for (const int place : problem_.required) start.jumps.push_back({place, false, 1});
    std::vector<Hypothesis> plain = evidence_.rank_curves(start);
    std::vector<Hypothesis> found;
    found.reserve(plain.size());
    for (const Hypothesis& rival : plain) found.push_back(descend(rival));
    std::stable_sort(found.begin(), found.end(), is_better);

    Hypothesis best = plain.front();
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (found[k].score < best.score - kHopeless || same_jumps(found[k], start)) continue;
      if (k > 0 && same_jumps(found[k], found[k - 1])) continue;
      // Once its jumps are free, the data may favour a curve that they had ruled out.
      for (Hypothesis rival : evidence_.rank_curves(found[k])) {
        if (rival.curve != found[k].curve && same_jumps(rival, found[k])) rival = descend(rival);
        keep_better(best, polish(std::move(rival)));
      }
    }
    JumpFindings findings = conclude(std::move(best), plain.front());
    std::sort(findings.jumps.begin(), findings.jumps.end(), [](const Jump& a, const Jump& b) {
      return std::make_pair(a.place, a.step) < std::make_pair(b.place, b.step);
    });
    return findings;
  }

 private:
  // `plain` is the best without jumps, but for those that are required.
  JumpFindings conclude(Hypothesis best, Hypothesis plain) {
    if (!problem_.required.empty())
      return {best.jumps, true, doubt(best), best.scatter != Scatter::kNone};
    if (prefer_bends(best, evidence_, problem_.bend_cost)) {
      Hypothesis bare = best;
      bare.jumps.clear();
      keep_better(plain, evidence_.tune(evidence_.scored(std::move(bare))));
    }
    if (!best.jumps.empty() && best.score > plain.score + problem_.least_odds) {
      while (evidence_.cheapen_neighbours(best)) best = polish(evidence_.scored(best));
      best = peaks_for_steps(std::move(best));
      return {best.jumps, true, doubt(best), best.scatter != Scatter::kNone};
    }
    JumpFindings findings{{}, false, std::vector<double>(size_)};
    if (!best.jumps.empty() && is_better(best, plain)) {
      findings.jumps = best.jumps;
      add_doubt(plain, {best}, findings.doubt);
    }
    return findings;
  }

  // The further jumps that promise most, by the last fit, which must be that of `to`.
  std::vector<Proposal> propose(const Hypothesis& to, std::size_t count, double least_gain) const {
    std::vector<Proposal> proposals;
    if (static_cast<int>(to.jumps.size()) >= problem_.most_jumps) return proposals;
    const double discount = std::log1p(static_cast<double>(to.jumps.size()));
    for (const int place : evidence_.observed()) {
      for (const bool step : {false, true}) {
        const TermScore term = evidence_.model().score(place, step);
        const double cost = evidence_.jump_cost(place, step, to.scatter, discount);
        double squared = term.slope * term.slope / term.information;
        // A fall to few events means more than its normal approximation says.
        if (!step && term.slope < 0) {
          squared *= 2 - std::cbrt(std::min(
                             problem_.events[place] / evidence_.model().expected(place), 1.0));
        }
        if (!(term.information > 0 && squared / 2 - cost > least_gain)) continue;
        const double variance =
            std::max((squared - 1) / term.information, std::pow(problem_.least_deviation, 2));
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
    return evidence_.scored(std::move(base));
  }

  Hypothesis without(Hypothesis base, std::size_t k) {
    base.jumps.erase(base.jumps.begin() + static_cast<std::ptrdiff_t>(k));
    return evidence_.scored(std::move(base));
  }

  // Adds jumps while they pay. The model must be at `best`.
  Hypothesis grow(Hypothesis best) {
    Hypothesis latest = best;
    while (true) {
      const double slack = latest.jumps.empty() ? kFirstSlack : 0;
      const std::vector<Proposal> proposals = propose(latest, kTrials, -1 - slack);
      const double needed = std::isfinite(latest.score) ? latest.score - slack : kImpossible;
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
        if (!proposal.jump.same_as(old)) {
          keep_better(best, with(fewer, proposal.jump));
        } else if (!has_neighbour(best, old)) {
          break;
        }
      }
      keep_better(best, std::move(fewer));
    }
    return best;
  }

  // A step beside a sharp bend mimics a peak. Where they nearly tie, the peak is the lesser claim.
  Hypothesis peaks_for_steps(Hypothesis best) {
    for (std::size_t k = 0; k < best.jumps.size(); ++k) {
      const Jump step = best.jumps[k];
      for (int place = step.place - 1; step.step && place <= step.place; ++place) {
        const Jump peak{place, false, step.variance};
        const auto is_same = [&peak](const Jump& other) { return peak.same_as(other); };
        if (std::any_of(best.jumps.begin(), best.jumps.end(), is_same)) continue;
        Hypothesis trial = best;
        trial.jumps[k] = peak;
        trial = evidence_.scored(std::move(trial));
        if (!(trial.score > best.score - kPatience)) continue;
        trial = evidence_.rank_curves(trial).front();
        if (trial.score > best.score - kNearTie) {
          best = std::move(trial);
          break;
        }
      }
    }
    return best;
  }

  static bool has_neighbour(const Hypothesis& in, const Jump& jump) {
    return std::any_of(in.jumps.begin(), in.jumps.end(), [&jump](const Jump& other) {
      return !other.same_as(jump) && std::abs(other.place - jump.place) <= 2;
    });
  }

  Hypothesis polish(Hypothesis best) {
    while (keep_better(best, evidence_.tune(review(grow(evidence_.scored(best)))))) {
    }
    return best;
  }

  // Makes the curve smoother and the scatter narrower, freeing the cells that then stand out.
  Hypothesis descend(const Hypothesis& from) {
    Hypothesis best = from;
    Hypothesis level = from;
    while (true) {
      Hypothesis peak = review(grow(evidence_.scored(level)));
      for (Hypothesis trial = peak; trial.score > peak.score - kPatience;) {
        trial = evidence_.moved(std::move(trial), -kStride, 0);
        if (trial.score == kImpossible) break;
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
    if (!std::isfinite(evidence_.scored(best).score)) return squares;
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
  JumpEvidence evidence_;
  int size_;
};

}  // namespace

JumpFindings find_jumps(const JumpProblem& problem, const Poll& poll) {
  return Search(problem, poll).run();
}

}  // namespace lexigrad
