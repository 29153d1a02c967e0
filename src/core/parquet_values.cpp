#include "parquet_values.h"

#include <array>
#include <cstddef>
#include <vector>

namespace lexigrad::parquet {
namespace {

// Takes `count` numbers that are written as blocks of differences, which wrap around.
std::vector<std::uint64_t> take_deltas(std::string_view& bytes, std::size_t count, Budget& budget) {
  budget.spend(8.0 * count);
  const std::uint64_t block = take_varint(bytes), runs = take_varint(bytes);
  const std::uint64_t run = runs > 0 ? block / runs : 0;
  expect_whole(run > 0 && run <= INT32_MAX && run % 8 == 0);
  expect_whole(take_varint(bytes) == count);
  std::vector<std::uint64_t> numbers{static_cast<std::uint64_t>(take_zigzag(bytes))};
  numbers.reserve(count);
  while (numbers.size() < count) {
    const auto least = static_cast<std::uint64_t>(take_zigzag(bytes));
    for (const char byte : take_bytes(bytes, runs)) {
      const std::uint64_t taken = std::min<std::uint64_t>(run, count - numbers.size());
      if (taken == 0) break;
      const int width = static_cast<unsigned char>(byte);
      // Some writers do not pad the last run.
      const std::string_view packed =
          take_bytes(bytes, std::min<std::uint64_t>(run / 8 * width, bytes.size()));
      expect_whole(width <= 64 && taken * width <= packed.size() * 8);
      for (std::uint64_t k = 0; k < taken; ++k) {
        numbers.push_back(numbers.back() + least + packed_bits(packed, k, width));
      }
    }
  }
  return numbers;
}

std::string join_texts(std::string_view bytes, bool prefixed, const Field& field, int count,
                       Budget& budget) {
  const auto shared = prefixed ? take_deltas(bytes, count, budget) : std::vector<std::uint64_t>();
  const auto lengths = take_deltas(bytes, count, budget);
  std::string plain, value;
  for (int k = 0; k < count; ++k) {
    const std::uint32_t kept = prefixed ? static_cast<std::uint32_t>(shared[k]) : 0;
    expect_whole(kept <= value.size());
    budget.spend(kept);
    value.resize(kept);
    value += take_bytes(bytes, static_cast<std::uint32_t>(lengths[k]));
    if (field.type == kBytes) put_little_endian(plain, value.size(), 4);
    expect_whole(field.type == kBytes || value.size() == static_cast<std::size_t>(field.length));
    plain += value;
  }
  return plain;
}

std::string join_flags(std::string_view bytes, int count) {
  std::string plain((count + std::size_t{7}) / 8, '\0');
  std::size_t at = 0;
  const std::string_view runs = take_bytes(bytes, take_little_endian(bytes, 4));
  for_each_run(runs, 1, count, [&](std::uint64_t flag, std::uint64_t times) {
    for (; times > 0; --times, ++at) plain[at / 8] |= static_cast<char>((flag & 1) << at % 8);
  });
  return plain;
}

}  // namespace

int plain_width(const Field& field) {
  constexpr std::array<int, 7> kWidths{0, 4, 8, 12, 4, 8, 0};
  return field.type == kFixedBytes ? field.length : kWidths.at(field.type);
}

std::string to_plain(std::string_view bytes, int encoding, const Field& field, int count,
                     Budget& budget) {
  if (count == 0) return {};
  const int width = plain_width(field);
  const std::uint64_t size =
      field.type == kBoolean ? (count + std::uint64_t{7}) / 8 : std::uint64_t{1} * width * count;
  if (encoding == kPlain) return std::string(size > 0 ? take_bytes(bytes, size) : bytes);
  if (encoding == kRuns && field.type == kBoolean) return join_flags(bytes, count);
  if ((encoding == kDeltaLengths || encoding == kDeltaBytes) && field.type >= kBytes) {
    return join_texts(bytes, encoding == kDeltaBytes, field, count, budget);
  }
  std::string plain;
  if (encoding == kDeltaNumbers && (field.type == kInt32 || field.type == kInt64)) {
    for (const auto number : take_deltas(bytes, count, budget)) {
      put_little_endian(plain, number, width);
    }
  } else if (encoding == kSplitStreams && width > 0) {
    expect_whole(bytes.size() >= size);
    plain.resize(size);
    for (std::size_t k = 0; k < size; ++k) plain[k] = bytes[k % width * count + k / width];
  } else {
    throw ParquetFault("encoding");
  }
  return plain;
}

std::string number_text(std::string_view value, const Field& field) {
  expect_whole(value.size() <= 64);
  std::string bytes(value);
  if (field.type < kBytes) std::reverse(bytes.begin(), bytes.end());
  const bool negative = !field.is_unsigned && !bytes.empty() && (bytes[0] & 128) != 0;
  // Nine digits to a limb, the lowest first. A negative number is its complement plus one.
  constexpr std::uint64_t kLimb = 1000000000;
  std::array<std::uint64_t, 18> limbs{};
  std::size_t used = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    std::uint64_t carry = static_cast<unsigned char>(negative ? ~bytes[k] : bytes[k]);
    carry += negative && k + 1 == bytes.size();
    for (std::size_t limb = 0; limb < used || carry > 0; ++limb) {
      carry += limbs[limb] * 256;
      limbs[limb] = carry % kLimb;
      carry /= kLimb;
      used = std::max(used, limb + 1);
    }
  }
  std::string text;
  for (std::size_t limb = used; limb-- > 0;) {
    text += std::to_string(limbs[limb] + kLimb).substr(1);
  }
  text.erase(0, text.find_first_not_of('0'));
  const std::size_t scale = field.converted == kDecimal ? field.scale : 0;
  if (text.size() <= scale) text.insert(0, scale + 1 - text.size(), '0');
  text.insert(text.size() - scale, ".");
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return negative ? '-' + text : text;
}

}  // namespace lexigrad::parquet
