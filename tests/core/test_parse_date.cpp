#include <string>

#include "checks.h"
#include "core/parse_date.h"

using namespace lexigrad;

namespace {

constexpr int kRefused = std::numeric_limits<int>::min();

int read_date(std::string_view text, DateOrder order = DateOrder::day_first) {
  const auto date = scan_date(text);
  return date ? resolve_date(*date, order, 2030).value_or(kRefused) : kRefused;
}

}  // namespace

TEST_CASE("dates: every spelling gives the same day") {
  REQUIRE(day_of(2016, 2, 29) == 16860);
  for (const std::string text :
       {"2016-02-29", "29/02/2016", "29.2.16", "29FEB2016", "February 29, 2016",
        u8"29 f\u00e9vrier 2016", "2016-02-29T23:59:59+02:00"}) {
    CAPTURE(text);
    CHECK(read_date(text) == 16860);
  }
}

TEST_CASE("dates: the order and the century are the caller's") {
  CHECK(read_date("03/04/2020") == day_of(2020, 4, 3));
  CHECK(read_date("03/04/2020", DateOrder::month_first) == day_of(2020, 3, 4));
  CHECK(read_date("01/01/30") == day_of(2030, 1, 1));
  CHECK(read_date("01/01/31") == day_of(1931, 1, 1));
}

TEST_CASE("dates: each month ends where it should, before 1970 and after 2038") {
  for (const int year : {1600, 1900, 1969, 2000, 2039, 2100, 9999}) {
    for (int month = 1; month <= 12; ++month) {
      const int last = month_length(year, month);
      const std::string rest = "/" + std::to_string(month) + "/" + std::to_string(year);
      CHECK(read_date(std::to_string(last) + rest) == day_of(year, month, last));
      CHECK(read_date(std::to_string(last + 1) + rest) == kRefused);
    }
  }
}

TEST_CASE("dates: other text is refused") {
  for (const char* text : {"", "soon", "2016-13-01", "\xFF\xFE", "99999999999999999999-01-01"}) {
    CHECK(read_date(text) == kRefused);
  }
}
