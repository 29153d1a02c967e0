#ifndef LEXIGRAD_CORE_CELL_MAP_H
#define LEXIGRAD_CORE_CELL_MAP_H

#include <cstddef>
#include <cstdint>
#include <utility>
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
  Value& operator[](CellKey key) {
    std::uint32_t index = 0;
    find(&key.line, &key.place, 1, &index);
    return at(index);
  }

  // The indices of many cells, which are made where they are new.
  void find(const std::uint64_t* lines, const std::uint64_t* places, std::size_t count,
            std::uint32_t* indices) {
    for (std::size_t i = 0; (i = find_known(lines, places, i, count, indices)) < count; ++i) {
      indices[i] = insert({lines[i], places[i]});
    }
  }

  Value& at(std::uint32_t index) { return cells_[index].value; }
  std::size_t size() const { return cells_.size(); }
  const std::vector<Cell>& cells() const { return cells_; }

  // The map must not be used afterwards.
  std::vector<Cell> release() {
    slots_ = std::vector<std::uint32_t>();
    return std::move(cells_);
  }

 private:
  static constexpr unsigned kFirstBits = 14;
  static constexpr std::uint32_t kEmpty = ~std::uint32_t{0};

  static std::uint64_t hash(std::uint64_t line, std::uint64_t place) {
    return (line * 0xD1B54A32D192ED03U) ^ (place * 0x9E3779B97F4A7C15U);
  }

  // Stops at the first key that has no cell, and returns its position.
  std::size_t find_known(const std::uint64_t* lines, const std::uint64_t* places, std::size_t i,
                         std::size_t count, std::uint32_t* indices) const {
    const Cell* cells = cells_.data();
    const std::uint32_t* slots = slots_.data();
    const std::size_t mask = slots_.size() - 1;
    const unsigned shift = shift_;
    for (; i < count; ++i) {
      const std::uint64_t line = lines[i], place = places[i];
      for (std::size_t slot = hash(line, place) >> shift;; slot = (slot + 1) & mask) {
        const std::uint32_t index = slots[slot];
        if (index == kEmpty) return i;
        if (cells[index].key.place == place && cells[index].key.line == line) {
          indices[i] = index;
          break;
        }
      }
    }
    return count;
  }

  void enrol(std::uint32_t index) {
    std::size_t slot = hash(cells_[index].key.line, cells_[index].key.place) >> shift_;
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
