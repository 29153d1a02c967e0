#include "parse_date.h"

#include <algorithm>
#include <string>

#include "text.h"

namespace lexigrad {
namespace {

constexpr std::array<std::string_view, 24> month_names = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december",
    "janvier", "fevrier",  "mars",      "avril",   "mai",      "juin",
    "juillet", "aout",     "septembre", "octobre", "novembre", "decembre"};

constexpr std::array<std::string_view, 14> weekday_names = {
    "monday", "tuesday", "wednesday", "thursday", "friday",   "saturday", "sunday",
    "lundi",  "mardi",   "mercredi",  "jeudi",    "vendredi", "samedi",   "dimanche"};

// A number and its count of digits, or a month that was named, which has none.
struct Part {
  int value = 0;
  std::size_t digits = 0;
};

Part take_number(std::string_view& text, std::size_t most) {
  Part part;
  for (; part.digits < std::min(most, text.size()) && is_digit(text[part.digits]); ++part.digits) {
    part.value = 10 * part.value + (text[part.digits] - '0');
  }
  text.remove_prefix(part.digits);
  return part;
}

// The letters at the front, in lower case and without the accents of French months.
std::string take_word(std::string_view& text) {
  std::string word;
  while (!text.empty()) {
    const auto lower = static_cast<char>(text.front() | ' ');
    if (lower >= 'a' && lower <= 'z') {
      word += lower;
      text.remove_prefix(1);
    } else if (take_prefix(text, "\xC3\xA9") || take_prefix(text, "\xC3\x89")) {
      word += 'e';
    } else if (take_prefix(text, "\xC3\xBB") || take_prefix(text, "\xC3\x9B")) {
      word += 'u';
    } else if (!take_prefix(text, "\xCC\x81") && !take_prefix(text, "\xCC\x82")) {
      break;
    }
  }
  return word;
}

bool abbreviates(std::string_view word, std::string_view name) {
  return word.size() >= 3 && take_prefix(name, word);
}

// 0 for a word that names no month, or two as "jui" does.
int month_number(std::string_view word) {
  int found = 0;
  for (std::size_t i = 0; i < month_names.size(); ++i) {
    if (!abbreviates(word, month_names[i])) continue;
    const int month = static_cast<int>(i % 12) + 1;
    if (found != 0 && found != month) return 0;
    found = month;
  }
  return found;
}

void skip_marks(std::string_view& text, std::string_view marks) {
  while (!text.empty()) {
    if (marks.find(text.front()) != std::string_view::npos) {
      text.remove_prefix(1);
    } else if (!take_space(text)) {
      return;
    }
  }
}

void skip_weekday(std::string_view& text) {
  std::string_view rest = text;
  const std::string word = take_word(rest);
  if (word.empty() || month_number(word) != 0) return;
  const auto named = [&](std::string_view name) { return abbreviates(word, name); };
  if (std::none_of(weekday_names.begin(), weekday_names.end(), named)) return;
  skip_marks(rest, ".,");
  text = rest;
}

std::optional<Part> take_part(std::string_view& text) {
  const Part number = take_number(text, 5);
  if (number.digits == 0) {
    const int month = month_number(take_word(text));
    return month != 0 ? std::optional(Part{month, 0}) : std::nullopt;
  }
  std::string_view rest = text;
  const std::string word = take_word(rest);
  if (word == "st" || word == "nd" || word == "rd" || word == "th" || word == "er") text = rest;
  return number.digits == 3 || number.digits == 5 ? std::nullopt : std::optional(number);
}

// Whether what follows a date is nothing, or a time of day with perhaps a zone.
bool is_time_of_day(std::string_view text) {
  if (text.empty()) return true;
  const std::size_t before = text.size();
  skip_marks(text, "T:,_-");
  const Part hour = take_number(text, 6);
  if (hour.digits == 0) return text == "Z";
  if (text.size() + hour.digits == before) return false;
  if (hour.digits <= 2) {
    const bool marked = take_prefix(text, ":") || take_prefix(text, "h") || take_prefix(text, ".");
    const Part minute = take_number(text, 2);
    if (hour.value > 24 || !marked || minute.digits == 0 || minute.value > 59) return false;
  } else if (hour.digits != 6 || hour.value > 240000) {
    return false;
  }
  skip_marks(text, "0123456789:.,");
  for (int words = 0; words < 2; ++words) {
    if (take_word(text).size() > 5) return false;
    skip_marks(text, "0123456789:.+-");
  }
  return text.empty();
}

// 20200131, 31012020 or 01312020. No month is 19 or more, so the first is never one of the others.
std::optional<WrittenDate> scan_compact(std::string_view text, std::size_t digits) {
  const int all = take_number(text, 8).value;
  if (digits == 8 ? !is_time_of_day(text) : !is_time_of_day("T" + std::string(text))) {
    return std::nullopt;
  }
  if (digits >= 8 && all / 100 % 100 <= 12) {
    return WrittenDate{{all / 10000, all / 100 % 100, all % 100}, DateOrder::year_first, false};
  }
  return WrittenDate{{all / 1000000, all / 10000 % 100, all % 10000}, std::nullopt, false};
}

// 2020-01-31 and nothing else, as most dates are written.
std::optional<WrittenDate> scan_iso(std::string_view text) {
  if (text.size() != 10 || text[4] != '-' || text[7] != '-') return std::nullopt;
  WrittenDate date{{}, DateOrder::year_first, false};
  for (int& part : date.parts) {
    part = take_number(text, 4).value;
    if (text.size() == 6 || text.size() == 3) text.remove_prefix(1);
  }
  return text.empty() ? std::optional(date) : std::nullopt;
}

std::optional<WrittenDate> arrange(const std::array<Part, 3>& parts) {
  const auto& [first, second, third] = parts;
  WrittenDate date{{first.value, second.value, third.value}, std::nullopt, false};
  if (second.digits == 4 || third.digits == 0 || first.digits + second.digits == 0) {
    return std::nullopt;
  }
  if (first.digits == 4) {
    date.order = DateOrder::year_first;
    return third.digits <= 2 ? std::optional(date) : std::nullopt;
  }
  if (third.digits == 1) return std::nullopt;
  date.short_year = third.digits == 2;
  date.may_start_with_year = date.short_year && first.digits == 2;
  if (first.digits == 0) date.order = DateOrder::month_first;
  if (second.digits == 0) date.order = DateOrder::day_first;
  return date;
}

std::optional<int> existing_day(int year, int month, int day) {
  if (year < 1 || year > 9999 || month < 1 || month > 12) return std::nullopt;
  const auto first = [](int y, int m) {
    if (m < 3) --y, m += 12;
    return 365 * y + y / 4 - y / 100 + y / 400 + (153 * (m - 3) + 2) / 5 - 719468;
  };
  if (day < 1 || day > first(year, month + 1) - first(year, month)) return std::nullopt;
  return first(year, month) + day - 1;
}

}  // namespace

std::optional<WrittenDate> scan_date(std::string_view text) {
  if (const auto date = scan_iso(text)) return date;
  text = trim_spaces(text);
  const auto digits =
      static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), is_digit) - text.begin());
  if (digits == 8 || digits == 14) return scan_compact(text, digits);
  skip_weekday(text);
  std::array<Part, 3> parts;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) skip_marks(text, "-/.,");
    const std::optional<Part> part = take_part(text);
    if (!part) return std::nullopt;
    parts[i] = *part;
  }
  return is_time_of_day(text) ? arrange(parts) : std::nullopt;
}

std::optional<int> resolve_date(const WrittenDate& date, DateOrder order, int last_year) {
  const auto [first, second, third] = date.parts;
  const auto year = [&](int written) {
    return date.short_year ? last_year - ((last_year - written) % 100 + 100) % 100 : written;
  };
  switch (date.order.value_or(order)) {
    case DateOrder::day_first:
      return existing_day(year(third), second, first);
    case DateOrder::month_first:
      return existing_day(year(third), first, second);
    case DateOrder::year_first:
      break;
  }
  if (!date.order && !date.may_start_with_year) return std::nullopt;
  return existing_day(year(first), second, third);
}

}  // namespace lexigrad
