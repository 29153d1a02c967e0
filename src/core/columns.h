#ifndef LEXIGRAD_CORE_COLUMNS_H
#define LEXIGRAD_CORE_COLUMNS_H

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "poll.h"
#include "records.h"

namespace lexigrad {

// A column as its values and a code from 1 for each row, so that a date or a label is converted
// once however often it occurs. Where most values are new, as identifiers are, the search for
// repeats stops and the values are no longer distinct.
class CodedColumn {
 public:
  void add(std::string_view value);
  void reserve(std::size_t rows) { codes_.reserve(rows); }
  const std::vector<std::string_view>& values() const { return values_; }
  const std::vector<int>& codes() const { return codes_; }

 private:
  // The first and last eight bytes, which are all of a date or a short label.
  struct Slot {
    std::uint64_t head = 0;
    std::uint64_t tail = 0;
    std::uint32_t size = 0;
    int code = 0;
  };

  Slot& find_slot(std::string_view value, Slot& key);
  void grow();

  std::vector<std::string_view> values_;
  std::vector<int> codes_;
  std::vector<Slot> slots_ = std::vector<Slot>(16);
};

// A record that does not fit the header. Its row is in the columns, and empty.
struct Misfit {
  int row;
  int fields;  // 0 where a quote is not closed
  std::string_view text;
};

struct SplitColumns {
  std::vector<CodedColumn> columns;
  std::vector<int> lines;  // of each row
  std::vector<Misfit> misfits;
  bool open_end = false;   // the last row has no line end
  bool abandoned = false;  // the misfits would take far more memory than their text
};

// Reads all records into `width` columns. Empty records and empty fields beyond `width` are
// skipped.
SplitColumns split_columns(RecordScanner& scanner, std::size_t width, std::size_t bytes,
                           const Poll& poll);

}  // namespace lexigrad

#endif
