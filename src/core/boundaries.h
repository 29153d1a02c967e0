#ifndef LEXIGRAD_CORE_BOUNDARIES_H
#define LEXIGRAD_CORE_BOUNDARIES_H

#include <cstddef>
#include <string_view>

namespace lexigrad {

// The first place from `least` on that follows a line end, or else the size of the text.
std::size_t line_start(std::string_view text, std::size_t least);

// How many lines end in the text: by line feeds, or by returns if those are more.
std::size_t count_lines(std::string_view text);

// As line_start(), for records of `width` fields, which may hold quoted line ends. The text starts
// with a record.
std::size_t record_start(std::string_view text, std::size_t least, char separator,
                         std::size_t width);

}  // namespace lexigrad

#endif
