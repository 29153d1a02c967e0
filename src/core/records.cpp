#include "records.h"

#include <algorithm>
#include <cstring>

#include "text.h"

namespace lexigrad {
namespace {

constexpr std::size_t none = std::string_view::npos;
constexpr std::uint64_t ones = 0x0101010101010101U;

bool is_line_end(char c) { return c == '\n' || c == '\r'; }

bool is_visible_ascii(char c) { return c > ' ' && c <= '~'; }

// Eight bytes with the first in the lowest place, on any machine.
std::uint64_t load_word(const char* at) {
  std::uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  word = __builtin_bswap64(word);
#endif
  return word;
}

// The lowest bit set is in the first byte that is less than `bound`.
std::uint64_t bytes_below(std::uint64_t word, std::uint64_t bound) {
  return (word - ones * bound) & ~word & ones * 0x80U;
}

// The first `mark` or control character, or a place from `limit` on. Eight bytes follow `limit`.
const char* find_stop(const char* at, const char* limit, char mark) {
  const std::uint64_t marks = ones * static_cast<unsigned char>(mark);
  for (; at < limit; at += 8) {
    const std::uint64_t word = load_word(at);
    const std::uint64_t hits = bytes_below(word ^ marks, 1) | bytes_below(word, '\r' + 1);
    if (hits != 0) return at + __builtin_ctzll(hits) / 8;
  }
  return at;
}

}  // namespace

RecordScanner::RecordScanner(std::string_view text, char separator, bool whole, std::size_t width,
                             const Printout* printout)
    : text_(text), separator_(separator), whole_(whole), width_(width), printout_(printout) {}

std::size_t RecordScanner::field_end(std::size_t from) const {
  while (from < text_.size() && text_[from] != separator_ && !is_line_end(text_[from])) ++from;
  return from;
}

std::size_t RecordScanner::closing_quote(std::size_t from) const {
  std::size_t at = text_.find('"', from);
  while (at != none && text_.substr(at + 1, 1) == "\"") at = text_.find('"', at + 2);
  return at;
}

inline std::size_t RecordScanner::skip_blanks(std::size_t from) const {
  while (from < text_.size() && text_[from] != separator_ &&
         (text_[from] == ' ' || text_[from] == '\t')) {
    ++from;
  }
  return from;
}

// Two stray quotes would make one field of all the records between them. That shows as a first
// and a last line that each have a whole record's separators.
bool RecordScanner::swallows_records(std::size_t open, std::size_t close,
                                     const Record& record) const {
  const std::string_view inside = text_.substr(open, close - open);
  const std::size_t first_break = inside.find_first_of("\r\n");
  if (width_ < 3 || first_break == none) return false;
  const auto count = [&](std::string_view part) {
    return static_cast<std::size_t>(std::count(part.begin(), part.end(), separator_));
  };
  const std::size_t before = record.fields.size();
  return before + count(inside.substr(0, first_break)) + 1 >= width_ &&
         count(inside.substr(first_break)) >= before && count(inside) + 1 >= width_;
}

std::string_view RecordScanner::unescape(std::string_view quoted) {
  const auto special = [](char c) { return c == '"' || is_line_end(c); };
  if (std::none_of(quoted.begin(), quoted.end(), special)) return quoted;
  std::string& plain = unescaped_.emplace_back();
  for (std::size_t i = 0; i < quoted.size(); ++i) {
    if (quoted[i] == '"' || quoted.substr(i, 2) == "\r\n") ++i;
    if (is_line_end(quoted[i])) ++inner_lines_;
    plain += is_line_end(quoted[i]) ? '\n' : quoted[i];
  }
  return plain;
}

// Adds the field whose quote is at `open`, and returns its end.
std::size_t RecordScanner::read_quoted(std::size_t open, Record& record) {
  const std::size_t close = closing_quote(open + 1);
  if (close == none && !whole_) return text_.size();
  if (close != none) {
    const std::size_t end = skip_blanks(close + 1);
    if (end == field_end(end) && !swallows_records(open, close, record)) {
      record.fields.push_back(trim_spaces(unescape(text_.substr(open + 1, close - open - 1))));
      return end;
    }
  }
  // Quotes that do not enclose the field are part of it.
  const std::size_t end = field_end(open);
  if (close > end) record.fault = Fault::open_quote;
  record.fields.push_back(trim_spaces(text_.substr(open, end - open)));
  return end;
}

// The usual record, well before the end of the text: `width_` fields with nothing to unescape and
// no control character. Returns its end, or `none` for any other.
std::size_t RecordScanner::read_simple_fields(Record& record) const {
  // Making room anew after each of many short lines would cost far more than reading them.
  if (width_ == 0 || record.fields.size() != width_ || text_.size() - at_ < 16) return none;
  const char separator = separator_;
  const char* const limit = text_.data() + text_.size() - 9;
  const char* at = text_.data() + at_;
  std::string_view* field = record.fields.data();
  for (const std::string_view* const last = field + width_ - 1; at < limit; ++field, ++at) {
    const bool quoted = *at == '"';
    const char* const first = at + static_cast<int>(quoted);
    at = find_stop(first, limit, quoted ? '"' : separator);
    if (at >= limit || (quoted && *at != '"')) break;
    *field = {first, static_cast<std::size_t>(at - first)};
    if (at > first && !(is_visible_ascii(*first) && is_visible_ascii(at[-1]))) {
      if (!quoted && field->find('"') != none) break;
      *field = trim_spaces(*field);
    }
    at += static_cast<int>(quoted);
    if (field == last) return is_line_end(*at) ? static_cast<std::size_t>(at - text_.data()) : none;
    if (*at != separator) break;
  }
  return none;
}

std::size_t RecordScanner::read_fields(Record& record) {
  const std::size_t size = text_.size();
  record.fields.clear();
  std::size_t end = 0;
  for (std::size_t start = at_;; start = end + 1) {
    start = skip_blanks(start);
    if (record.fields.size() + 1 == most_fields) {
      end = std::min(text_.find_first_of("\r\n", start), size);
      record.fields.push_back(text_.substr(start, end - start));
    } else if (start < size && text_[start] == '"') {
      end = read_quoted(start, record);
    } else {
      end = field_end(start);
      record.fields.push_back(trim_spaces(text_.substr(start, end - start)));
    }
    if (end == size || text_[end] != separator_) return end;
  }
}

// Returns the end of the line, or `none` for a record that has separators.
std::size_t RecordScanner::read_printed(Record& record) {
  std::size_t end = at_;
  while (end < text_.size() && !is_line_end(text_[end])) ++end;
  const std::string_view line = printout_->printed(text_.substr(at_, end - at_));
  const LineKind kind = printout_->kind_of(line);
  if (kind == LineKind::record && printout_->cut == Printout::Cut::separator) return none;
  record.fields.clear();
  if (kind == LineKind::moved_header) record.fault = Fault::moved_header;
  if (kind == LineKind::record &&
      (line.size() > most_bytes || !printout_->split(line, record.fields, places_))) {
    record.fault = Fault::off_columns;
  }
  return end;
}

bool RecordScanner::next(Record& record) {
  const std::size_t size = text_.size();
  if (at_ >= size) return false;
  record.fault = Fault::none;
  inner_lines_ = 0;
  std::size_t end = printout_ != nullptr ? read_printed(record) : none;
  if (end == none) end = read_simple_fields(record);
  if (end == none) end = read_fields(record);
  record.ended = end < size;
  if (!whole_ && (!record.ended || text_.substr(end) == "\r")) return false;
  record.text = text_.substr(at_, end - at_);
  record.line = lines_ + 1;
  lines_ += inner_lines_ + 1;
  at_ = std::min(size,
                 end + (end + 1 < size && text_[end] == '\r' && text_[end + 1] == '\n' ? 2 : 1));
  return true;
}

}  // namespace lexigrad
