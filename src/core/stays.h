#ifndef LEXIGRAD_CORE_STAYS_H
#define LEXIGRAD_CORE_STAYS_H

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>

#include "cell_map.h"
#include "study.h"

namespace lexigrad {

// Records go through short loops a block at a time, each loop doing one thing to whole columns.
// The processor then overlaps many records, which one long loop would not let it do.
constexpr std::size_t kBlock = 256;

template <typename Value>
using Column = std::array<Value, kBlock>;

// The parts of records that are inside the window: on dates the days from first to just before
// end, on numbers the interval (first, end].
template <typename Time>
struct Stays {
  std::size_t size;
  Column<std::uint64_t> line;  // The code of the strata in the high half, entry age in the low.
  Column<std::uint32_t> row, event;
  Column<Time> first, end;
};

// Gathers the stays' origins, and says whether RegularYear can place all their days.
inline bool gather_regular(const int* origins, const Stays<int>& stays, Column<int>& gathered) {
  int earliest = RegularYear::kFirst, latest = RegularYear::kLast;
  for (std::size_t i = 0, size = stays.size; i < size; ++i) {
    gathered[i] = origins[stays.row[i]];
    earliest = std::min(earliest, gathered[i]);
    latest = std::max(latest, stays.end[i]);
  }
  return earliest == RegularYear::kFirst && latest == RegularYear::kLast;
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
    const std::size_t count = std::min(kBlock, study_->size - row);
    Clipped clipped;
    read_statuses(row, count, clipped.event);
    clip(row, count, clipped);
    std::fill(clipped.at_risk.begin() + count, clipped.at_risk.end(), 0);
    select(row, count, clipped, stays);
    stays.line.fill(0);
    for (const Labels& labels : study_->strata) {
      refine(labels, stays.row.data(), stays.size, stays.line.data());
    }
    if (study_->by_entry_age) add_entry_ages(stays);
  }

  // This reader's name for another's line.
  std::uint64_t adopt(const Reader& other, std::uint64_t line) {
    const std::uint32_t row = other.row_of(line);
    std::uint64_t own = 0;
    for (const Labels& labels : study_->strata) refine(labels, &row, 1, &own);
    return own | static_cast<std::uint32_t>(line);
  }

  void describe(std::uint64_t line, Lines& lines) const {
    lines.row.push_back(static_cast<int>(row_of(line)) + 1);
    lines.entry_age.push_back(static_cast<int>(static_cast<std::uint32_t>(line)));
  }

  StudyNotes notes;

 private:
  static constexpr bool kDated = std::is_integral_v<Time>;

  struct Clipped {
    Column<Time> first, last;
    Column<int> event, at_risk;
  };

  void read_statuses(std::size_t row, std::size_t count, Column<int>& event) {
    const int* statuses = study_->status + row;
    const std::uint8_t* is_event = study_->is_event.data();
    std::uint8_t* seen = notes.status_seen.data();
    const std::size_t levels = study_->is_event.size();
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t code = static_cast<unsigned>(statuses[i]);
      const std::size_t status = code < levels ? code : 0;
      event[i] = is_event[status];
      if (seen[status] == 0) seen[status] = 1;
    }
  }

  // Free of branches, so that it is done several records at a time.
  [[gnu::noinline]] void clip(std::size_t row, std::size_t count, Clipped& clipped) {
    constexpr Time never = std::numeric_limits<Time>::max();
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
      const int event = clipped.event[i];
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
      const int lost = shift & (first == exit) & (exit <= to);
      emptied += lost;
      emptied_events += lost & event;
      clipped.first[i] = first;
      clipped.last[i] = last;
      clipped.event[i] = event & (exit - shift <= to);
      clipped.at_risk[i] = kDated ? first <= last : first < last;
    }
    notes.unsound |= sound == 0;
    notes.emptied_records += emptied;
    notes.emptied_events += emptied_events;
  }

  // Whether a record is in the window cannot be predicted, so it is a bit and not a branch.
  void select(std::size_t row, std::size_t count, const Clipped& clipped,
              Stays<Time>& stays) const {
    std::size_t size = 0;
    for (std::size_t base = 0; base < count && !notes.unsound; base += 64) {
      std::uint64_t bits = 0;
      for (std::size_t i = 0; i < 64; i += 4) {
        const int* four = &clipped.at_risk[base + i];
        bits |= static_cast<std::uint64_t>(four[0] + 2 * four[1] + 4 * (four[2] + 2 * four[3]))
                << i;
      }
      for (; bits != 0; bits &= bits - 1, ++size) {
        const std::size_t i = base + __builtin_ctzll(bits);
        stays.row[size] = static_cast<std::uint32_t>(row + i);
        stays.event[size] = clipped.event[i];
        stays.first[size] = clipped.first[i];
        stays.end[size] = clipped.last[i] + (kDated ? 1 : 0);
      }
    }
    stays.size = size;
  }

  std::uint32_t row_of(std::uint64_t line) const {
    return study_->strata.empty() ? 0 : strata_.cells()[(line >> 32) - 1].value;
  }

  // Splits lines by one more column of strata.
  void refine(const Labels& labels, const std::uint32_t* rows, std::size_t count,
              std::uint64_t* lines) {
    Column<std::uint64_t> values;
    Column<std::uint32_t> codes;
    const auto* bytes = static_cast<const unsigned char*>(labels.values);
    const auto* narrow = static_cast<const std::uint32_t*>(labels.values);
    if (labels.wide) {
      for (std::size_t i = 0; i < count; ++i) {
        std::memcpy(&values[i], bytes + std::size_t{8} * rows[i], 8);
      }
    } else {
      for (std::size_t i = 0; i < count; ++i) values[i] = narrow[rows[i]];
    }
    const std::size_t known = strata_.size();
    strata_.find(lines, values.data(), count, codes.data());
    for (std::size_t i = 0; i < count; ++i) {
      if (codes[i] >= known) strata_.at(codes[i]) = rows[i];
      lines[i] = (std::uint64_t{codes[i]} + 1) << 32;
    }
  }

  [[gnu::noinline]] void add_entry_ages(Stays<Time>& stays) const {
    const Ruler ages = ages_;
    const Time *births = study_->birth, *origins = study_->origin;
    const std::size_t size = stays.size;
    if constexpr (kDated) {
      Column<int> born, begun;
      if (ages.has_plain_years() && gather_regular(births, stays, born)) {
        for (std::size_t i = 0; i < size; ++i) begun[i] = origins[stays.row[i]];
#ifdef _OPENMP
#pragma omp simd
#endif
        for (std::size_t i = 0; i < size; ++i) {
          stays.line[i] |= RegularYear(born[i], begun[i]).number;
        }
        return;
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      const Anchor birth = ages.anchor(to_ticks(births[stays.row[i]]));
      const Tick origin = to_ticks(origins[stays.row[i]]) + kSlack<Time>;
      stays.line[i] |= static_cast<std::uint32_t>(ages.number(birth, origin));
    }
  }

  const Study<Time>* study_;
  Ruler ages_;
  CellMap<std::uint32_t> strata_;  // For each code, the row of a record that has it.
};

}  // namespace lexigrad

#endif
