#ifndef LEXIGRAD_CORE_STAYS_H
#define LEXIGRAD_CORE_STAYS_H

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <utility>

#include "cell_map.h"
#include "study.h"
#include "wide.h"

namespace lexigrad {

// Records go through short loops a block at a time, each loop doing one thing to whole columns.
// The processor then overlaps many records, which one long loop would not let it do.
constexpr std::size_t kBlock = 256;

template <typename Value>
using Column = std::array<Value, kBlock>;

// A block of records cut to the window: on dates the days from first to just before until, on
// numbers the interval (first, until]. Loops that do several records at a time run over all `count`
// of them, but the columns mean something only at the positions that iterating gives.
template <typename Time>
struct Stays {
  std::size_t row, count;  // The block's first row, and its length.
  Column<Time> first, until;
  Column<int> event, at_risk;
  Column<std::uint64_t> line;  // A code for the strata and the age at entry.
  Column<std::uint32_t> kept;  // The positions of those at risk.
  std::size_t size;

  const std::uint32_t* begin() const { return kept.data(); }
  const std::uint32_t* end() const { return kept.data() + size; }
};

// Whether RegularYear can place all the days at risk, from a column of origins for the block.
inline bool is_regular(const int* origins, const Stays<int>& stays) {
  const std::size_t count = stays.count;
  int outside = 0;
#ifdef _OPENMP
#pragma omp simd reduction(| : outside)
#endif
  for (std::size_t i = 0; i < count; ++i) {
    outside |= stays.at_risk[i] &
               ((origins[i] < RegularYear::kFirst) | (stays.until[i] > RegularYear::kLast));
  }
  return outside == 0;
}

// A day's year since an origin, and how much of it has passed `days_after` its start. Inside a
// vector loop, a named RegularYear would be kept in memory; here it is not.
[[gnu::always_inline]] inline void place_day(int origin, int day, unsigned days_after, int& number,
                                             int& time) {
  const RegularYear year(origin, day);
  number = static_cast<int>(year.number);
  time = static_cast<int>((year.days_before + days_after) * year.day_weight);
}

// Turns records into stays. Each thread has its own reader, with its own codes for strata.
template <typename Time>
class Reader {
 public:
  explicit Reader(const Study<Time>& study)
      : study_(&study), ages_(make_ruler<Time>(Step::year, study.months_early)) {
    notes.status_seen.resize(study.is_event.size());
  }

  // Reads the block that starts at a row.
  void read(std::size_t row, Stays<Time>& stays) {
    stays.row = row;
    stays.count = std::min(kBlock, study_->size - row);
    in_widest_vectors([&] {
      read_statuses(stays);
      clip(stays);
      select(stays);
      if (study_->complete_axis) {
        keep_complete_periods(*study_->complete_axis, stays);
        select(stays);
      }
      if constexpr (!kDated) note_shortest(stays);
      stays.line.fill(0);
      for (const Labels& labels : study_->strata) {
        labels.wide ? refine<std::uint64_t>(labels, stays) : refine<std::uint32_t>(labels, stays);
      }
      if (study_->by_entry_age) add_entry_ages(stays);
    });
    if (row + 2 * kBlock <= study_->size) prefetch(row + kBlock);
  }

  // This reader's name for another's line.
  std::uint64_t adopt(const Reader& other, std::uint64_t line) {
    const std::uint32_t row = other.row_of(line);
    std::uint64_t own = 0;
    for (const Labels& labels : study_->strata) {
      own = code_of(own,
                    labels.wide ? label<std::uint64_t>(labels.values, row)
                                : label<std::uint32_t>(labels.values, row),
                    row);
    }
    return study_->by_entry_age ? with_age(own, age_of(line)) : own;
  }

  void describe(std::uint64_t line, Lines& lines) const {
    if (!study_->strata.empty()) lines.row.push_back(static_cast<int>(row_of(line)) + 1);
    if (study_->by_entry_age) lines.entry_age.push_back(static_cast<int>(age_of(line)));
  }

  StudyNotes notes;

 private:
  static constexpr bool kDated = std::is_integral_v<Time>;

  // Up to this many, it is quicker to compare each record with every code than to look it up.
  static constexpr std::size_t kFewCodes = 8;

  // The strata's code goes between the bits of the age, so that usual lines are small numbers.
  static std::uint64_t with_age(std::uint64_t code, std::uint64_t age) {
    return (age >> 7) << 48 | code << 7 | (age & 127);
  }
  static std::uint64_t age_of(std::uint64_t line) { return (line >> 48) << 7 | (line & 127); }

  std::uint32_t row_of(std::uint64_t line) const {
    if (study_->strata.empty()) return 0;
    return strata_.cells()[(study_->by_entry_age ? line << 16 >> 23 : line) - 1].value;
  }

