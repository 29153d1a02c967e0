#ifndef LEXIGRAD_CORE_SCAN_H
#define LEXIGRAD_CORE_SCAN_H

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <exception>
#include <limits>

#include "cell_map.h"
#include "chronology.h"
#include "study.h"

namespace lexigrad {

// The part of a record that is inside the window: on dates the days from first to just before end,
// on numbers the interval (first, end].
template <typename Time>
struct Stay {
  std::uint64_t line;  // The code of its strata in the high half, its age at entry in the low.
  std::uint32_t row;
  Time first, end;
  bool event;
};

// Turns records into stays, a block at a time. Each thread has its own, with its own codes.
template <typename Time>
class Reader {
 public:
  static constexpr std::size_t kBlock = 512;
  using Block = std::array<Stay<Time>, kBlock>;

  explicit Reader(const Study<Time>& study)
      : study_(&study), ages_(make_ruler<Time>(Step::year, study.months_early)) {
    notes.status_seen.resize(study.is_event.size());
  }

  // Reads the block that starts at a row, and returns the number of stays.
  std::size_t read(std::size_t row, Block& stays) {
    const std::size_t count = clip(row, std::min(row + kBlock, study_->size), stays.data());
    for (const Labels& labels : study_->strata) {
      for (std::size_t i = 0; i < count; ++i) {
        stays[i].line = refine(stays[i].line, labels, stays[i].row);
      }
    }
    if (study_->by_entry_age) add_entry_ages(stays.data(), count);
    return count;
  }

  // This reader's name for another's line.
  std::uint64_t adopt(const Reader& other, std::uint64_t line) {
    std::uint64_t own = 0;
    for (const Labels& labels : study_->strata) own = refine(own, labels, other.row_of(line));
    return own | static_cast<std::uint32_t>(line);
  }

  void describe(std::uint64_t line, Lines& lines) const {
    lines.row.push_back(static_cast<int>(row_of(line)) + 1);
    lines.entry_age.push_back(static_cast<int>(static_cast<std::uint32_t>(line)));
  }

  StudyNotes notes;

 private:
  struct Stratum {
    std::uint32_t code, row;
  };

  std::uint32_t row_of(std::uint64_t line) const {
    return line >> 32 == 0 ? 0 : strata_.cells()[(line >> 32) - 1].value.row;
  }

  std::uint64_t refine(std::uint64_t line, const Labels& labels, std::uint32_t row) {
    const auto* bytes = static_cast<const unsigned char*>(labels.values);
    std::uint64_t label = 0;
    if (labels.wide) {
      std::memcpy(&label, bytes + std::size_t{8} * row, 8);
    } else {
      label = static_cast<const std::uint32_t*>(labels.values)[row];
    }
    Stratum& stratum = strata_[{line, label}];
    if (stratum.code == 0) stratum = {static_cast<std::uint32_t>(strata_.size()), row};
    return std::uint64_t{stratum.code} << 32;
  }

  void add_entry_ages(Stay<Time>* stays, std::size_t count) const {
    const Ruler ages = ages_;
    for (std::size_t i = 0; i < count; ++i) {
      const Anchor birth = ages.anchor(to_ticks(study_->birth[stays[i].row]));
      const Tick origin = to_ticks(study_->origin[stays[i].row]) + kSlack<Time>;
      stays[i].line |= static_cast<std::uint32_t>(ages.locate(birth, origin).number);
    }
  }

