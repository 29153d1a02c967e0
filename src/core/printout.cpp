#include "printout.h"

#include <algorithm>
#include <array>

#include "text.h"

namespace lexigrad {
namespace {

constexpr std::size_t none = std::string_view::npos;
constexpr std::size_t tab_stop = 8;
constexpr std::size_t longest_footer = 80;

// What database clients count in their last line, and how their other remarks begin.
constexpr std::array<std::string_view, 14> counted = {
    "row",   "record", "ligne", "enregistrement", "zeile",       "fila",    "linha", "riga",
    "righe", "rij",    "rad",   "wiersz",         "observation", "registro"};
constexpr std::array<std::string_view, 6> remarks = {
    "SQL>", "Completion time: ", "Elapsed: ", "Time: ", "PL/SQL procedure ", "Warning: Null value"};

bool is_blank(char c) { return c == ' ' || c == '\t'; }

bool starts_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80; }

bool is_ascii(std::string_view line) {
  unsigned bits = 0;
  for (const char c : line) bits |= static_cast<unsigned char>(c);
  return bits < 0x80;
}

// Accents that follow their letter take no cell, and East Asian characters two.
std::size_t cells_of(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead == 0xCC) return 0;
  return (lead >= 0xE3 && lead <= 0xED) || text.substr(0, 2) == "\xEF\xBC" ? 2 : 1;
}

// For each place up to `most`, the byte at which its character starts.
void find_places(std::string_view line, Measure measure, bool tabs, std::size_t most,
                 std::vector<std::size_t>& places) {
  places.clear();
  for (std::size_t at = 0, start = 0; at < line.size() && places.size() <= most; ++at) {
    const bool first = starts_character(line[at]);
    if (first) start = at;
    std::size_t count = first || measure == Measure::bytes ? 1 : 0;
    if (first && measure == Measure::cells) count = cells_of(line.substr(at));
    if (tabs && line[at] == '\t') count = tab_stop - places.size() % tab_stop;
    for (; count > 0; --count) places.push_back(start);
  }
}

// A line by its places, which are its bytes unless it has a table of them.
struct Ruler {
  std::string_view line;
  const std::vector<std::size_t>* places;

  std::size_t size() const { return places != nullptr ? places->size() : line.size(); }
  std::size_t byte(std::size_t place) const {
    if (place >= size()) return line.size();
    return places != nullptr ? (*places)[place] : place;
  }
  bool blank(std::size_t place) const { return place >= size() || is_blank(line[byte(place)]); }
  std::string_view text(std::size_t from, std::size_t to) const {
    return trim_spaces(line.substr(byte(from), byte(to) - byte(from)));
  }
};

// A blank place at which to cut, or `none`. A value may reach into the gap, and even have words
// there, if one run of blanks is plainly the wider.
std::size_t find_cut(const Ruler& ruler, Span gap) {
  std::size_t first = none, wide = none, runs = 0, wide_runs = 0;
  for (std::size_t at = gap.from; at < gap.to; ++at) {
    if (!ruler.blank(at)) continue;
    if (runs++ == 0) first = at;
    if (ruler.blank(at + 1) || (at > 0 && ruler.blank(at - 1))) {
      wide = at;
      ++wide_runs;
    }
    if (at >= ruler.size()) break;
    while (at + 1 < gap.to && at + 1 < ruler.size() && ruler.blank(at + 1)) ++at;
    if (at + 1 >= ruler.size()) break;
  }
  if (runs <= 1) return first;
  if (wide_runs != 1) return none;
  // Text grows to the right, and only a number in groups of digits to the left.
  const std::string_view right = ruler.text(wide, gap.to + 1);
  const bool loose = right.find(' ') != none;
  return loose && right.find_first_not_of("-0123456789 ") != none ? none : wide;
}

// How many values stand against their gaps, as they do under the right measure; -1 for a misfit.
int split_at_gaps(const Ruler& ruler, const std::vector<Span>& gaps,
                  std::vector<std::string_view>& fields) {
  fields.clear();
  int flush = 0;
  std::size_t from = 0;
  for (const Span gap : gaps) {
    const std::size_t cut = find_cut(ruler, gap);
    if (cut == none) return -1;
    flush += static_cast<int>(ruler.blank(gap.to - 1) && !ruler.blank(gap.to)) +
             static_cast<int>(gap.from > 0 && ruler.blank(gap.from) && !ruler.blank(gap.from - 1));
    fields.push_back(ruler.text(from, cut));
    from = cut;
  }
  fields.push_back(ruler.text(from, none));
  return flush;
}

bool split_aligned(const Printout& page, std::string_view line,
                   std::vector<std::string_view>& fields, std::vector<std::size_t>& places) {
  const bool ascii = is_ascii(line);
  if (ascii && line.find('\t') == none) {
    return split_at_gaps({line, nullptr}, page.spans, fields) >= 0;
  }
  const auto attempt = [&](Measure measure) {
    find_places(line, measure, true, page.spans.back().to + 1, places);
    return split_at_gaps({line, &places}, page.spans, fields);
  };
  if (ascii || page.measure != Measure::unknown) return attempt(page.measure) >= 0;
  // The first accent has come after the lines that showed the columns.
  Measure best = Measure::characters;
  int most = -1;
  for (const Measure measure : {Measure::characters, Measure::bytes, Measure::cells}) {
    if (const int flush = attempt(measure); flush > most) {
      most = flush;
      best = measure;
    }
  }
  return attempt(best) >= 0;
}

