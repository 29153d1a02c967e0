#ifndef LEXIGRAD_CORE_PARSE_DATE_H
#define LEXIGRAD_CORE_PARSE_DATE_H

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace lexigrad {

enum class DateOrder : std::uint8_t { day_first, month_first, year_first };

// A date as it is written, before the order of its parts and its century are settled.
struct WrittenDate {
  std::array<int, 3> parts{};
  std::optional<DateOrder> order;  // where the spelling itself shows it
  bool short_year = false;
  bool may_start_with_year = false;
};

// Reads dates in digits or with English or French month names, in UTF-8. A weekday, a time of day
// and a time zone are checked and left out: the date is the one written.
std::optional<WrittenDate> scan_date(std::string_view text);

// Days since 1970, if the date exists in the years 1 to 9999. A two-digit year is the latest that
// is not after `last_year`.
std::optional<int> resolve_date(const WrittenDate& date, DateOrder order, int last_year);

}  // namespace lexigrad

#endif