  // Whether a record is open, or inside the window, cannot be predicted: neither is branched on.
  [[gnu::noinline]] std::size_t clip(std::size_t begin, std::size_t end, Stay<Time>* stays) {
    constexpr bool dated = std::is_integral_v<Time>;
    const Study<Time>& study = *study_;
    const Time *entries = study.entry, *exits = study.exit;
    const Time *births = study.birth, *origins = study.origin;
    const int* statuses = study.status;
    const std::uint8_t* is_event = study.is_event.data();
    std::uint8_t* seen = notes.status_seen.data();
    const std::size_t levels = study.is_event.size();
    const Time from = study.from, to = study.to, earliest = study.earliest, latest = study.latest;
    const Time shift = dated && !study.exit_day_at_risk ? 1 : 0;
    bool unsound = false, any_open = false;
    std::size_t count = 0;
    for (std::size_t row = begin; row < end; ++row) {
      const auto code = static_cast<std::size_t>(static_cast<unsigned>(statuses[row]));
      const std::size_t status = code < levels ? code : 0;
      const bool counts = is_event[status] != 0;
      seen[status] = 1;
      const bool open = is_unknown(exits[row]);
      const Time exit = or_never(exits[row]);
      any_open |= open;
      if (births[row] < earliest || (open & counts) ||
          check_chronology(entries[row], exit, births[row], origins[row], true) != Impossible::no) {
        unsound = true;
        continue;
      }
      const Time first = std::max(entries[row], from), last = std::min<Time>(exit - shift, to);
      if (last > latest) {
        unsound = true;
        continue;
      }
      stays[count] = {0, static_cast<std::uint32_t>(row), first, dated ? last + 1 : last,
                      static_cast<bool>(counts & (exit - shift <= to))};
      count += static_cast<std::size_t>(dated ? first <= last : first < last);
      if (shift != 0 && first == exit && exit <= to) {
        ++notes.emptied_records;
        notes.emptied_events += counts;
      }
    }
    notes.unsound |= unsound || (any_open && !study.closed);
    return count;
  }

  static Time or_never(Time exit) {
    if constexpr (std::is_integral_v<Time>) {
      return exit - static_cast<unsigned>(is_unknown(exit));  // Wraps to the largest int.
    } else {
      return is_unknown(exit) ? std::numeric_limits<Time>::max() : exit;
    }
  }

  const Study<Time>* study_;
  Ruler ages_;
  CellMap<Stratum> strata_;
};

// Aligned so that no two threads write to one cache line.
template <typename Time, typename Value>
struct alignas(128) Tally {
  Reader<Time> reader;
  CellMap<Value> cells;

  bool failed() const { return reader.notes.unsound || reader.notes.too_many_cells; }

  void absorb(const Tally& other) {
    StudyNotes& notes = reader.notes;
    const StudyNotes& more = other.reader.notes;
    for (std::size_t i = 0; i < more.status_seen.size(); ++i) {
      notes.status_seen[i] |= more.status_seen[i];
    }
    notes.emptied_records += more.emptied_records;
    notes.emptied_events += more.emptied_events;
    notes.unsound |= more.unsound;
    notes.too_many_cells |= more.too_many_cells;
    if (failed()) return;
    for (const auto& cell : other.cells.cells()) {
      cells[{reader.adopt(other.reader, cell.key.line), cell.key.place}] += cell.value;
    }
  }
};

// Calls add(stays, count, cells) on every block of stays; add returns false when it has too many
// cells. Values must add up exactly, since blocks go to whichever thread is free. Interrupts are
// heard between rounds of `round_rows` records.
template <typename Value, typename Time, typename Add>
Tally<Time, Value> scan(const Study<Time>& study, std::size_t round_rows, const Add& add) {
  constexpr std::size_t block = Reader<Time>::kBlock, share = 8 * block;
  const int threads = static_cast<int>(
      std::clamp<std::size_t>(study.size / share, 1, static_cast<std::size_t>(study.threads)));
  std::vector<Tally<Time, Value>> tallies(threads, {Reader<Time>(study), {}});
  std::vector<std::exception_ptr> errors(threads);
  std::atomic<bool> stop{false};
  for (std::size_t begin = 0; begin < study.size && !stop; begin += round_rows) {
    if (begin > 0) study.poll();
    const std::size_t end = std::min(begin + round_rows, study.size);
    std::atomic<std::size_t> next{begin};
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(static, 1)
#endif
    for (int thread = 0; thread < threads; ++thread) {
      Tally<Time, Value>& tally = tallies[thread];
      typename Reader<Time>::Block stays;
      try {
        for (std::size_t first = 0; !stop && (first = next.fetch_add(share)) < end;) {
          for (std::size_t row = first; row < std::min(first + share, end); row += block) {
            const std::size_t count = tally.reader.read(row, stays);
            if (!add(stays.data(), count, tally.cells)) tally.reader.notes.too_many_cells = true;
          }
          if (tally.failed()) stop = true;
        }
      } catch (...) {
        errors[thread] = std::current_exception();
        stop = true;
      }
    }
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
  for (int thread = 1; thread < threads; ++thread) tallies[0].absorb(tallies[thread]);
  return std::move(tallies[0]);
}

}  // namespace lexigrad

#endif
