#ifndef LEXIGRAD_CORE_PARSE_NUMBER_H
#define LEXIGRAD_CORE_PARSE_NUMBER_H

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "text.h"

namespace lexigrad {

// Reads a finite number whose decimal mark is `decimal`, '.' or ','. Thousands may be grouped by
// the other mark, spaces or apostrophes; a currency sign, a percent sign and an accountant's
// brackets are understood. `currency` receives the sign or code, which outlives `text`, or nothing.
std::optional<double> parse_formatted_number(std::string_view text, char decimal,
                                             std::string_view* currency = nullptr);

// Digits with at most one mark, as most numbers are.
struct PlainNumber {
  std::uint64_t digits = 0;
  std::size_t size = 0;    // bytes read
  std::size_t places = 0;  // decimals
  bool marked = false;

  // Below 2^53 both terms are exact, and their ratio is correctly rounded.
  bool is_exact() const { return size > std::size_t{marked} && size <= 19 && digits >> 53U == 0; }

  double value() const {
    static constexpr std::array<double, 19> powers = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,
                                                      1e7,  1e8,  1e9,  1e10, 1e11, 1e12, 1e13,
                                                      1e14, 1e15, 1e16, 1e17, 1e18};
    return static_cast<double>(static_cast<std::int64_t>(digits)) / powers[places];
  }
};

// Reads as much of `text`, which a zero must follow, as is a plain number.
inline PlainNumber scan_plain_number(const char* text, char decimal) {
  PlainNumber number;
  const char* at = text;
  for (; is_digit(*at); ++at) number.digits = 10 * number.digits + (*at - '0');
  if (*at == decimal) {
    const char* first = ++at;
    for (; is_digit(*at); ++at) number.digits = 10 * number.digits + (*at - '0');
    number.marked = true;
    number.places = static_cast<std::size_t>(at - first);
  }
  number.size = static_cast<std::size_t>(at - text);
  return number;
}

// As parse_formatted_number(), for text that a zero follows.
inline std::optional<double> parse_number(std::string_view text, char decimal) {
  const PlainNumber plain = scan_plain_number(text.data(), decimal);
  return plain.size == text.size() && plain.is_exact() ? plain.value()
                                                       : parse_formatted_number(text, decimal);
}

}  // namespace lexigrad

#endif
