#include "exposure.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <tuple>

#include "scale.h"
#include "scan.h"

namespace lexigrad {
namespace {

__extension__ using Wide = __int128;

// What a record weighs where 64 bits would not do: 1, and its amount in fixed point.
struct Weighted {
  Wide count, amount;

  Weighted& operator+=(const Weighted& other) {
    count += other.count;
    amount += other.amount;
    return *this;
  }
  Weighted operator*(Tick factor) const { return {count * factor, amount * factor}; }
};

Wide count_of(Tick sum) { return sum; }
Wide count_of(const Weighted& sum) { return sum.count; }
Wide amount_of(Tick /*sum*/) { return 0; }
Wide amount_of(const Weighted& sum) { return sum.amount; }

// A cell's sums, with time in units of the ruler. Along one axis they are a difference array: a
// record is in `present` from its first cell to just before its last, and `time` corrects the ends.
template <typename Sum>
struct Totals {
  Sum present, time, events, carried;

  Totals& operator+=(const Totals& other) {
    present += other.present;
    time += other.time;
    events += other.events;
    carried += other.carried;
    return *this;
  }
};

// Stands in for a grid of cells, to count them in 16 MB. Two cells may share a bit, so the count is
// never too high, and at five million it is 2% low.
template <typename Value>
class CellCounter {
 public:
  struct Finder {
    explicit Finder(CellCounter& counter) : counter(counter) {}

    Value& operator()(std::uint64_t line, std::uint64_t place) {
      std::uint64_t hash = line * 0xD1B54A32D192ED03U + place;
      for (int round = 0; round < 2; ++round) hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15U;
      auto seen = counter.seen_[hash >> (64 - kBits)];
      counter.count_ += !seen;
      seen = true;
      return unused;
    }

    CellCounter& counter;
    Value unused{};
  };

  std::size_t hashed() const { return count_; }

 private:
  static constexpr unsigned kBits = 27;
  std::vector<bool> seen_ = std::vector<bool>(std::size_t{1} << kBits);
  std::size_t count_ = 0;
};

template <typename Time, typename Sum>
class Exposer {
 public:
  using Cells = CellGrid<Totals<Sum>>;

  Exposer(const Study<Time>& study, const ExposureTerms& terms, double amount_scale)
      : study_(study), terms_(terms), amount_scale_(amount_scale) {
    for (const Axis axis : terms.axes) scales_.emplace_back(study, axis, terms.step);
  }

  Exposure run() const {
    // Nearly every study ends within a small share of the limit. The others are counted before
    // their cells are stored.
    auto tally = tally_cells(terms_.max_cells / (std::is_same_v<Sum, Tick> ? 10 : 40));
    if (tally.reader.notes.too_many_cells && !tally.reader.notes.unsound) {
      tally.cells = {};
      const std::size_t least = scales_.size() == 1 ? count_along_axis() : count_across_axes();
      if (least <= terms_.max_cells) tally = tally_cells(terms_.max_cells);
    }
    Exposure result;
    result.notes = tally.reader.notes;
    result.axes.resize(scales_.size());
    if (tally.failed()) return result;
    std::vector<typename Cells::Cell> cells;
    cells.reserve(tally.cells.size());
    tally.cells.for_each_in_order([&](CellKey key, const Totals<Sum>& totals) {
      cells.push_back({key, totals});
    });
    tally.cells = {};
    std::size_t size = 0;
    unfold(cells, [&](CellKey, const Totals<Sum>&) { return ++size <= terms_.max_cells; });
    result.notes.too_many_cells = size > terms_.max_cells;
    if (result.notes.too_many_cells) return result;
    unfold(cells, [&](CellKey key, const Totals<Sum>& totals) {
      tally.reader.describe(key.line, result.lines);
      append(key.place, totals, result);
      return true;
    });
    return result;
  }

 private:
  Tally<Time, Totals<Sum>> tally_cells(std::size_t limit) const {
    const bool single = scales_.size() == 1;
    const auto add = [&](const Stays<Time>& stays, Cells& cells) {
      if (single) {
        mark(stays, cells);
      } else {
        for (const std::size_t i : stays) walk(stays, i, cells, limit);
      }
      return cells.hashed() <= limit;
    };
    return scan<Totals<Sum>>(study_, std::size_t{1} << (single ? 22 : 15), add);
  }

