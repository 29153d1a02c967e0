#include "kaplan_meier.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "scan.h"

namespace lexigrad {
namespace {

struct Counts {
  std::uint32_t entered, left, events;

  Counts& operator+=(const Counts& other) {
    entered += other.entered;
    left += other.left;
    events += other.events;
    return *this;
  }
};

std::uint64_t place_of(int days) { return static_cast<std::uint64_t>(days); }

// A double's high bits vary and its low ones often do not; the hash wants the reverse.
std::uint64_t swap_halves(std::uint64_t bits) { return bits << 32 | bits >> 32; }

std::uint64_t place_of(double time) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &time, sizeof bits);
  return swap_halves(bits);
}

template <typename Time>
double time_at(std::uint64_t place) {
  if constexpr (std::is_integral_v<Time>) return static_cast<double>(place);
  const std::uint64_t bits = swap_halves(place);
  double time = 0;
  std::memcpy(&time, &bits, sizeof time);
  return time;
}

// A curve as it stands after some of its events.
struct Estimate {
  double survival = 1, se = 0, lower = 1, upper = 1, hazard = 0, hazard_se = 0;
  double greenwood = 0, hazard_variance = 0;  // The first is the variance of log survival.

  void add(double events, double at_risk, const CurveTerms& terms) {
    survival *= (at_risk - events) / at_risk;
    hazard += events / at_risk;
    hazard_variance += events / (at_risk * at_risk);
    hazard_se = std::sqrt(hazard_variance);
    if (survival == 0) {
      se = lower = upper = terms.unknown;
      return;
    }
    greenwood += events / (at_risk * (at_risk - events));
    se = survival * std::sqrt(greenwood);
    const double reach = terms.quantile * std::sqrt(greenwood);
    if (terms.interval == Interval::log_log) {
      const double log = std::log(survival), stretch = std::exp(reach / log);
      lower = std::exp(log / stretch);
      upper = std::exp(log * stretch);
    } else if (terms.interval == Interval::log) {
      lower = survival * std::exp(-reach);
      upper = std::min(survival * std::exp(reach), 1.0);
    } else {
      lower = std::max(survival * (1 - reach), 0.0);
      upper = std::min(survival * (1 + reach), 1.0);
    }
  }
};

bool is_exit_time(const SortedMovements& movements, std::size_t i, double start) {
  return movements.events[i] + movements.censored[i] > 0 && movements.time[i] > start;
}

}  // namespace

template <typename Time>
Movements count_movements(const Study<Time>& study, const Time* zero, const MakeColumns& make) {
  const auto add = [zero](const Stays<Time>& stays, CellGrid<Counts>& cells) {
    const Time* zeros = zero + stays.row;
    CellGrid<Counts>::Finder find(cells);
    for (const std::size_t i : stays) {
      const std::uint64_t line = stays.line[i];
      const auto event = static_cast<std::uint32_t>(stays.event[i]);
      const std::uint64_t entry = place_of(stays.first[i] - zeros[i]);
      const std::uint64_t exit = place_of(stays.until[i] - zeros[i]);
      ++find(line, entry).entered;
      find(line, exit) += {0, 1, event};
    }
    return true;
  };
  const auto tally = scan<Counts>(study, std::size_t{1} << 21, add);
  Movements result;
  result.notes = tally.reader.notes;
  if (tally.failed()) return result;
  const std::size_t size = tally.cells.size();
  const MovementColumns columns = make(size);
  result.lines.row.reserve(study.strata.empty() ? 0 : size);
  result.lines.entry_age.reserve(study.by_entry_age ? size : 0);
  std::size_t i = 0;
  const auto append = [&](CellKey key, const Counts& counts) {
    tally.reader.describe(key.line, result.lines);
    columns.time[i] = time_at<Time>(key.place);
    columns.entered[i] = counts.entered;
    columns.censored[i] = counts.left - counts.events;
    columns.events[i++] = counts.events;
  };
  if constexpr (std::is_integral_v<Time>) {
    tally.cells.for_each_in_order(append);
  } else {
    tally.cells.for_each(append);
  }
  return result;
}

template Movements count_movements(const Study<int>&, const int*, const MakeColumns&);
template Movements count_movements(const Study<double>&, const double*, const MakeColumns&);

std::size_t count_exit_times(const SortedMovements& movements, double start) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < movements.size; ++i) count += is_exit_time(movements, i, start);
  return count;
}

std::vector<int> estimate_curves(const SortedMovements& movements, const CurveTerms& terms,
                                 const Curves& curves) {
  std::vector<int> gaps;
  Estimate estimate;
  double present = 0;
  bool broken = false;
  for (std::size_t i = 0, out = 0; i < movements.size; ++i) {
    const double events = movements.events[i], leaving = events + movements.censored[i];
    const bool last = i + 1 == movements.size || movements.curve[i + 1] != movements.curve[i];
    // A record so short that its two ends are tied is still at risk when it leaves.
    const double at_risk =
        std::max(terms.entrants_at_risk ? present + movements.entered[i] : present, leaving);
    present += movements.entered[i] - leaving;
    if (is_exit_time(movements, i, terms.start)) {
      if (events > 0) estimate.add(events, at_risk, terms);
      curves.row[out] = static_cast<int>(i + 1);
      curves.time[out] = movements.time[i];
      curves.at_risk[out] = at_risk;
      curves.events[out] = events;
      curves.censored[out] = movements.censored[i];
      curves.survival[out] = estimate.survival;
      curves.se[out] = estimate.se;
      curves.lower[out] = estimate.lower;
      curves.upper[out] = estimate.upper;
      curves.hazard[out] = estimate.hazard;
      curves.hazard_se[out++] = estimate.hazard_se;
      if (!broken && !last && (present == 0 || estimate.survival == 0)) {
        broken = true;
        gaps.push_back(static_cast<int>(i + 1));
      }
    }
    if (last) {
      estimate = {};
      broken = false;
    }
  }
  return gaps;
}

}  // namespace lexigrad
