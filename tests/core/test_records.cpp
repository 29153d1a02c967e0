#include <string>

#include "checks.h"
#include "core/boundaries.h"
#include "core/columns.h"
#include "core/records.h"

using namespace lexigrad;

namespace {

using Texts = std::vector<std::string>;

// Each record as its line, then its fields.
Texts records_of(std::string_view text, bool whole = true) {
  RecordScanner scanner(text, ';', whole, 0);
  Texts found;
  for (Record record; scanner.next(record);) {
    found.push_back(std::to_string(record.line));
    for (const std::string_view field : record.fields) found.back().append("|").append(field);
  }
  return found;
}

Texts rows_of(const TextColumn& column) {
  Texts rows;
  if (column.is_packed()) {
    const std::string_view text = column.packed();
    for (std::size_t at = 0; at < text.size(); at += rows.back().size() + 1) {
      rows.emplace_back(&text[at]);
    }
  } else {
    for (const int code : column.codes()) rows.emplace_back(column.values()[code - 1]);
  }
  return rows;
}

}  // namespace

TEST_CASE("records: the line ends of every system, which are all one inside a field") {
  for (const std::string end : {"\n", "\r\n", "\r"}) {
    const std::string text = "a; b " + end + "\"c;" + end + "d\";\"\"\"e\"\"\"" + end + "f;g";
    CHECK(records_of(text) == Texts{"1|a|b", "2|c;\nd|\"e\"", "4|f|g"});
    CHECK(records_of(text, false).size() == 2);
  }
}

TEST_CASE("records: a separator is found at any place in a word, after any byte") {
  for (std::size_t size = 1; size <= 18; ++size) {
    // This letter's second byte is the separator's, but for its highest bit.
    const std::string field = std::string(size, 'x') + u8"\u00fb\x1Az";
    CHECK(records_of(field + ";" + field + "\n") == Texts{"1|" + field + "|" + field});
  }
}

TEST_CASE("boundaries: a cut falls neither inside a line end nor inside quotes") {
  const std::string_view text = "a,b\r\n\"c\nd\",e\rf,g";
  CHECK(line_start(text, 4) == 5);
  CHECK(line_start(text, 6) == 8);
  CHECK(line_start(text, 14) == text.size());
  CHECK(record_start(text, 0, ',', 2) == 0);
  CHECK(record_start(text, 6, ',', 2) == 13);
}

TEST_CASE("columns: a record of the wrong width is noted, and left empty") {
  const SplitColumns split = split_columns({"a,1\r\nb,2,3\r\n\r\na,4", ',', 2, true}, 1, no_poll);
  CHECK(rows_of(split.columns[0]) == Texts{"a", "", "a"});
  CHECK(rows_of(split.columns[1]) == Texts{"1", "", "4"});
  REQUIRE(split.misfits.size() == 1);
  CHECK(split.misfits[0].row == 2);
  CHECK(split.misfits[0].fields == 3);
  CHECK(split.open_end);
}

TEST_CASE("columns: one thread and several read what was written") {
  const Texts labels{u8"d\u00e9c\u00e8s", "two\nlines", "a label longer than sixteen bytes"};
  Dice dice;
  Texts ids, notes;
  std::string text;
  for (int row = 0; row < 150000; ++row) {
    ids.push_back("P" + std::to_string(row));
    notes.push_back(labels[dice.below(3)]);
    text += ids.back() + ",\"" + notes.back() + "\"\r\n";
  }
  for (const int threads : {1, 2, 5}) {
    const SplitColumns split = split_columns({text, ',', 2, true}, threads, no_poll);
    CHECK(split.columns[0].is_packed());
    CHECK(rows_of(split.columns[0]) == ids);
    CHECK(rows_of(split.columns[1]) == notes);
    CHECK(split.misfits.empty());
  }
}
