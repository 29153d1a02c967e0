#ifndef LEXIGRAD_CORE_PARQUET_COPY_H
#define LEXIGRAD_CORE_PARQUET_COPY_H

// nanoparquet trusts a file: a wrong byte can end the session, one nested column bars the others,
// and long integers are rounded or, in the delta encoding, misread. So it is given a checked copy
// of just the wanted values, in the simplest encodings.

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "parquet_pages.h"

namespace lexigrad::parquet {

struct Selection {
  std::vector<std::size_t> fields;  // leaves of the root that are not repeated, in their order
  std::vector<bool> as_text;        // for each: write its integers or decimals in digits
  std::vector<std::size_t> groups;
};

// Passes the bytes of the copy to `write`. The root's other children keep their places, as empty
// columns that must not be read. Returns, for each field, whether dictionaries hold all its values.
std::vector<bool> copy_columns(std::string_view file, const Footer& footer, const Selection& wanted,
                               const Inflate& inflate, Budget budget,
                               const std::function<void(std::string_view)>& write);

// The values of a leaf of text at any depth, and the row of each, from 1. A null is left out.
struct TextLeaf {
  std::vector<std::string> values;
  std::vector<double> rows;
  std::vector<double> items;  // its place among all the leaf's values and nulls, from 1
};

TextLeaf read_text_leaf(std::string_view file, const Footer& footer, std::size_t field,
                        const Inflate& inflate, Budget budget);

}  // namespace lexigrad::parquet

#endif
