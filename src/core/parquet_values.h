#ifndef LEXIGRAD_CORE_PARQUET_VALUES_H
#define LEXIGRAD_CORE_PARQUET_VALUES_H

// The encodings of values within a Parquet page, read with every bound checked.

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "parquet_footer.h"
#include "thrift.h"

namespace lexigrad::parquet {

enum Encoding {
  kPlain = 0,
  kPlainDictionary = 2,
  kRuns = 3,
  kDeltaNumbers = 5,
  kDeltaLengths = 6,
  kDeltaBytes = 7,
  kDictionary = 8,
  kSplitStreams = 9
};

// The bytes that a read may still unpack.
struct Budget {
  double left;

  void spend(double bytes) {
    if ((left -= bytes) < 0) throw ParquetFault("limit");
  }
};

// The `index`th number of `width` bits in `bytes`, which must hold it.
inline std::uint64_t packed_bits(std::string_view bytes, std::uint64_t index, int width) {
  const std::uint64_t first = index * width;
  std::uint64_t at = first / 8, value = 0;
  for (int shift = -static_cast<int>(first % 8); shift < width && width > 0; shift += 8) {
    const std::uint64_t byte = static_cast<unsigned char>(bytes[at++]);
    value |= shift < 0 ? byte >> -shift : byte << shift;
  }
  return width == 64 ? value : value & ((std::uint64_t{1} << width) - 1);
}

// Calls `use(value, times)` on `count` numbers that are written as runs, or packed between runs.
template <typename Use>
void for_each_run(std::string_view bytes, int width, std::uint64_t count, Use use) {
  expect_whole(width < 32);
  if (width == 0 && count > 0) return use(0, count);
  while (count > 0) {
    const std::uint64_t head = take_varint(bytes);
    const std::uint64_t length = head & 1 ? (head >> 1) * 8 : head >> 1;
    expect_whole(head <= UINT32_MAX && length <= INT32_MAX);
    const std::uint64_t taken = std::min(length, count);
    if (head & 1) {
      const std::string_view packed = take_bytes(bytes, (taken * width + 7) / 8);
      for (std::uint64_t k = 0; k < taken; ++k) use(packed_bits(packed, k, width), 1);
    } else {
      use(take_little_endian(bytes, (width + 7) / 8), taken);
    }
    count -= taken;
  }
}

// The bytes of each plain value of a field; 0 if that varies, or is less than one.
int plain_width(const Field& field);

// Calls `use(bytes)` on each of `count` plain values that are not flags.
template <typename Use>
void for_each_value(std::string_view plain, const Field& field, int count, Use use) {
  const int width = plain_width(field);
  for (int k = 0; k < count; ++k) {
    use(take_bytes(plain, width > 0 ? width : take_little_endian(plain, 4)));
  }
}

// `count` values in the plain encoding, from any that needs no dictionary.
std::string to_plain(std::string_view bytes, int encoding, const Field& field, int count,
                     Budget& budget);

// The digits of a plain integer or decimal, with no zeros at the end of a fraction.
std::string number_text(std::string_view value, const Field& field);

}  // namespace lexigrad::parquet

#endif
