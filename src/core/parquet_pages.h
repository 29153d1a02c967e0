#ifndef LEXIGRAD_CORE_PARQUET_PAGES_H
#define LEXIGRAD_CORE_PARQUET_PAGES_H

// The pages of a Parquet file, unpacked and checked against each other and against the footer.

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "parquet_footer.h"
#include "parquet_values.h"

namespace lexigrad::parquet {

// The core has no decompressor. This is given a Parquet file of one row whose columns are the
// compressed pages, and returns its values, which must last until it is called again.
using Inflate = std::function<std::vector<std::string_view>(std::string_view)>;

struct ChunkPlace {
  std::size_t group;
  std::size_t field;
};

struct Page {
  ChunkPlace place{};
  bool is_dictionary = false;
  bool is_coded = false;  // `values` are a width and runs of places in the dictionary
  int count = 0;
  int present = 0;
  std::string_view repetitions, definitions;  // runs of levels
  std::string values;                         // plain, unless they are coded
};

// The bits that a level up to `most` takes.
int level_width(int most);

// The header of a page of the format's first version, of `size` bytes once it is decompressed.
std::string write_page_header(const Page& page, std::size_t size, std::size_t stored);

// Passes on each page of the chunks at `places`, in their order. Throws `ParquetFault`.
void for_each_page(std::string_view file, const Footer& footer,
                   const std::vector<ChunkPlace>& places, const Inflate& inflate, Budget& budget,
                   const std::function<void(Page&)>& use);

}  // namespace lexigrad::parquet

#endif