  // A block's columns are too short for the processor to see the next ones coming.
  [[gnu::always_inline]] void prefetch(std::size_t row) const {
    const auto fetch = [row](const void* column, std::size_t width) __attribute__((always_inline)) {
      const char* bytes = static_cast<const char*>(column) + row * width;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < kBlock * width; i += 64) __builtin_prefetch(bytes + i);
    };
    fetch(study_->status, sizeof(int));
    for (const Time* times : {study_->entry, study_->exit, study_->birth, study_->origin}) {
      fetch(times, sizeof(Time));
    }
    for (const Labels& labels : study_->strata) fetch(labels.values, labels.wide ? 8 : 4);
  }

  void read_statuses(Stays<Time>& stays) {
    const int* statuses = study_->status + stays.row;
    const std::uint8_t* is_event = study_->is_event.data();
    std::uint8_t* seen = notes.status_seen.data();
    const auto levels = static_cast<unsigned>(study_->is_event.size());
    const std::size_t count = stays.count;
    const auto status = [=](std::size_t i) {
      const auto code = static_cast<unsigned>(statuses[i]);
      return code < levels ? code : 0;
    };
    if (levels > 32) {
      for (std::size_t i = 0; i < count; ++i) {
        stays.event[i] = is_event[status(i)];
        seen[status(i)] = 1;
      }
      return;
    }
    unsigned event_bits = 0, seen_bits = 0;
    for (unsigned level = 0; level < levels; ++level) {
      event_bits |= unsigned{is_event[level]} << level;
    }
#ifdef _OPENMP
#pragma omp simd reduction(| : seen_bits)
#endif
    for (std::size_t i = 0; i < count; ++i) {
      stays.event[i] = event_bits >> status(i) & 1;
      seen_bits |= 1U << status(i);
    }
    for (unsigned level = 0; level < levels; ++level) seen[level] |= seen_bits >> level & 1;
  }

  // Free of branches, so that it is done several records at a time.
  void clip(Stays<Time>& stays) {
    const std::size_t row = stays.row, count = stays.count;
    constexpr Time never = std::numeric_limits<Time>::max(), rounding = kRounding<Time>;
    const Study<Time>& study = *study_;
    const Time *entries = study.entry + row, *exits = study.exit + row;
    const Time *births = study.birth + row, *origins = study.origin + row;
    const Time from = study.from, to = study.to, earliest = study.earliest, latest = study.latest;
    const int must_exit = !study.closed, shift = kDated && !study.exit_day_at_risk;
    int sound = 1, emptied = 0, emptied_events = 0;
#ifdef _OPENMP
#pragma omp simd reduction(& : sound) reduction(+ : emptied, emptied_events)
#endif
    for (std::size_t i = 0; i < count; ++i) {
      const Time entry = entries[i], birth = births[i], origin = origins[i], given = exits[i];
      const int event = stays.event[i];
      const int open = kDated ? given == std::numeric_limits<Time>::min() : !(given <= never);
      Time exit = given;
      if constexpr (kDated) {
        exit ^= -open;  // The smallest int, which marks no exit, becomes the largest.
      } else if (open) {
        exit = never;
      }
      const Time first = std::max(entry, from), last = std::min<Time>(exit - shift, to);
      sound &= (earliest <= birth) & (birth <= origin) & (origin <= entry) & (last <= latest) &
               (kDated ? entry <= exit : entry < exit) & ~(open & (event | must_exit));
      const int instant = kDated ? shift & (entry == exit) & (from <= exit)
                                 : (exit <= entry + rounding) & (first <= exit + rounding);
      const int lost = instant & (exit <= to + rounding);
      emptied += lost;
      emptied_events += lost & event;
      stays.first[i] = first;
      stays.until[i] = last + (kDated ? 1 : 0);
      stays.event[i] = event & (exit - shift <= to + rounding);
      stays.at_risk[i] = kDated ? first <= last : first + rounding < last;
    }
    notes.unsound |= sound == 0;
    notes.emptied_records += emptied;
    notes.emptied_events += emptied_events;
  }

  // Whether a record is in the window cannot be predicted, so it is a sum and not a branch.
  void select(Stays<Time>& stays) const {
    std::size_t size = 0;
    const auto count = static_cast<std::uint32_t>(notes.unsound ? 0 : stays.count);
#pragma GCC unroll 4
    for (std::uint32_t i = 0; i < count; ++i) {
      stays.kept[size] = i;
      size += stays.at_risk[i];
    }
    stays.size = size;
  }

