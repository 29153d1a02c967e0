#ifndef LEXIGRAD_CORE_CELL_GRID_H
#define LEXIGRAD_CORE_CELL_GRID_H

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <vector>

#include "cell_map.h"

namespace lexigrad {

// Cells that start at zero. Those with a small line and place, which are nearly all, lie in pages
// that are made when first needed and found without a search. The others go to a hash map.
template <typename Value>
class CellGrid {
  static constexpr std::size_t kPageSize = 64, kPagesPerLine = 64, kMostPages = 4096;
  static constexpr std::size_t kLines = 4096, kPlaces = kPageSize * kPagesPerLine;
  using Page = std::array<Value, kPageSize>;

 public:
  using Cell = typename CellMap<Value>::Cell;

  // Finds cells for one loop. Being a local copy of the directory's bounds, it stays in registers.
  class Finder {
   public:
    explicit Finder(CellGrid& grid) : grid_(&grid) { refresh(); }

    // The reference holds until another cell is asked for.
    Value& operator()(std::uint64_t line, std::uint64_t place) {
      if (line < lines_ && place < kPlaces) {
        Page* page = pages_[slot_of(line, place)].get();
        if (page != nullptr) return (*page)[place % kPageSize];
      }
      Value& value = grid_->find_slowly({line, place});
      refresh();
      return value;
    }

   private:
    void refresh() {
      pages_ = grid_->pages_.data();
      lines_ = grid_->pages_.size() / kPagesPerLine;
    }

    CellGrid* grid_;
    const std::unique_ptr<Page>* pages_ = nullptr;
    std::size_t lines_ = 0;
  };

  // Pages have a bounded size, so only these cells can grow without end.
  std::size_t hashed() const { return others_.size(); }

  // Calls visit(key, value) on each cell that is hashed or not zero.
  template <typename Visit>
  void for_each(const Visit& visit) const {
    for_each_paged(visit);
    for (const Cell& cell : others_.cells()) visit(cell.key, cell.value);
  }

  // The same by line, and then by place read as a signed number.
  template <typename Visit>
  void for_each_in_order(const Visit& visit) const {
    std::vector<Cell> others = others_.cells();
    std::sort(others.begin(), others.end(),
              [](const Cell& a, const Cell& b) { return before(a.key, b.key); });
    auto other = others.begin();
    for_each_paged([&](CellKey key, const Value& value) {
      for (; other != others.end() && before(other->key, key); ++other)
        visit(other->key, other->value);
      visit(key, value);
    });
    for (; other != others.end(); ++other) visit(other->key, other->value);
  }

  std::size_t size() const {
    std::size_t size = hashed();
    for_each_paged([&](CellKey, const Value&) { ++size; });
    return size;
  }

 private:
  static bool before(CellKey a, CellKey b) {
    if (a.line != b.line) return a.line < b.line;
    return static_cast<std::int64_t>(a.place) < static_cast<std::int64_t>(b.place);
  }

  template <typename Visit>
  void for_each_paged(const Visit& visit) const {
    constexpr Value zero{};
    for (std::size_t slot = 0; slot < pages_.size(); ++slot) {
      if (pages_[slot] == nullptr) continue;
      for (std::size_t i = 0; i < kPageSize; ++i) {
        const Value& value = (*pages_[slot])[i];
        if (std::memcmp(&value, &zero, sizeof zero) == 0) continue;
        visit(CellKey{slot / kPagesPerLine, slot % kPagesPerLine * kPageSize + i}, value);
      }
    }
  }

  static std::size_t slot_of(std::uint64_t line, std::uint64_t place) {
    return line * kPagesPerLine + place / kPageSize;
  }

  [[gnu::noinline]] Value& find_slowly(CellKey key) {
    if (key.line >= kLines || key.place >= kPlaces || page_count_ == kMostPages) {
      return others_[key];
    }
    pages_.resize(std::max<std::size_t>(pages_.size(), (key.line + 1) * kPagesPerLine));
    std::unique_ptr<Page>& page = pages_[slot_of(key.line, key.place)];
    page = std::make_unique<Page>();
    ++page_count_;
    return (*page)[key.place % kPageSize];
  }

  std::vector<std::unique_ptr<Page>> pages_;
  std::size_t page_count_ = 0;
  CellMap<Value> others_;
};

}  // namespace lexigrad

#endif
