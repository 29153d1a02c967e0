#include "columns.h"

#include <algorithm>
#include <cstring>

namespace lexigrad {
namespace {

constexpr std::size_t most_slots = std::size_t{1} << 18;
constexpr std::size_t sampled_rows = 1024;
constexpr std::uint64_t mixer = 0x9E3779B97F4A7C15U;

template <typename Word>
std::uint64_t load(const char* at) {
  Word word = 0;
  std::memcpy(&word, at, sizeof word);
  return word;
}

std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) * mixer;
  return hash ^ (hash >> 32U);
}

std::size_t filled_width(const Record& record) {
  std::size_t width = record.fields.size();
  while (width > 0 && record.fields[width - 1].empty()) --width;
  return width;
}

}  // namespace

inline CodedColumn::Slot& CodedColumn::find_slot(std::string_view value, Slot& key) {
  const char* text = value.data();
  const std::size_t size = value.size();
  key.size = static_cast<std::uint32_t>(size);
  if (size >= 8) {
    key.head = load<std::uint64_t>(text);
    key.tail = load<std::uint64_t>(text + size - 8);
  } else if (size >= 4) {
    key.head = load<std::uint32_t>(text);
    key.tail = load<std::uint32_t>(text + size - 4);
  } else {
    for (const char c : value) key.head = key.head << 8U | static_cast<unsigned char>(c);
  }
  std::uint64_t hash = mix(size, key.head);
  for (std::size_t i = 8; i + 8 < size; i += 8) hash = mix(hash, load<std::uint64_t>(text + i));
  for (auto at = static_cast<std::size_t>(mix(hash, key.tail) * mixer >> 40U);; ++at) {
    Slot& slot = slots_[at & (slots_.size() - 1)];
    if (slot.code == 0 || (slot.head == key.head && slot.tail == key.tail && slot.size == size &&
                           (size <= 16 || values_[slot.code - 1] == value))) {
      return slot;
    }
  }
}

void CodedColumn::grow() {
  const bool mostly_new = values_.size() > 32768 && 10 * values_.size() > 9 * codes_.size();
  if (mostly_new || slots_.size() == most_slots) {
    slots_ = {};
    values_.reserve(values_.size() + codes_.capacity() - codes_.size());
    return;
  }
  slots_.assign(2 * slots_.size(), Slot{});
  int code = 0;
  for (const std::string_view value : values_) {
    Slot key;
    key.code = ++code;
    Slot& slot = find_slot(value, key);
    slot = key;
  }
}

void CodedColumn::add(std::string_view value) {
  const int next_code = static_cast<int>(values_.size()) + 1;
  if (!slots_.empty()) {
    Slot key;
    key.code = next_code;
    Slot& slot = find_slot(value, key);
    if (slot.code != 0) {
      codes_.push_back(slot.code);
      return;
    }
    slot = key;
  }
  values_.push_back(value);
  codes_.push_back(next_code);
  if (!slots_.empty() && 2 * values_.size() > slots_.size()) grow();
}

SplitColumns split_columns(RecordScanner& scanner, std::size_t width, std::size_t bytes,
                           const Poll& poll) {
  SplitColumns split;
  split.columns.resize(width);
  Record record;
  while (!split.abandoned && scanner.next(record)) {
    const std::size_t filled = filled_width(record);
    // MS-DOS ended a file with a line of one control character.
    if (filled == 0 || record.text == "\x1A") continue;
    split.lines.push_back(record.line);
    split.open_end = !record.ended;
    const std::size_t rows = split.lines.size();
    if (record.open_quote || filled > width || record.fields.size() < width) {
      const std::size_t fields = filled > width ? filled : record.fields.size();
      split.misfits.push_back(
          {static_cast<int>(rows), record.open_quote ? 0 : static_cast<int>(fields), record.text});
      split.abandoned = split.misfits.size() * (width + 8) > scanner.consumed() + 10000000;
      record.fields.assign(width, "");
    }
    for (std::size_t i = 0; i < width; ++i) split.columns[i].add(record.fields[i]);
    if (rows == sampled_rows && split.misfits.size() < rows / 2) {
      const std::size_t expected = bytes / scanner.consumed() * (rows + rows / 8);
      split.lines.reserve(expected);
      for (CodedColumn& column : split.columns) column.reserve(expected);
    }
    if (rows % 65536 == 0) poll();
  }
  return split;
}

}  // namespace lexigrad
