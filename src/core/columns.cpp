#include "columns.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "boundaries.h"
#include "parallel.h"
#include "text.h"

namespace lexigrad {
namespace {

constexpr std::size_t most_values = 65535;
constexpr std::size_t sampled_rows = 4096;
constexpr std::size_t least_stretch = std::size_t{1} << 17;
constexpr std::size_t most_stretch = std::size_t{1} << 26;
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

bool has_decimals(std::string_view value) {
  const std::size_t mark = value.find_first_not_of("-0123456789");
  return mark != std::string_view::npos && (value[mark] == '.' || value[mark] == ',') &&
         std::all_of(value.begin() + mark + 1, value.end(), is_digit);
}

}  // namespace

inline TextColumn::Key TextColumn::key_of(std::string_view value) {
  const char* text = value.data();
  const std::size_t size = value.size();
  Key key{};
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
  key.hash = static_cast<std::size_t>(mix(hash, key.tail) * mixer >> 40U);
  return key;
}

inline TextColumn::Slot& TextColumn::find_slot(std::string_view value, const Key& key) {
  for (std::size_t at = key.hash;; ++at) {
    Slot& slot = slots_[at & mask_];
    if (slot.code == 0 ||
        (slot.head == key.head && slot.tail == key.tail && slot.size == value.size() &&
         (value.size() <= 16 || values_[slot.code - 1] == value))) {
      return slot;
    }
  }
}

void TextColumn::grow() {
  // A small table is kept sparse, since every collision is a mispredicted branch.
  slots_.assign((slots_.size() < 16384 ? 4 : 2) * slots_.size(), Slot{});
  mask_ = slots_.size() - 1;
  int code = 0;
  for (const std::string_view value : values_) {
    const Key key = key_of(value);
    find_slot(value, key) = {key.head, key.tail, static_cast<std::uint32_t>(value.size()), ++code};
  }
}

inline std::uint16_t TextColumn::code_of(std::string_view value, const Key& key) {
  Slot& slot = find_slot(value, key);
  if (slot.code != 0) return slot.code;
  values_.push_back(value);
  const auto code = static_cast<std::uint16_t>(values_.size());
  slot = {key.head, key.tail, static_cast<std::uint32_t>(value.size()), code};
  if (2 * values_.size() > slots_.size()) grow();
  return code;
}

// Births are nearly all new at first, but a century has few days. A decimal number is read faster
// than it is looked up.
bool TextColumn::is_mostly_new() const {
  const auto decimals = std::count_if(values_.begin(), values_.end(), has_decimals);
  return 100 * values_.size() > 98 * codes_.size() ||
         4 * static_cast<std::size_t>(decimals) > codes_.size();
}

inline void TextColumn::add_packed(std::string_view value) {
  const std::size_t end = packed_size_ + value.size() + 1;
  // Growing by little at a time leaves reserved memory untouched until it is needed.
  if (end > packed_.size()) packed_.resize(end + 4096);
  std::memcpy(&packed_[packed_size_], value.data(), value.size());
  packed_size_ = end;
}

void TextColumn::pack() {
  if (is_packed()) return;
  for (const int code : codes_) add_packed(values_[code - 1]);
  packed_.reserve(packed_size_ * codes_.capacity() / std::max<std::size_t>(codes_.size(), 1));
  slots_ = std::vector<Slot>();
  codes_ = std::vector<std::uint16_t>();
  values_ = std::vector<std::string_view>();
}

void TextColumn::reserve(std::size_t rows) {
  codes_.reserve(rows);
  if (is_mostly_new()) pack();
}

void TextColumn::add(const std::string_view* values, std::size_t count) {
  if (values_.size() + count > most_values) pack();
  if (is_packed()) {
    for (std::size_t i = 0; i < count; ++i) add_packed(values[i]);
    return;
  }
  std::array<Key, batch> keys;
  std::array<std::uint16_t, batch> codes;
  for (std::size_t i = 0; i < count; ++i) {
    keys[i] = key_of(values[i]);
    __builtin_prefetch(&slots_[keys[i].hash & mask_]);
  }
  for (std::size_t i = 0; i < count; ++i) codes[i] = code_of(values[i], keys[i]);
  codes_.insert(codes_.end(), codes.begin(), codes.begin() + count);
}

void TextColumn::append(TextColumn&& later) {
  std::vector<std::uint16_t> recoded(1);
  for (const std::string_view value : later.values_) {
    if (values_.size() == most_values) pack();
    if (!is_packed()) recoded.push_back(code_of(value, key_of(value)));
  }
  if (is_packed() || later.is_packed()) {
    pack();
    later.pack();
    packed_.resize(packed_size_);
    packed_.insert(packed_.end(), later.packed().begin(), later.packed().end());
    packed_size_ = packed_.size();
    return;
  }
  for (std::uint16_t& code : later.codes_) code = recoded[code];
  codes_.insert(codes_.end(), later.codes_.begin(), later.codes_.end());
}

namespace {

void note_line(SplitColumns& split, int row, int line) {
  if (line - row != (split.skips.empty() ? 0 : split.skips.back().lines)) {
    split.skips.push_back({row, line - row});
  }
}

void check_misfits(SplitColumns& split, std::size_t bytes) {
  split.abandoned |= split.misfits.size() * (split.columns.size() + 8) > bytes + 10000000;
}

// Goes on with the records that start before `stop`, and makes room for those before `horizon`.
void read_stretch(const DelimitedText& source, std::size_t stop, std::size_t horizon,
                  SplitColumns& split) {
  const std::size_t width = source.width, start = split.consumed;
  RecordScanner& scanner = split.scanners.emplace_back(source.text.substr(start), source.separator,
                                                       source.whole, width, source.printout);
  split.columns.resize(width);
  Record record;
  std::vector<std::string_view> waiting(width * TextColumn::batch);
  std::size_t count = 0;
  const auto flush = [&] {
    for (std::size_t i = 0; i < width; ++i) {
      split.columns[i].add(&waiting[i * TextColumn::batch], count);
    }
    count = 0;
  };
  while (!split.abandoned && start + scanner.consumed() < stop && scanner.next(record)) {
    const std::size_t filled = filled_width(record);
    // MS-DOS ended a file with a line of one control character.
    if ((filled == 0 && record.fault == Fault::none) || record.text == "\x1A") continue;
    note_line(split, ++split.rows, split.line_count + record.line);
    split.open_end = !record.ended;
    const auto rows = static_cast<std::size_t>(split.rows);
    if (split.rows > source.most_rows || record.text.size() > RecordScanner::most_bytes) {
      split.abandoned = true;
      split.too_long = split.rows <= source.most_rows;
    }
    const bool faulty = record.fault != Fault::none;
    if (faulty || split.too_long || filled > width || record.fields.size() < width) {
      const std::size_t fields = filled > width ? filled : record.fields.size();
      split.misfits.push_back({split.rows,
                               faulty ? static_cast<int>(record.fault) : static_cast<int>(fields),
                               record.text});
      check_misfits(split, start + scanner.consumed());
      record.fields.assign(width, "");
    }
    for (std::size_t i = 0; i < width; ++i) {
      waiting[i * TextColumn::batch + count] = record.fields[i];
    }
    if (++count == TextColumn::batch || rows == sampled_rows) flush();
    if (rows == sampled_rows && split.misfits.size() < rows / 2) {
      const std::size_t left = horizon - start;
      const std::size_t expected =
          rows + std::min({left / width, left / scanner.consumed() * (rows + rows / 8),
                           static_cast<std::size_t>(source.most_rows)});
      for (TextColumn& column : split.columns) column.reserve(expected);
    }
  }
  flush();
  split.consumed = start + scanner.consumed();
  split.line_count += scanner.lines();
}

void append(SplitColumns& split, SplitColumns&& later) {
  for (Misfit misfit : later.misfits) {
    misfit.row += split.rows;
    split.misfits.push_back(misfit);
  }
  if (later.rows > 0) note_line(split, split.rows + 1, split.line_count + 1);
  for (const Skip skip : later.skips) {
    note_line(split, split.rows + skip.row, split.line_count + skip.row + skip.lines);
  }
  split.rows += later.rows;
  for (std::size_t i = 0; i < split.columns.size(); ++i) {
    split.columns[i].append(std::move(later.columns[i]));
  }
  split.scanners.splice(split.scanners.end(), later.scanners);
  split.consumed = later.consumed;
  split.line_count += later.line_count;
  if (later.rows > 0) split.open_end = later.open_end;
  check_misfits(split, split.consumed);
}

// Each thread but the first guesses that a record starts where its stretch does. A guess that
// falls inside quotes shows when the stretch before ends elsewhere, and that work is done again.
void read_round(const DelimitedText& source, const std::vector<std::size_t>& bounds,
                SplitColumns& split) {
  const int threads = static_cast<int>(bounds.size()) - 1;
  std::vector<SplitColumns> guesses(threads);
  run_tasks(threads, threads, [&](int i) {
    guesses[i].consumed = bounds[i];
    read_stretch(source, bounds[i + 1], i == 0 ? source.text.size() : bounds[i + 1],
                 i == 0 ? split : guesses[i]);
  });
  for (int i = 1; i < threads && !split.abandoned; ++i) {
    if (split.consumed == bounds[i] && !guesses[i].abandoned) {
      append(split, std::move(guesses[i]));
      split.abandoned |= split.rows > source.most_rows;
    } else {
      read_stretch(source, bounds[i + 1], source.text.size(), split);
    }
  }
}

}  // namespace

SplitColumns split_columns(const DelimitedText& source, int threads, const Poll& poll) {
  const std::size_t size = source.text.size();
  const std::size_t team =
      std::clamp<std::size_t>(size / least_stretch, 1, static_cast<std::size_t>(threads));
  const std::size_t rounds = size / (team * most_stretch) + 1;
  const std::size_t stretch = size / (rounds * team) + 1;
  SplitColumns split;
  std::vector<std::size_t> bounds(team + 1);
  for (std::size_t round = 0; round < rounds && !split.abandoned; ++round) {
    if (round > 0) poll();
    for (std::size_t i = 0; i <= team; ++i) {
      bounds[i] = i == 0 ? bounds[team] : line_start(source.text, (round * team + i) * stretch + 1);
    }
    read_round(source, bounds, split);
  }
  return split;
}

}  // namespace lexigrad
