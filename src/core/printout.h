#ifndef LEXIGRAD_CORE_PRINTOUT_H
#define LEXIGRAD_CORE_PRINTOUT_H

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace lexigrad {

// What a writer counted as it padded UTF-8: characters, bytes, or the cells of a terminal.
enum class Measure : std::uint8_t { characters, bytes, cells, unknown };

// Places in a line, from 0, without the one at `to`.
struct Span {
  std::size_t from;
  std::size_t to;
};

struct Word {
  Span span;
  std::string_view text;
};

// The runs of a line between spaces and tabs, which stop at every eighth place.
std::vector<Word> find_words(std::string_view line, Measure measure);

enum class LineKind : std::uint8_t {
  record,
  furniture,    // a blank line, a rule, a title or header again, a page number, a count of rows
  moved_header  // the header again, but over other places
};

// Text that was laid out for a printer or a terminal, a record to a line.
struct Printout {
  enum class Cut : std::uint8_t {
    separator,  // left to RecordScanner
    gaps,       // at a blank in each of `spans`
    words,      // at every run of blanks
    widths      // `spans` are the fields
  };

  Cut cut = Cut::separator;
  std::vector<Span> spans;
  Measure measure = Measure::characters;
  std::size_t length = 0;  // by widths, that of a line; by words, the least spaces between two
  bool padded = false;     // lines keep their last blanks, so that a short one has lost something
  bool controls = false;   // each line starts with a printer's control character
  std::vector<std::string> titles;
  std::vector<std::string> headers;

  // The line without what only told the printer to move.
  std::string_view printed(std::string_view line) const;
  LineKind kind_of(std::string_view line) const;
  // False if the line does not fit. `places` is room to work in.
  bool split(std::string_view line, std::vector<std::string_view>& fields,
             std::vector<std::size_t>& places) const;
};

}  // namespace lexigrad

#endif