bool split_by_widths(const Printout& page, std::string_view line,
                     std::vector<std::string_view>& fields, std::vector<std::size_t>& places) {
  Ruler ruler{line, nullptr};
  if (!is_ascii(line)) {
    const bool by_bytes = page.measure == Measure::bytes && line.size() == page.length;
    find_places(line, by_bytes ? Measure::bytes : Measure::characters, false, page.length, places);
    ruler.places = &places;
  }
  if (!ruler.text(page.length, none).empty() || (page.padded && ruler.size() < page.length)) {
    return false;
  }
  fields.clear();
  for (const Span span : page.spans) fields.push_back(ruler.text(span.from, span.to));
  return true;
}

// Whether two lines differ only in their blanks and digits, as the titles of two pages do.
bool is_like(std::string_view a, std::string_view b) {
  const auto counts = [](char c) { return !is_blank(c) && !is_digit(c); };
  auto i = a.begin(), j = b.begin();
  for (;; ++i, ++j) {
    i = std::find_if(i, a.end(), counts);
    j = std::find_if(j, b.end(), counts);
    if (i == a.end() || j == b.end()) return i == a.end() && j == b.end();
    if (*i != *j) return false;
  }
}

bool is_rule(std::string_view text) {
  return text.find_first_not_of("-=_*+|,;: \t") == none &&
         (text.find("--") != none || text.find("==") != none || text.find("__") != none ||
          text.find("***") != none);
}

// Such as "(12 rows affected)", "12 rows selected." and "12 rows in set (0.01 sec)".
bool is_count(std::string_view text) {
  take_prefix(text, "(");
  const std::size_t end = text.find_first_not_of("0123456789,.");
  if (end == 0 || end == none || text[end] != ' ') return false;
  std::string words(text.substr(end + 1, text.find(" (") - end - 1));
  for (char& c : words) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return std::none_of(words.begin(), words.end(), is_digit) &&
         std::any_of(counted.begin(), counted.end(),
                     [&](std::string_view noun) { return words.rfind(noun, 0) == 0; });
}

bool is_footer(std::string_view text) {
  const auto begins = [&](std::string_view remark) { return text.rfind(remark, 0) == 0; };
  const auto like = [&](std::string_view form) { return is_like(text, form); };
  constexpr std::array<std::string_view, 5> pages = {"Page", "PAGE", "Page of", "PAGE OF", "N ="};
  return std::any_of(remarks.begin(), remarks.end(), begins) ||
         (text.size() <= longest_footer &&
          (is_count(text) || std::any_of(pages.begin(), pages.end(), like)));
}

std::string_view trim_right(std::string_view text) {
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

}  // namespace

std::vector<Word> find_words(std::string_view line, Measure measure) {
  std::vector<std::size_t> places;
  find_places(line, measure, true, none, places);
  const Ruler ruler{line, &places};
  std::vector<Word> words;
  for (std::size_t at = 0; at < ruler.size(); ++at) {
    const std::size_t from = at;
    while (!ruler.blank(at)) ++at;
    if (at > from) words.push_back({{from, at}, ruler.text(from, at)});
  }
  return words;
}

std::string_view Printout::printed(std::string_view line) const {
  while (take_prefix(line, "\f")) {
  }
  if (controls && line.find_first_of(" 01-+") == 0) line.remove_prefix(1);
  return line;
}

LineKind Printout::kind_of(std::string_view line) const {
  const std::string_view text = trim_spaces(line);
  if (text.empty() || text == "\x1A" || is_rule(text) || is_footer(text)) {
    return LineKind::furniture;
  }
  const auto like = [&](const std::string& other) { return is_like(text, other); };
  if (std::any_of(headers.begin(), headers.end(), like)) {
    const auto same = [&](const std::string& x) { return trim_right(x) == trim_right(line); };
    const bool moved = cut == Cut::gaps && std::none_of(headers.begin(), headers.end(), same);
    return moved ? LineKind::moved_header : LineKind::furniture;
  }
  return std::any_of(titles.begin(), titles.end(), like) ? LineKind::furniture : LineKind::record;
}

bool Printout::split(std::string_view line, std::vector<std::string_view>& fields,
                     std::vector<std::size_t>& places) const {
  if (cut == Cut::gaps) return split_aligned(*this, line, fields, places);
  if (cut == Cut::widths) return split_by_widths(*this, line, fields, places);
  fields.clear();
  const auto parts = [&](std::size_t at) {
    if (line[at] != ' ') return line[at] == '\t';
    return length < 2 || at + 1 == line.size() || is_blank(line[at + 1]);
  };
  for (std::size_t at = line.find_first_not_of(" \t"); at != none;) {
    std::size_t end = at;
    while (end < line.size() && !parts(end)) ++end;
    fields.push_back(line.substr(at, end - at));
    at = line.find_first_not_of(" \t", end);
  }
  return true;
}

}  // namespace lexigrad
