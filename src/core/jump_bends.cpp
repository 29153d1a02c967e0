#include "jump_bends.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace lexigrad {
namespace {

// In cells: the widest gap within a group of jumps, and the standard deviations of a bend.
constexpr int kWidestGap = 10;
constexpr double kNarrowest = 1.5;
constexpr double kWidest = 8;

struct Bend {
  bool ramp = false;
  double centre = 0;
  double width = 0;

  double at(int place) const {
    const double distance = (place - centre) / width;
    return ramp ? std::erfc(-distance / std::sqrt(2.0)) / 2 : std::exp(-distance * distance / 2);
  }
};

// `base` with this bend at its best size, which the secant method finds.
Hypothesis with_bend(const Hypothesis& base, const Bend& bend, JumpEvidence& evidence) {
  std::vector<double> shape(base.log_rate.size());
  for (std::size_t i = 0; i < shape.size(); ++i) shape[i] = bend.at(static_cast<int>(i));
  Hypothesis trial = base;
  const auto slope_at = [&](double size) {
    trial.bends = base.bends;
    trial.bends.resize(shape.size());
    for (std::size_t i = 0; i < shape.size(); ++i) trial.bends[i] += size * shape[i];
    trial = evidence.scored(std::move(trial));
    double slope = 0;
    for (const int i : evidence.observed()) {
      slope += shape[i] * evidence.model().score(i, false).slope;
    }
    return slope;
  };
  double size = 0, slope = slope_at(size), move = std::copysign(0.5, slope), information = 0;
  for (int round = 0; round < 3; ++round) {
    const double before = slope;
    size += move;
    slope = slope_at(size);
    information = (before - slope) / move;
    if (!(information > 0)) return {};
    move = std::clamp(slope / information, -2.0, 2.0);
    if (slope * move < 0.1) break;
  }
  // As for a jump, the prior on its size has that size as its deviation.
  const double occam = (1 + std::log1p(size * size * information)) / 2;
  trial.bend_cost += occam;
  trial.score -= occam;
  return trial;
}

// Moves and widens a bend while that pays, and it has a chance to beat `rival`.
Hypothesis fit_bend(const Hypothesis& base, Bend bend, double rival, JumpEvidence& evidence) {
  Hypothesis best = with_bend(base, bend, evidence);
  // A bend that is roughly in place already explains most of what the jumps do.
  if (!(best.score > std::min((base.score + rival) / 2, rival - kHopeless))) return best;
  for (const double stride : {1.0, 0.3}) {
    for (bool again = true; again;) {
      again = false;
      const double wider = std::exp(stride / 3);
      for (const Bend& other :
           {Bend{bend.ramp, bend.centre - stride, bend.width},
            Bend{bend.ramp, bend.centre + stride, bend.width},
            Bend{bend.ramp, bend.centre, std::min(bend.width * wider, kWidest)},
            Bend{bend.ramp, bend.centre, std::max(bend.width / wider, kNarrowest)}}) {
        if (keep_better(best, with_bend(base, other, evidence))) {
          bend = other;
          again = true;
        }
      }
    }
  }
  return evidence.tune(std::move(best));
}

// The first and last place of each group of jumps.
std::vector<std::pair<int, int>> group_jumps(const std::vector<Jump>& jumps) {
  std::vector<int> places;
  places.reserve(jumps.size());
  for (const Jump& jump : jumps) places.push_back(jump.place);
  std::sort(places.begin(), places.end());
  std::vector<std::pair<int, int>> groups;
  for (const int place : places) {
    if (groups.empty() || place > groups.back().second + kWidestGap)
      groups.emplace_back(place, place);
    groups.back().second = place;
  }
  return groups;
}

}  // namespace

bool prefer_bends(Hypothesis& best, JumpEvidence& evidence, double cost) {
  bool bent = false;
  for (const std::pair<int, int>& group : group_jumps(best.jumps)) {
    const double span = group.second - group.first;
    if (span > 4 * kWidest) continue;
    Hypothesis base = best;
    const auto is_inside = [&group](const Jump& jump) {
      return jump.place >= group.first && jump.place <= group.second;
    };
    base.jumps.erase(std::remove_if(base.jumps.begin(), base.jumps.end(), is_inside),
                     base.jumps.end());
    base.bend_cost += cost + std::log(static_cast<double>(evidence.observed().size()));
    base = evidence.scored(std::move(base));
    const double centre = group.first + span / 2 - 0.5, width = std::max(span / 3, kNarrowest);
    const double rival = best.score;
    for (const bool ramp : {false, true}) {
      bent = keep_better(best, fit_bend(base, {ramp, centre, width}, rival, evidence)) || bent;
    }
  }
  return bent;
}

}  // namespace lexigrad
