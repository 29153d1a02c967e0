#include "packed_numbers.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "parallel.h"
#include "parse_number.h"

namespace lexigrad {
namespace {

constexpr std::size_t least_stretch = std::size_t{1} << 16;

// Leading zeros and more digits than a double holds show a code, not a quantity.
bool is_code(std::string_view text) {
  return (text.size() > 15 || (text.size() > 1 && text.front() == '0')) &&
         std::all_of(text.begin(), text.end(), is_digit);
}

// So may "+33" and "12E3".
bool may_be_code(std::string_view text) {
  return text.front() == '+' || text.find_first_not_of("0123456789eE") == std::string_view::npos;
}

// Notes a currency, unless another is known.
bool agree_currency(std::string_view& known, std::string_view currency) {
  if (known.empty()) known = currency;
  return currency.empty() || currency == known;
}

std::size_t count_rows(std::string_view text) {
  std::size_t rows = 0;
  // Counts that fit in a byte are taken many at a time.
  for (; !text.empty(); text.remove_prefix(std::min<std::size_t>(text.size(), 224))) {
    const std::size_t size = std::min<std::size_t>(text.size(), 224);
    unsigned char zeros = 0;
#ifdef _OPENMP
#pragma omp simd reduction(+ : zeros)
#endif
    for (std::size_t i = 0; i < size; ++i) zeros += static_cast<unsigned char>(text[i] == '\0');
    rows += zeros;
  }
  return rows;
}

std::optional<NumberTraits> unpack_stretch(const PackedColumn& stretch, char decimal,
                                           double missing, double* numbers) {
  const char* at = stretch.text.data();
  const char* const end = at + stretch.text.size();
  NumberTraits traits;
  for (std::size_t row = 0; row < stretch.rows; ++row) {
    if (at == end) return std::nullopt;
    const PlainNumber plain = scan_plain_number(at, decimal);
    const bool is_plain = at[plain.size] == '\0' && plain.is_exact();
    const std::string_view text = is_plain ? std::string_view(at, plain.size) : at;
    at += text.size() + 1;
    if (!is_plain && is_empty_field(text)) {
      numbers[row] = missing;
      continue;
    }
    double number = 0;
    std::string_view currency;
    if (is_plain) {
      number = plain.value();
      traits.marked |= plain.marked;
    } else if (const auto read = parse_formatted_number(text, decimal, &currency)) {
      if (may_be_code(text) || !agree_currency(traits.currency, currency)) return std::nullopt;
      number = *read;
      traits.marked |= text.find_first_of(".,") != std::string_view::npos;
    } else {
      return std::nullopt;
    }
    if (is_code(text)) return std::nullopt;
    numbers[row] = number;
    traits.digits_only &= is_plain && !plain.marked;
    traits.whole = traits.whole && (traits.digits_only || number == std::trunc(number));
    traits.largest = std::max(traits.largest, std::abs(number));
  }
  return traits;
}

}  // namespace

std::optional<NumberTraits> unpack_numbers(const PackedColumn& column, char decimal, double missing,
                                           int threads, double* numbers) {
  const std::size_t size = column.text.size();
  if (size > 0 && column.text.back() != '\0') return std::nullopt;
  const int team = static_cast<int>(
      std::clamp<std::size_t>(size / least_stretch, 1, static_cast<std::size_t>(threads)));
  std::vector<PackedColumn> stretches;
  std::vector<std::size_t> first_rows;
  std::size_t start = 0, row = 0;
  for (int i = 1; i <= team; ++i) {
    const std::size_t end = i == team ? size : column.text.find('\0', i * (size / team)) + 1;
    const std::string_view text = column.text.substr(start, end - start);
    const std::size_t left = column.rows - row;
    stretches.push_back({text, i == team ? left : std::min(count_rows(text), left)});
    first_rows.push_back(row);
    start = end;
    row += stretches.back().rows;
  }
  std::vector<std::optional<NumberTraits>> found(team);
  run_tasks(team, team, [&](int i) {
    found[i] = unpack_stretch(stretches[i], decimal, missing, numbers + first_rows[i]);
  });
  NumberTraits all;
  for (const std::optional<NumberTraits>& traits : found) {
    if (!traits || !agree_currency(all.currency, traits->currency)) return std::nullopt;
    all = {all.digits_only && traits->digits_only, all.marked || traits->marked,
           all.whole && traits->whole, std::max(all.largest, traits->largest), all.currency};
  }
  return all;
}

}  // namespace lexigrad
