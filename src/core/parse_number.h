#ifndef LEXIGRAD_CORE_PARSE_NUMBER_H
#define LEXIGRAD_CORE_PARSE_NUMBER_H

#include <optional>
#include <string_view>

namespace lexigrad {

// Reads a finite number whose decimal mark is `decimal`, '.' or ','. Thousands may be grouped by
// the other mark, spaces or apostrophes; a currency sign, a percent sign and an accountant's
// brackets are understood.
std::optional<double> parse_number(std::string_view text, char decimal);

}  // namespace lexigrad

#endif
