#ifndef LEXIGRAD_CORE_RECORDS_H
#define LEXIGRAD_CORE_RECORDS_H

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "printout.h"

namespace lexigrad {

// Why a record's fields cannot be trusted.
enum class Fault : std::int8_t { none = 1, open_quote = 0, off_columns = -1, moved_header = -2 };

// One record of delimited text (RFC 4180, with any line end). Fields are unquoted and trimmed.
struct Record {
  std::vector<std::string_view> fields;
  std::string_view text;  // as written, without its line end
  int line = 0;           // where it starts, from 1
  Fault fault = Fault::none;
  bool ended = false;  // by a line end, and not by the end of the text
};

// Views in the records stay valid while the text and the scanner live.
class RecordScanner {
 public:
  // Fields beyond this many are not split.
  static constexpr std::size_t most_fields = 16385;
  // No record may be longer.
  static constexpr std::size_t most_bytes = 10000000;

  // Unless the text is `whole`, a record that may go on after it is left unread. `width` is the
  // number of fields expected, or 0. The furniture of a `printout` comes as records without fields.
  RecordScanner(std::string_view text, char separator, bool whole, std::size_t width,
                const Printout* printout = nullptr);

  bool next(Record& record);
  std::size_t consumed() const { return at_; }
  int lines() const { return lines_; }

 private:
  std::size_t field_end(std::size_t from) const;
  std::size_t closing_quote(std::size_t from) const;
  std::size_t skip_blanks(std::size_t from) const;
  bool swallows_records(std::size_t open, std::size_t close, const Record& record) const;
  std::string_view unescape(std::string_view quoted);
  std::size_t read_quoted(std::size_t open, Record& record);
  std::size_t read_simple_fields(Record& record) const;
  std::size_t read_fields(Record& record);
  std::size_t read_printed(Record& record);

  std::string_view text_;
  char separator_;
  bool whole_;
  std::size_t width_;
  const Printout* printout_;
  std::vector<std::size_t> places_;
  std::size_t at_ = 0;
  int lines_ = 0;
  int inner_lines_ = 0;
  std::deque<std::string> unescaped_;
};

}  // namespace lexigrad

#endif