  // Calls use(stays) on each block until it returns false. One reader gives each line one code.
  template <typename Use>
  void read_in_order(const Use& use) const {
    Reader<Time> reader(study_);
    Stays<Time> stays;
    for (std::size_t row = 0; row < study_.size; row += kBlock) {
      if (row % (std::size_t{1} << 15) == 0) study_.poll();
      reader.read(row, stays);
      if (!use(stays)) return;
    }
  }

  // The cells of one running axis: on each line, the union of the periods of its stays.
  std::size_t count_along_axis() const {
    std::vector<std::tuple<std::uint64_t, int, int>> runs;
    Ends<Time> ends;
    read_in_order([&](const Stays<Time>& stays) {
      find_ends(scales_[0], stays, ends);
      for (const std::size_t i : stays)
        runs.emplace_back(stays.line[i], ends.first[i], ends.last[i]);
      return true;
    });
    std::sort(runs.begin(), runs.end());
    std::size_t count = 0;
    int next = 0;  // The line's first period that is not yet counted.
    for (std::size_t i = 0; i < runs.size(); ++i) {
      const auto [line, first, last] = runs[i];
      if (i == 0 || line != std::get<0>(runs[i - 1]) || first > next) next = first;
      count += std::max(last + 1 - next, 0);
      next = std::max(next, last + 1);
    }
    return count;
  }

  // No more than the cells of several running axes, counted until they pass the limit.
  std::size_t count_across_axes() const {
    CellCounter<Totals<Sum>> cells;
    read_in_order([&](const Stays<Time>& stays) {
      for (const std::size_t i : stays) walk(stays, i, cells, terms_.max_cells);
      return cells.hashed() <= terms_.max_cells;
    });
    return cells.hashed();
  }

  Sum weight(std::size_t row) const {
    if constexpr (std::is_same_v<Sum, Tick>) {
      return 1;
    } else {
      if (terms_.amount == nullptr) return {1, 0};
      return {1, static_cast<Wide>(terms_.amount[row] * amount_scale_)};
    }
  }

  // One running axis: a stay touches two cells, however long it lasts. Their places are the
  // numbers of their periods.
  [[gnu::noinline]] void mark(const Stays<Time>& stays, Cells& cells) const {
    const Tick unit = scales_[0].ruler.unit();
    Ends<Time> ends;
    find_ends(scales_[0], stays, ends);
    typename Cells::Finder find(cells);
    for (const std::size_t i : stays) {
      const Sum one = weight(stays.row + i);
      const Tick entry = ends.entry[i], exit = ends.exit[i], event = stays.event[i];
      const std::uint64_t line = stays.line[i];
      find(line, ends.first[i]) += {one, one * -entry, {}, {}};
      find(line, ends.last[i]) +=
          {one * -1, one * exit, one * event, one * (event * (unit - exit))};
    }
  }

  // Several running axes: a stay is followed from one bound to the next.
  template <typename Grid>
  void walk(const Stays<Time>& stays, std::size_t i, Grid& cells, std::size_t limit) const {
    const TickSpan span = span_of(stays, i);
    const Sum one = weight(stays.row + i);
    const Tick event = stays.event[i];
    const std::size_t axes = scales_.size();
    std::array<Anchor, 3> anchors{};
    std::array<Period, 3> periods{};
    for (std::size_t j = 0; j < axes; ++j) {
      anchors[j] = scales_[j].anchor(stays.row + i);
      periods[j] = scales_[j].ruler.locate(anchors[j], span.first + span.slack);
    }
    typename Grid::Finder find(cells);
    for (Tick now = span.first; cells.hashed() <= limit;) {
      Tick bound = periods[0].end;
      std::uint64_t place = 0;
      for (std::size_t j = 0; j < axes; ++j) {
        bound = std::min(bound, periods[j].end);
        place |= scales_[j].place(periods[j].number);
      }
      Totals<Sum>& cell = find(stays.line[i], place);
      const Tick tick_weight = scales_[0].ruler.tick_weight(periods[0]);
      const Tick until = std::min(bound, span.end);
      cell.time += one * ((until - now) * tick_weight);
      if (bound >= span.end - span.slack) {
        cell.events += one * event;
        cell.carried += one * (event * (periods[0].end - until) * tick_weight);
        return;
      }
      now = bound;
      for (std::size_t j = 0; j < axes; ++j) {
        Period& period = periods[j];
        if (period.end > now + span.slack) continue;
        const Tick end = scales_[j].ruler.start(anchors[j], period.number + 2);
        period = {period.number + 1, period.end, end};
      }
    }
  }

