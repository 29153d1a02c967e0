#include "checks.h"
#include "core/printout.h"

using namespace lexigrad;

TEST_CASE("printouts: widths count characters or bytes, as the writer did") {
  Printout printout;
  printout.cut = Printout::Cut::widths;
  printout.spans = {{0, 7}, {7, 10}};
  printout.length = 10;
  std::vector<std::string_view> fields;
  std::vector<std::size_t> places;
  const std::vector<std::string_view> expected{u8"d\u00e9c\u00e8s", "123"};
  CHECK(printout.split(u8"d\u00e9c\u00e8s  123", fields, places));
  CHECK(fields == expected);
  printout.measure = Measure::bytes;
  fields.clear();
  CHECK(printout.split(u8"d\u00e9c\u00e8s123", fields, places));
  CHECK(fields == expected);
}

TEST_CASE("printouts: a tab stops at the eighth place") {
  const std::vector<Word> words = find_words("ab\tc", Measure::characters);
  REQUIRE(words.size() == 2);
  CHECK(words[1].span.from == 8);
}
