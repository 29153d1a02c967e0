#include "kaplan_meier.h"

#include <algorithm>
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

// Adds the curve in the rows from begin to just before end.
void estimate_curve(const SortedMovements& movements, std::size_t begin, std::size_t end,
                    bool entrants_at_risk, double start, Curves& curves) {
  double present = 0, survival = 1, greenwood = 0, hazard = 0, hazard_variance = 0;
  bool broken = false;
  for (std::size_t i = begin; i < end; ++i) {
    const double events = movements.events[i], leaving = events + movements.censored[i];
    // A record so short that its two ends are tied is still at risk when it leaves.
    const double at_risk =
        std::max(entrants_at_risk ? present + movements.entered[i] : present, leaving);
    present += movements.entered[i] - leaving;
    if (leaving == 0 || movements.time[i] <= start) continue;
    survival *= (at_risk - events) / at_risk;
    greenwood += events / (at_risk * (at_risk - events));
    hazard += events / at_risk;
    hazard_variance += events / (at_risk * at_risk);
    curves.row.push_back(static_cast<int>(i + 1));
    curves.at_risk.push_back(at_risk);
    curves.survival.push_back(survival);
    curves.greenwood.push_back(greenwood);
    curves.hazard.push_back(hazard);
    curves.hazard_variance.push_back(hazard_variance);
    if (!broken && i + 1 < end && (present == 0 || survival == 0)) {
      broken = true;
      curves.gaps.push_back(static_cast<int>(i + 1));
    }
  }
}

}  // namespace

template <typename Time>
Movements count_movements(const Study<Time>& study, const Time* zero) {
  const auto add = [zero](const Stays<Time>& stays, CellMap<Counts>& cells) {
    const std::size_t size = stays.size;
    Column<std::uint64_t> entry_places, exit_places;
    Column<std::uint32_t> entries, exits;
    for (std::size_t i = 0; i < size; ++i) {
      entry_places[i] = place_of(stays.first[i] - zero[stays.row[i]]);
      exit_places[i] = place_of(stays.end[i] - zero[stays.row[i]]);
    }
    cells.find(stays.line.data(), entry_places.data(), size, entries.data());
    cells.find(stays.line.data(), exit_places.data(), size, exits.data());
    for (std::size_t i = 0; i < size; ++i) {
      Counts &entry = cells.at(entries[i]), &exit = cells.at(exits[i]);
      ++entry.entered;
      ++exit.left;
      exit.events += stays.event[i];
    }
    return true;
  };
  const auto tally = scan<Counts>(study, std::size_t{1} << 21, add);
  Movements result;
  result.notes = tally.reader.notes;
  if (tally.failed()) return result;
  for (auto* column : {&result.time, &result.entered, &result.censored, &result.events}) {
    column->reserve(tally.cells.size());
  }
  for (const auto& cell : tally.cells.cells()) {
    tally.reader.describe(cell.key.line, result.lines);
    result.time.push_back(time_at<Time>(cell.key.place));
    result.entered.push_back(cell.value.entered);
    result.censored.push_back(cell.value.left - cell.value.events);
    result.events.push_back(cell.value.events);
  }
  return result;
}

template Movements count_movements(const Study<int>&, const int*);
template Movements count_movements(const Study<double>&, const double*);

Curves estimate_curves(const SortedMovements& movements, bool entrants_at_risk, double start) {
  Curves curves;
  for (auto* column : {&curves.at_risk, &curves.survival, &curves.greenwood, &curves.hazard,
                       &curves.hazard_variance}) {
    column->reserve(movements.size);
  }
  for (std::size_t begin = 0, end = 0; begin < movements.size; begin = end) {
    while (end < movements.size && movements.curve[end] == movements.curve[begin]) ++end;
    estimate_curve(movements, begin, end, entrants_at_risk, start, curves);
  }
  return curves;
}

}  // namespace lexigrad
