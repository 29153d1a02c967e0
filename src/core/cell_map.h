#ifndef LEXIGRAD_CORE_CELL_MAP_H
#define LEXIGRAD_CORE_CELL_MAP_H

#include <cstddef>
#include <cstdint>
#include <vector>

namespace lexigrad {

struct CellKey {
  std::uint64_t line, place;
};

// A hash map that keeps its cells side by side, in order of arrival. Its memory follows the cells
// that occur, where a grid's would follow the most distant outlier.
template <typename Value>
class CellMap {
 public:
  struct Cell {
    CellKey key;
    Value value;
  };

  // A new cell starts at zero. The reference holds until the next call.
  Value& operator[](CellKey key) {
    for (std::size_t slot = home(key); slots_[slot] != 0; slot = next(slot)) {
      Cell& cell = cells_[slots_[slot] - 1];
      if (cell.key.place == key.place && cell.key.line == key.line) return cell.value;
    }
    return insert(key);
  }

  std::size_t size() const { return cells_.size(); }
  const std::vector<Cell>& cells() const { return cells_; }

  // The map must not be used afterwards.
  std::vector<Cell> release() {
    slots_ = std::vector<std::uint32_t>();
    return std::move(cells_);
  }

 private:
  static constexpr unsigned kFirstBits = 12;

  std::size_t home(CellKey key) const {
    return (key.line * 0xD1B54A32D192ED03U + key.place * 0x9E3779B97F4A7C15U) >> shift_;
  }
  std::size_t next(std::size_t slot) const { return (slot + 1) & (slots_.size() - 1); }

  void enrol(std::size_t index) {
    std::size_t slot = home(cells_[index].key);
    while (slots_[slot] != 0) slot = next(slot);
    slots_[slot] = static_cast<std::uint32_t>(index + 1);
  }

  [[gnu::noinline]] Value& insert(CellKey key) {
    // Slots are small and a collision costs a mispredicted branch, so most are left empty.
    if (4 * cells_.size() >= slots_.size()) {
      slots_.assign(2 * slots_.size(), 0);
      --shift_;
      for (std::size_t index = 0; index < cells_.size(); ++index) enrol(index);
    }
    cells_.push_back({key, Value{}});
    enrol(cells_.size() - 1);
    return cells_.back().value;
  }

  std::vector<Cell> cells_;
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(std::size_t{1} << kFirstBits);
  unsigned shift_ = 64 - kFirstBits;
};

}  // namespace lexigrad

#endif
