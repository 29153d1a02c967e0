#ifndef LEXIGRAD_CORE_SCAN_H
#define LEXIGRAD_CORE_SCAN_H

#include <algorithm>
#include <atomic>

#include "cell_grid.h"
#include "parallel.h"
#include "stays.h"

namespace lexigrad {

// Aligned so that no two threads write to one cache line.
template <typename Time, typename Value>
struct alignas(128) Tally {
  Reader<Time> reader;
  CellGrid<Value> cells;

  bool failed() const { return reader.notes.unsound || reader.notes.too_many_cells; }

  void absorb(const Tally& other) {
    StudyNotes& notes = reader.notes;
    const StudyNotes& more = other.reader.notes;
    for (std::size_t i = 0; i < more.status_seen.size(); ++i) {
      notes.status_seen[i] |= more.status_seen[i];
    }
    notes.emptied_records += more.emptied_records;
    notes.emptied_events += more.emptied_events;
    notes.entrants += more.entrants;
    notes.entry_positions += more.entry_positions;
    notes.cut_events += more.cut_events;
    notes.cut_time += more.cut_time;
    notes.shortest_stay = std::min(notes.shortest_stay, more.shortest_stay);
    notes.unsound |= more.unsound;
    notes.too_many_cells |= more.too_many_cells;
    if (failed()) return;
    typename CellGrid<Value>::Finder find(cells);
    std::uint64_t theirs = ~std::uint64_t{0}, ours = 0;
    other.cells.for_each([&](CellKey key, const Value& value) {
      if (key.line != theirs) ours = reader.adopt(other.reader, key.line);
      theirs = key.line;
      find(ours, key.place) += value;
    });
  }
};

// Calls add(stays, cells) on every block of stays; add returns false when it has too many
// cells. Values must add up exactly, since blocks go to whichever thread is free. Interrupts are
// heard between rounds of `round_rows` records.
template <typename Value, typename Time, typename Add>
Tally<Time, Value> scan(const Study<Time>& study, std::size_t round_rows, const Add& add) {
  constexpr std::size_t share = 16 * kBlock;
  const int threads = static_cast<int>(
      std::clamp<std::size_t>(study.size / share, 1, static_cast<std::size_t>(study.threads)));
  std::vector<Tally<Time, Value>> tallies;
  tallies.reserve(threads);
  for (int thread = 0; thread < threads; ++thread) tallies.push_back({Reader<Time>(study), {}});
  std::atomic<bool> stop{false};
  for (std::size_t begin = 0; begin < study.size && !stop; begin += round_rows) {
    if (begin > 0) study.poll();
    const std::size_t end = std::min(begin + round_rows, study.size);
    std::atomic<std::size_t> next{begin};
    run_tasks(threads, threads, [&](int thread) {
      Tally<Time, Value>& tally = tallies[thread];
      Stays<Time> stays;
      for (std::size_t first = 0; !stop && (first = next.fetch_add(share)) < end;) {
        for (std::size_t row = first; row < std::min(first + share, end); row += kBlock) {
          tally.reader.read(row, stays);
          if (!add(stays, tally.cells)) tally.reader.notes.too_many_cells = true;
        }
        if (tally.failed()) stop = true;
      }
    });
  }
  for (int thread = 1; thread < threads; ++thread) tallies[0].absorb(tallies[thread]);
  return std::move(tallies[0]);
}

}  // namespace lexigrad

#endif
