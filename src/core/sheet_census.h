#ifndef LEXIGRAD_CORE_SHEET_CENSUS_H
#define LEXIGRAD_CORE_SHEET_CENSUS_H

#include <string>
#include <string_view>
#include <vector>

namespace lexigrad {

// Rows and columns count from 1. Doubles, as a damaged sheet may claim any.
struct SheetPlace {
  double row = 0;
  double column = 0;
};

// A cell that shows an error, or holds a formula with no value.
struct FaultyCell {
  SheetPlace place;
  std::string text;
};

struct SheetCensus {
  double cells = 0;
  SheetPlace lowest;
  SheetPlace rightmost;
  std::vector<FaultyCell> faulty;
};

// One pass over the XML of a worksheet of an xlsx file, for its cells that hold something. It tells
// what reading the sheet as a rectangle would cost, and which blanks would not be true ones.
SheetCensus take_sheet_census(std::string_view xml);

}  // namespace lexigrad

#endif