  // Sums the difference array, and calls visit(key, totals) on each cell until it returns false.
  template <typename Visit>
  void unfold(const std::vector<typename Cells::Cell>& cells, const Visit& visit) const {
    const Scale<Time>& scale = scales_[0];
    Sum present{};
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const CellKey key = cells[i].key;
      Totals<Sum> totals = cells[i].value;
      present += totals.present;
      const Totals<Sum> passing{{}, present * scale.ruler.unit(), {}, {}};
      totals += passing;
      if (!visit(key, totals)) return;
      if (count_of(present) == 0) continue;
      // Those present leave in a later cell of this line.
      for (CellKey next = key; ++next.place != cells[i + 1].key.place;) {
        if (!visit(next, passing)) return;
      }
    }
  }

  void append(std::uint64_t place, const Totals<Sum>& totals, Exposure& result) const {
    for (std::size_t j = 0; j < scales_.size(); ++j) {
      result.axes[j].push_back(scales_.size() == 1 ? static_cast<int>(place)
                                                   : scales_[j].number(place));
    }
    const auto unit = static_cast<double>(scales_[0].ruler.unit());
    const auto push = [&](Measures& measures, Wide events, Wide time, Wide carried, double scale) {
      measures.events.push_back(static_cast<double>(events) / scale);
      measures.central.push_back(static_cast<double>(time) / unit / scale);
      measures.initial.push_back(static_cast<double>(time + carried) / unit / scale);
    };
    push(result.counts, count_of(totals.events), count_of(totals.time), count_of(totals.carried),
         1);
    if (terms_.amount == nullptr) return;
    push(result.amounts, amount_of(totals.events), amount_of(totals.time),
         amount_of(totals.carried), amount_scale_);
  }

  const Study<Time>& study_;
  const ExposureTerms& terms_;
  double amount_scale_;
  std::vector<Scale<Time>> scales_;
};

// The power of two that makes amounts integers, as large as 128 bits allow; 0 if one is unsound.
double scale_amounts(const double* amounts, std::size_t size, Tick unit) {
  double largest = 0;
  for (std::size_t row = 0; row < size; ++row) {
    if (!std::isfinite(amounts[row]) || amounts[row] < 0) return 0;
    largest = std::max(largest, amounts[row]);
  }
  const int time_bits = std::ilogb(static_cast<double>(size + 1) * static_cast<double>(unit));
  return std::ldexp(1.0, 122 - time_bits - std::ilogb(std::max(largest, 1e-200)));
}

}  // namespace

template <typename Time>
Exposure measure_exposure(const Study<Time>& study, const ExposureTerms& terms) {
  if constexpr (std::is_integral_v<Time>) {
    if (terms.amount == nullptr) return Exposer<Time, Tick>(study, terms, 1).run();
  }
  const Tick unit = Scale<Time>(study, terms.axes[0], terms.step).ruler.unit();
  const double scale = terms.amount == nullptr ? 1 : scale_amounts(terms.amount, study.size, unit);
  if (scale > 0) return Exposer<Time, Weighted>(study, terms, scale).run();
  Exposure refusal;
  refusal.notes.unsound = true;
  return refusal;
}

template Exposure measure_exposure(const Study<int>&, const ExposureTerms&);
template Exposure measure_exposure(const Study<double>&, const ExposureTerms&);

}  // namespace lexigrad
