#include "checks.h"
#include "core/sheet_census.h"

using namespace lexigrad;

TEST_CASE("sheets: filled cells are counted and placed, and errors are listed") {
  const SheetCensus census = take_sheet_census(
      R"(<sheetData><row r="2"><c r="B2"><v>1</v></c><c t="e"><v>#N/A</v></c><c r="Z2" s="1"/>)"
      R"(</row><row><c r="XFD1048576"><v>2</v></c></row></sheetData>)");
  CHECK(census.cells == 3);
  CHECK(census.lowest.row == 1048576);
  CHECK(census.rightmost.column == 16384);
  REQUIRE(census.faulty.size() == 1);
  CHECK(census.faulty[0].text == "#N/A");
  CHECK(census.faulty[0].place.row == 2);
  CHECK(census.faulty[0].place.column == 3);
}
