#include <string>

#include "checks.h"
#include "core/parquet_copy.h"

using namespace lexigrad;
using namespace lexigrad::parquet;
using namespace std::string_literals;

namespace {

Field field_of(Physical type) {
  Field field;
  field.name = "id";
  field.type = type;
  return field;
}

std::string plain_integers(const std::vector<std::int64_t>& numbers) {
  std::string bytes;
  for (const std::int64_t number : numbers) put_little_endian(bytes, number, 8);
  return bytes;
}

// One uncompressed page of one column.
std::string file_of(const std::vector<std::int64_t>& numbers) {
  Page page;
  page.count = static_cast<int>(numbers.size());
  const std::string values = plain_integers(numbers);
  const std::string chunk = write_page_header(page, values.size(), values.size()) + values;
  const Chunk place{0, page.count, 4, static_cast<std::int64_t>(chunk.size()), false};
  return "PAR1" + chunk + write_footer({{field_of(kInt64)}, {{page.count, {place}}}, {}});
}

std::vector<std::string_view> no_inflating(std::string_view) { return {}; }

}  // namespace

TEST_CASE("Parquet: runs, and numbers packed from the lowest bit") {
  std::vector<std::uint64_t> numbers;
  for_each_run("\x04\x05\x03\x88\xC6\xFA", 3, 10, [&](std::uint64_t value, std::uint64_t times) {
    numbers.insert(numbers.end(), times, value);
  });
  CHECK(numbers == std::vector<std::uint64_t>{5, 5, 0, 1, 2, 3, 4, 5, 6, 7});
}

TEST_CASE("Parquet: differences add up beyond 32 bits") {
  // Blocks of 128 in 4 runs; 3 values from 2^40; each difference is -1, and needs no bit.
  const std::string deltas = "\x80\x01\x04\x03\x80\x80\x80\x80\x80\x40\x01\0\0\0\0"s;
  constexpr std::int64_t first = std::int64_t{1} << 40U;
  Budget budget{1e6};
  CHECK(to_plain(deltas, kDeltaNumbers, field_of(kInt64), 3, budget) ==
        plain_integers({first, first - 1, first - 2}));
}

TEST_CASE("Parquet: a decimal is spelt with its sign and scale") {
  Field amount = field_of(kFixedBytes);
  amount.converted = kDecimal;
  amount.scale = 2;
  CHECK(number_text("\x30\x39", amount) == "123.45");
  CHECK(number_text("\xFF\xFB", amount) == "-0.05");
}

TEST_CASE("Parquet: long integers are copied with all their digits, and a cut file is refused") {
  const std::string file =
      file_of({900000000000000001, -2, std::numeric_limits<std::int64_t>::min()});
  std::string copy;
  copy_columns(file, read_footer(file), {{1}, {true}, {0}}, no_inflating, {1e6},
               [&](std::string_view bytes) { copy += bytes; });
  CHECK(read_text_leaf(copy, read_footer(copy), 1, no_inflating, {1e6}).values ==
        std::vector<std::string>{"900000000000000001", "-2", "-9223372036854775808"});
  CHECK_THROWS_AS(read_footer(file.substr(0, file.size() - 9) + "PAR1"), ParquetFault);
}
