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

  // A new cell starts at zero. The reference holds until another is made.
  Value& operator[](CellKey key) { return at(find(key)); }

  // The index of a cell, which is made if it is new.
  std::uint32_t find(CellKey key) {
    for (std::size_t slot = hash(key) >> shift_;; slot = (slot + 1) & (slots_.size() - 1)) {
      const std::uint32_t index = slots_[slot];
      if (index == kEmpty) return insert(key);
      if (cells_[index].key.place == key.place && cells_[index].key.line == key.line) return index;
    }
  }

  Value& at(std::uint32_t index) { return cells_[index].value; }
  std::size_t size() const { return cells_.size(); }
  const std::vector<Cell>& cells() const { return cells_; }

 private:
  static constexpr unsigned kFirstBits = 12;
  static constexpr std::uint32_t kEmpty = ~std::uint32_t{0};

  static std::uint64_t hash(CellKey key) {
    return (key.line * 0xD1B54A32D192ED03U) ^ (key.place * 0x9E3779B97F4A7C15U);
  }

  void enrol(std::uint32_t index) {
    std::size_t slot = hash(cells_[index].key) >> shift_;
    while (slots_[slot] != kEmpty) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = index;
  }

  [[gnu::noinline]] std::uint32_t insert(CellKey key) {
    const auto size = static_cast<std::uint32_t>(cells_.size());
    // Slots are small and a collision costs a mispredicted branch, so most are left empty.
    if (4 * cells_.size() >= slots_.size()) {
      slots_.assign(2 * slots_.size(), kEmpty);
      --shift_;
      for (std::uint32_t index = 0; index < size; ++index) enrol(index);
    }
    cells_.push_back({key, Value{}});
    enrol(size);
    return size;
  }

  std::vector<Cell> cells_;
  std::vector<std::uint32_t> slots_ =
      std::vector<std::uint32_t>(std::size_t{1} << kFirstBits, kEmpty);
  unsigned shift_ = 64 - kFirstBits;
};

}  // namespace lexigrad

#endif
