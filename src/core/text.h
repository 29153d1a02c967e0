#ifndef LEXIGRAD_CORE_TEXT_H
#define LEXIGRAD_CORE_TEXT_H

#include <cstddef>
#include <string_view>

namespace lexigrad {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Removes `prefix` from the front of `text` if it is there.
inline bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (text.substr(0, prefix.size()) != prefix) return false;
  text.remove_prefix(prefix.size());
  return true;
}

inline bool take_suffix(std::string_view& text, std::string_view suffix) {
  if (text.size() < suffix.size() || text.substr(text.size() - suffix.size()) != suffix) {
    return false;
  }
  text.remove_suffix(suffix.size());
  return true;
}

// Spaces include the no-break ones that spreadsheets write, in UTF-8.
bool take_space(std::string_view& text);
std::string_view trim_spaces(std::string_view text);

// What some bytes hold when read as UTF-8. Offsets are the size when there is no such byte.
struct ByteCensus {
  std::size_t wide = 0;     // well-formed characters beyond ASCII
  std::size_t invalid = 0;  // bytes that belong to no character
  std::size_t first_invalid = 0;
  std::size_t first_zero = 0;
};

ByteCensus take_census(std::string_view bytes);

}  // namespace lexigrad

#endif
