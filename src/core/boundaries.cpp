#include "boundaries.h"

#include <algorithm>

#include "records.h"

namespace lexigrad {

std::size_t line_start(std::string_view text, std::size_t least) {
  const std::size_t end = text.find_first_of("\r\n", least == 0 ? 0 : least - 1);
  if (end == std::string_view::npos) return text.size();
  return end + (text.substr(end, 2) == "\r\n" ? 2 : 1);
}

std::size_t count_lines(std::string_view text) {
  return static_cast<std::size_t>(std::max(std::count(text.begin(), text.end(), '\n'),
                                           std::count(text.begin(), text.end(), '\r')));
}

std::size_t record_start(std::string_view text, std::size_t least, char separator,
                         std::size_t width) {
  if (least == 0) return 0;
  const std::size_t line = line_start(text, least);
  if (text.substr(0, line).find('"') == std::string_view::npos) return line;
  RecordScanner scanner(text, separator, true, width);
  Record record;
  while (scanner.consumed() < least && scanner.next(record)) {
  }
  return scanner.consumed();
}

}  // namespace lexigrad
