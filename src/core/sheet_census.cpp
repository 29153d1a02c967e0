#include "sheet_census.h"

#include <cstddef>

namespace lexigrad {

namespace {

constexpr std::size_t nowhere = std::string_view::npos;
constexpr std::string_view spaces = " \t\r\n";

// `tag` is what stands between the angle brackets. Some writers give each name a prefix.
std::string_view local_name(std::string_view tag) {
  std::size_t start = 0;
  std::size_t end = 0;
  for (; end < tag.size() && tag[end] != '/' && static_cast<unsigned char>(tag[end]) > ' '; ++end) {
    if (tag[end] == ':') start = end + 1;
  }
  return tag.substr(start, end - start);
}

// The value of an attribute whose name is one letter, or nothing.
std::string_view attribute(std::string_view tag, char name) {
  for (std::size_t at = tag.find(name, 1); at != nowhere; at = tag.find(name, at + 1)) {
    if (spaces.find(tag[at - 1]) == nowhere) continue;
    const std::size_t equals = tag.find_first_not_of(spaces, at + 1);
    if (equals == nowhere || tag[equals] != '=') continue;
    const std::size_t quote = tag.find_first_not_of(spaces, equals + 1);
    if (quote == nowhere) break;
    return tag.substr(quote + 1, tag.find(tag[quote], quote + 1) - quote - 1);
  }
  return {};
}

SheetPlace read_reference(std::string_view reference) {
  SheetPlace place;
  for (const char letter : reference) {
    if (letter >= '0' && letter <= '9') place.row = 10 * place.row + (letter - '0');
    if (letter >= 'A' && letter <= 'Z') place.column = 26 * place.column + (letter - 'A' + 1);
  }
  return place;
}

struct Cell {
  std::string_view type;
  std::string_view value;
  bool filled = false;
  bool formula = false;
};

void count_cell(const Cell& cell, const SheetPlace& place, SheetCensus& census) {
  if (!cell.filled) return;
  ++census.cells;
  if (place.row > census.lowest.row) census.lowest = place;
  if (place.column > census.rightmost.column) census.rightmost = place;
  // A formula may well come to the empty string.
  const bool pending =
      cell.formula && cell.value.empty() && cell.type != "str" && cell.type != "inlineStr";
  if (pending || (cell.type == "e" && !cell.value.empty())) {
    census.faulty.push_back({place, std::string(pending ? "#FORMULA" : cell.value.substr(0, 20))});
  }
}

}  // namespace

SheetCensus take_sheet_census(std::string_view xml) {
  SheetCensus census;
  SheetPlace place;
  Cell cell;
  for (std::size_t open = xml.find('<'); open != nowhere;) {
    const std::size_t close = xml.find('>', open);
    if (close == nowhere) break;
    const std::string_view tag = xml.substr(open + 1, close - open - 1);
    const std::string_view name = local_name(tag);
    open = xml.find('<', close);
    if (name == "row" || name == "c") {
      count_cell(cell, place, census);
      cell = {attribute(tag, 't'), {}, false, false};
      // Without a reference, a row or a cell follows the one before.
      const SheetPlace given = read_reference(attribute(tag, 'r'));
      const bool new_row = name == "row";
      place.row = given.row > 0 ? given.row : place.row + (new_row ? 1 : 0);
      place.column = new_row ? 0 : given.column > 0 ? given.column : place.column + 1;
    } else if (name == "v" || name == "is" || name == "f") {
      cell.filled = true;
      cell.formula = cell.formula || name == "f";
      if (name == "v" && tag.back() != '/') cell.value = xml.substr(close + 1, open - close - 1);
    } else if (name == "extLst") {
      break;
    }
  }
  count_cell(cell, place, census);
  return census;
}

}  // namespace lexigrad
