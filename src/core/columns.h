#ifndef LEXIGRAD_CORE_COLUMNS_H
#define LEXIGRAD_CORE_COLUMNS_H

#include <cstddef>
#include <cstdint>
#include <limits>
#include <list>
#include <string>
#include <string_view>
#include <vector>

#include "poll.h"
#include "records.h"

namespace lexigrad {

// A column as its distinct values and a code from 1 for each row, so that a date or a label is
// converted once however often it occurs. Where most values are new, as identifiers and amounts
// are, it is packed instead: the text of each row in turn, followed by a zero.
class TextColumn {
 public:
  // Rows come in batches, so that their slots can be fetched from memory together.
  static constexpr std::size_t batch = 32;

  void add(const std::string_view* values, std::size_t count);
  void append(TextColumn&& later);
  // Chooses the form from the rows so far, and makes room for all.
  void reserve(std::size_t rows);

  bool is_packed() const { return slots_.empty(); }
  std::string_view packed() const { return {packed_.data(), packed_size_}; }
  const std::vector<std::string_view>& values() const { return values_; }
  const std::vector<std::uint16_t>& codes() const { return codes_; }

 private:
  // The first and last eight bytes, which are all of a date or a short label.
  struct Slot {
    std::uint64_t head = 0;
    std::uint64_t tail = 0;
    std::uint32_t size = 0;
    int code = 0;
  };

  struct Key {
    std::uint64_t head;
    std::uint64_t tail;
    std::size_t hash;
  };

  static Key key_of(std::string_view value);
  Slot& find_slot(std::string_view value, const Key& key);
  std::uint16_t code_of(std::string_view value, const Key& key);
  void grow();
  bool is_mostly_new() const;
  void pack();
  void add_packed(std::string_view value);

  std::vector<std::string_view> values_;
  std::vector<std::uint16_t> codes_;
  std::vector<Slot> slots_ = std::vector<Slot>(64);
  std::size_t mask_ = 63;
  std::vector<char> packed_;
  std::size_t packed_size_ = 0;
};

// A record that does not fit the header. Its row is in the columns, and empty.
struct Misfit {
  int row;
  int fields;  // or its Fault
  std::string_view text;
};

// From this row on, a row starts on the line of its own number plus `lines`.
struct Skip {
  int row;
  int lines;
};

struct SplitColumns {
  std::vector<TextColumn> columns;
  std::vector<Skip> skips;
  int rows = 0;
  std::vector<Misfit> misfits;
  std::size_t consumed = 0;
  int line_count = 0;
  bool open_end = false;              // the last row has no line end
  bool abandoned = false;             // at a limit, or as misfits would take too much memory
  bool too_long = false;              // the last row has more than RecordScanner::most_bytes
  std::list<RecordScanner> scanners;  // they own the values that had to be unescaped
};

struct DelimitedText {
  std::string_view text;
  char separator;
  std::size_t width;
  bool whole;  // as for RecordScanner
  const Printout* printout = nullptr;
  int most_rows = std::numeric_limits<int>::max() - 1;  // reading stops after one more
};

// Reads all records into columns. Empty records and empty fields beyond the width are skipped.
SplitColumns split_columns(const DelimitedText& source, int threads, const Poll& poll);

}  // namespace lexigrad

#endif
