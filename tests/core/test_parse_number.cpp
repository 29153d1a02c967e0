#include <clocale>
#include <string>

#include "checks.h"
#include "core/packed_numbers.h"
#include "core/parse_number.h"

using namespace lexigrad;

namespace {

double read_number(const char* text, char decimal = '.') {
  return parse_number(text, decimal).value_or(kNaN);
}

}  // namespace

TEST_CASE("numbers: marks, groups and signs") {
  CHECK(read_number("1,234.5") == 1234.5);
  CHECK(read_number("1.234,5", ',') == 1234.5);
  CHECK(read_number(u8"1\u00a0234,5 \u20ac", ',') == 1234.5);
  CHECK(read_number("(12)") == -12);
  CHECK(read_number("12.5%") == 0.125);
  for (const char* text : {"", "1,5", "1.2.3", "0x10", "inf", "1e999"}) {
    CHECK(std::isnan(read_number(text)));
  }
}

TEST_CASE("numbers: each is the nearest double, as the compiler reads it") {
  CHECK(read_number("0.1") == 0.1);
  CHECK(read_number("4294967297") == 4294967297.0);
  CHECK(read_number("9007199254740993") == 9007199254740992.0);
  CHECK(read_number("9007199254740993.0000001") == 9007199254740994.0);
  CHECK(read_number("0.30000000000000004") == 0.30000000000000004);
  CHECK(read_number("1e23") == 1e23);
  CHECK(read_number("2.2250738585072014e-308") == std::numeric_limits<double>::min());
  CHECK(read_number("1.7976931348623157e308") == std::numeric_limits<double>::max());
  Dice dice;
  Vector numbers;
  for (int i = 0; i < 2000; ++i) {
    std::string text = "0.";
    for (int digit = 0; digit < 17; ++digit) text += static_cast<char>('0' + dice.below(10));
    numbers.push_back(read_number((text + "e" + std::to_string(dice.below(60) - 30)).c_str()));
  }
  show_bits("long fractions", numbers);
}

TEST_CASE("numbers: a locale with a decimal comma changes nothing") {
  // The first name is Windows'. A system that has neither stays in the C locale.
  if (std::setlocale(LC_ALL, "French_France.1252") == nullptr) {
    std::setlocale(LC_ALL, "fr_FR.UTF-8");
  }
  const double number = read_number("-1.25e-3");
  std::setlocale(LC_ALL, "C");
  CHECK(number == -0.00125);
}

TEST_CASE("numbers: a packed column, on one thread and on several") {
  std::string packed;
  Vector expected;
  for (int row = 0; row < 300000; ++row) {
    packed += (row % 7 == 0 ? "" : std::to_string(row) + ",25") + '\0';
    expected.push_back(row % 7 == 0 ? -1 : row + 0.25);
  }
  for (const int threads : {1, 3}) {
    Vector numbers(expected.size());
    CHECK(unpack_numbers({packed, numbers.size()}, ',', -1, threads, numbers.data()));
    CHECK(largest_gap(numbers, expected) == 0);
    const std::string spoilt = packed + "twelve" + '\0';
    numbers.push_back(0);
    CHECK(!unpack_numbers({spoilt, numbers.size()}, ',', -1, threads, numbers.data()));
  }
}
