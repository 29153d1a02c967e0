#ifndef LEXIGRAD_CORE_PACKED_NUMBERS_H
#define LEXIGRAD_CORE_PACKED_NUMBERS_H

#include <cstddef>
#include <optional>
#include <string_view>

namespace lexigrad {

// A packed column is the text of each row in turn, followed by a zero.
struct PackedColumn {
  std::string_view text;
  std::size_t rows;
};

inline bool is_empty_field(std::string_view text) { return text.empty() || text == "NA"; }

// How a column's numbers were written.
struct NumberTraits {
  bool digits_only = true, marked = false, whole = true;
  double largest = 0;
  std::string_view currency;
};

// Writes a number for each row, and `missing` for an empty one. Gives nothing if a row is neither,
// may be a code, or has another currency than the rest.
std::optional<NumberTraits> unpack_numbers(const PackedColumn& column, char decimal, double missing,
                                           int threads, double* numbers);

}  // namespace lexigrad

#endif
