#include <string>

#include "checks.h"
#include "core/text.h"

using namespace lexigrad;

TEST_CASE("text: spaces are trimmed, and accents are not") {
  CHECK(trim_spaces(" \ta b ") == "a b");
  CHECK(trim_spaces(u8"\u00a0\u00e9t\u00e9\u202f") == u8"\u00e9t\u00e9");
  // Its second byte is also that of a no-break space.
  CHECK(trim_spaces(u8"voil\u00e0") == u8"voil\u00e0");
  CHECK(trim_spaces("   ").empty());
}

TEST_CASE("text: the census tells UTF-8 from other bytes, wherever they lie") {
  for (const std::size_t before : {0, 7, 8, 63, 64, 100}) {
    const std::string start(before, 'a');
    const std::string sound = start + u8"\u00e9\u20ac\U0001F600";
    const ByteCensus census = take_census(sound);
    CHECK(census.wide == 3);
    CHECK(census.invalid == 0);
    CHECK(census.first_zero == sound.size());
    // Windows-1252, an overlong form, half a surrogate pair, and a character cut short.
    for (const char* bytes : {"\xE9t", "\xC0\xAF", "\xED\xA0\x80", "\xE2\x82"}) {
      CHECK(take_census(start + bytes).first_invalid == before);
    }
    CHECK(take_census(start + '\0' + "b").first_zero == before);
  }
}
