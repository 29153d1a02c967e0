#include "text.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

namespace lexigrad {
namespace {

constexpr std::array<std::string_view, 8> spaces = {
    " ", "\t", "\r", "\n", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", "\xEF\xBB\xBF"};

bool may_be_space(char c) { return static_cast<unsigned char>(c - '!') > '~' - '!'; }

bool drop_space(std::string_view& text) {
  return !text.empty() && may_be_space(text.back()) &&
         std::any_of(spaces.begin(), spaces.end(), [&](auto s) { return take_suffix(text, s); });
}

// The length of the well-formed character beyond ASCII that starts `text`, or 0 (RFC 3629).
std::size_t wide_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  const unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  if (byte(1) < low || byte(1) > high) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) return 0;
  }
  return length;
}

// Whether 32 bytes are all ASCII and none is zero.
bool is_plain_block(const char* at) {
  std::array<std::uint64_t, 4> words{};
  std::memcpy(words.data(), at, sizeof words);
  std::uint64_t high = 0;
  for (const std::uint64_t word : words) high |= word | (word - 0x0101010101010101U);
  return (high & 0x8080808080808080U) == 0;
}

}  // namespace

bool take_space(std::string_view& text) {
  return !text.empty() && may_be_space(text.front()) &&
         std::any_of(spaces.begin(), spaces.end(), [&](auto s) { return take_prefix(text, s); });
}

std::string_view trim_spaces(std::string_view text) {
  while (take_space(text) || drop_space(text)) {
  }
  return text;
}

ByteCensus take_census(std::string_view bytes) {
  const std::size_t size = bytes.size();
  ByteCensus census{0, 0, size, size};
  std::size_t at = 0;
  while (at < size) {
    while (at + 32 <= size && is_plain_block(&bytes[at])) at += 32;
    for (const std::size_t stop = std::min(at + 32, size); at < stop; ++at) {
      if (bytes[at] == '\0') census.first_zero = std::min(census.first_zero, at);
      if (static_cast<unsigned char>(bytes[at]) < 0x80) continue;
      if (const std::size_t length = wide_length(bytes.substr(at)); length > 0) {
        ++census.wide;
        at += length - 1;
      } else if (census.invalid++ == 0) {
        census.first_invalid = at;
      }
    }
  }
  return census;
}

}  // namespace lexigrad