  // Only a period's own bounds decide, so that an early exit does not save it.
  [[gnu::noinline]] void keep_complete_periods(Axis axis, Stays<Time>& stays) {
    const Study<Time>& study = *study_;
    const Ruler ruler = make_ruler(study, axis, study.complete_step);
    const Time* origins = origins_of(study, axis);
    constexpr Tick slack = kSlack<Time>;
    const Tick opens = to_ticks(std::clamp(study.from, study.earliest, study.latest)) - slack;
    const Tick closes =
        to_ticks(std::clamp(study.to, study.earliest, study.latest)) + (kDated ? 1 : slack);
    const auto time_of = [](Tick tick) {
      return static_cast<Time>(static_cast<double>(tick) / (kDated ? 1 : kTicksPerYear));
    };
    const auto leave_out = [&](const Period& period, Tick ticks) {
      notes.cut_time += ticks * kPositionsPerYear / (period.end - period.start);
    };
    for (const std::size_t i : stays) {
      const Anchor anchor = ruler.anchor(origin_at(origins, stays.row + i));
      Tick first = to_ticks(stays.first[i]), end = to_ticks(stays.until[i]);
      const Period head = ruler.locate(anchor, first + slack);
      const Period tail = ruler.locate(anchor, std::max(end - 1 - slack, first + slack));
      const bool late = head.start<opens, early = tail.end> closes;
      if (!late && !early) continue;
      const bool emptied = head.number + late > tail.number - early;
      if (late) {
        leave_out(head, std::min(end, head.end) - first);
        first = std::min(end, head.end);
        stays.first[i] = time_of(first);
      }
      if (early) {
        leave_out(tail, end - std::max(first, tail.start));
        stays.until[i] = time_of(tail.start);
      }
      if (early || emptied) notes.cut_events += std::exchange(stays.event[i], 0);
      stays.at_risk[i] = !emptied;
    }
  }

  void note_shortest(const Stays<Time>& stays) {
    double shortest = notes.shortest_stay;
    for (const std::size_t i : stays) {
      shortest = std::min<double>(shortest, stays.until[i] - stays.first[i]);
    }
    notes.shortest_stay = shortest;
  }

  template <typename Bits>
  static Bits label(const void* values, std::size_t row) {
    Bits bits = 0;
    std::memcpy(&bits, static_cast<const unsigned char*>(values) + sizeof bits * row, sizeof bits);
    return bits;
  }

  // The code, from 1, of those on a line who have one more label.
  std::uint64_t code_of(std::uint64_t line, std::uint64_t label, std::size_t row) {
    const std::size_t known = strata_.size();
    const std::uint32_t index = strata_.find({line, label});
    if (index >= known) strata_.at(index) = static_cast<std::uint32_t>(row);
    return std::uint64_t{index} + 1;
  }

  // Splits lines by one more column of strata.
  template <typename Bits>
  void refine(const Labels& labels, Stays<Time>& stays) {
    if (&labels == study_->strata.data() && match_few<Bits>(labels.values, stays)) return;
    for (const std::size_t i : stays) {
      const std::size_t row = stays.row + i;
      stays.line[i] = code_of(stays.line[i], label<Bits>(labels.values, row), row);
    }
  }

  // The same for the first column, unless it has many labels or a new one.
  template <typename Bits>
  bool match_few(const void* values, Stays<Time>& stays) const {
    if (strata_.size() > kFewCodes) return false;
    const std::size_t row = stays.row, count = stays.count;
    Column<Bits> codes{};
    for (std::size_t index = 0; index < strata_.size(); ++index) {
      const CellKey key = strata_.cells()[index].key;
      if (key.line != 0) continue;
      const auto known = static_cast<Bits>(key.place), code = static_cast<Bits>(index + 1);
#ifdef _OPENMP
#pragma omp simd
#endif
      for (std::size_t i = 0; i < count; ++i) {
        codes[i] |= label<Bits>(values, row + i) == known ? code : 0;
      }
    }
    int missed = 0;
#ifdef _OPENMP
#pragma omp simd reduction(| : missed)
#endif
    for (std::size_t i = 0; i < count; ++i) {
      stays.line[i] = codes[i];
      missed |= stays.at_risk[i] & (codes[i] == 0);
    }
    if (missed != 0) stays.line.fill(0);
    return missed == 0;
  }

  void add_entry_ages(Stays<Time>& stays) {
    const Time *births = study_->birth + stays.row, *origins = study_->origin + stays.row;
    notes.entrants += static_cast<std::int64_t>(stays.size);
    if constexpr (kDated) {
      if (ages_.has_plain_years() && is_regular(births, stays)) {
        const std::size_t count = stays.count;
        Column<int> ages, passed;
        int positions = 0;
#ifdef _OPENMP
#pragma omp simd reduction(+ : positions)
#endif
        for (std::size_t i = 0; i < count; ++i) {
          place_day(births[i], origins[i], 0, ages[i], passed[i]);
          stays.line[i] = with_age(stays.line[i], static_cast<unsigned>(ages[i]));
          positions += passed[i] & -stays.at_risk[i];
        }
        notes.entry_positions += positions;
        return;
      }
    }
    const Ruler ages = ages_;
    for (const std::size_t i : stays) {
      const Tick origin = to_ticks(origins[i]) + kSlack<Time>;
      const Period year = ages.locate(ages.anchor(to_ticks(births[i])), origin);
      const Tick passed = (origin - year.start) * ages.tick_weight(year);
      stays.line[i] = with_age(stays.line[i], year.number);
      notes.entry_positions += kDated ? passed : passed * kPositionsPerYear / kTicksPerYear;
    }
  }

  const Study<Time>* study_;
  Ruler ages_;
  CellMap<std::uint32_t> strata_;  // For each code, the row of a record that has it.
};

}  // namespace lexigrad

#endif
