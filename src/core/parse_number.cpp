#include "parse_number.h"

#include <array>
#include <cmath>
#include <cstdlib>
#include <string>

#include "text.h"

namespace lexigrad {
namespace {

// The euro, pound, yen and rupee signs come first, and the bare dollar after those that end in it.
constexpr std::array<std::string_view, 46> currencies = {
    "\xE2\x82\xAC", "\xC2\xA3", "\xC2\xA5", "\xE2\x82\xB9", "US$", "CA$", "AU$", "NZ$",
    "HK$",          "C$",       "A$",       "S$",           "R$",  "$",   "EUR", "USD",
    "GBP",          "CHF",      "CAD",      "AUD",          "NZD", "JPY", "CNY", "HKD",
    "SGD",          "INR",      "KRW",      "ZAR",          "BRL", "MXN", "SEK", "NOK",
    "DKK",          "PLN",      "CZK",      "HUF",          "RON", "TRY", "ILS", "AED",
    "SAR",          "MAD",      "TND",      "DZD",          "XOF", "XAF"};

// Removes a currency from either end of `text`, and gives it.
std::string_view take_currency(std::string_view& text) {
  if (text.empty() || (is_digit(text.front()) && is_digit(text.back()))) return {};
  for (const std::string_view sign : currencies) {
    if (sign.front() != text.front() && sign.back() != text.back()) continue;
    if (take_prefix(text, sign) || take_suffix(text, sign)) {
      text = trim_spaces(text);
      return sign;
    }
  }
  return {};
}

bool take_minus(std::string_view& text) {
  return take_prefix(text, "-") || take_prefix(text, "\xE2\x88\x92");
}

// Moves the digits at the front of `text` to `plain`, and counts them.
std::size_t move_digits(std::string_view& text, std::string& plain) {
  std::size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  plain.append(text.substr(0, count));
  text.remove_prefix(count);
  return count;
}

bool take_group_mark(std::string_view& text, char decimal) {
  return take_prefix(text, decimal == '.' ? "," : ".") || take_prefix(text, "'") ||
         take_prefix(text, "\xE2\x80\x99") || take_space(text);
}

// Groups must have three digits: that is what tells "1,5" from "1,500".
bool move_whole_part(std::string_view& text, char decimal, std::string& plain) {
  const std::size_t first = move_digits(text, plain);
  while (take_group_mark(text, decimal)) {
    if (first == 0 || first > 3 || plain.front() == '0') return false;
    if (move_digits(text, plain) != 3) return false;
  }
  return true;
}

std::optional<double> parse_unsigned(std::string_view text, char decimal) {
  std::string plain;
  if (!move_whole_part(text, decimal, plain)) return std::nullopt;
  long exponent = 0;
  if (take_prefix(text, {&decimal, 1})) exponent = -static_cast<long>(move_digits(text, plain));
  if (plain.empty()) return std::nullopt;
  if (take_prefix(text, "e") || take_prefix(text, "E")) {
    const bool negative = !take_prefix(text, "+") && take_minus(text);
    std::string power;
    if (move_digits(text, power) == 0 || power.size() > 4) return std::nullopt;
    exponent += negative ? -std::stol(power) : std::stol(power);
  }
  if (trim_spaces(text) == "%") {
    exponent -= 2;
  } else if (!text.empty()) {
    return std::nullopt;
  }
  // Digits and an exponent, without a decimal mark, read the same in every locale.
  if (exponent != 0) plain += 'e' + std::to_string(exponent);
  const double value = std::strtod(plain.c_str(), nullptr);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace

std::optional<double> parse_formatted_number(std::string_view text, char decimal,
                                             std::string_view* currency) {
  text = trim_spaces(text);
  bool negative = text.size() > 2 && text.front() == '(' && text.back() == ')';
  if (negative) text = trim_spaces(text.substr(1, text.size() - 2));
  negative = negative || take_minus(text);
  const std::string_view sign = take_currency(text);
  if (currency != nullptr) *currency = sign;
  negative = negative || (!take_prefix(text, "+") && take_minus(text));
  const std::optional<double> value = parse_unsigned(text, decimal);
  return value && negative ? std::optional(-*value) : value;
}

}  // namespace lexigrad
