#include "parquet_copy.h"

#include <cstdint>

#include "text.h"
#include "thrift.h"

namespace lexigrad::parquet {
namespace {

constexpr std::size_t kBufferBytes = 1 << 22;
constexpr double kTextBytes = 100;

bool is_annotated(const Field& field) {
  return field.converted != kUnconverted || !field.logical.empty();
}

// How the copy declares a field whose values are `text`, or are as they were.
Field declared(Field field, bool text) {
  if (text) {
    field.type = kBytes;
    field.converted = kUtf8;
    field.logical = {};
  } else if (field.type == kInt32 && field.is_unsigned) {
    // As an integer, R would take 2^31 for a missing value.
    field.converted = kDecimal;
    field.scale = 0;
    field.logical = {};
  }
  return field;
}

std::string spell_numbers(const Page& page, const Field& field, Budget& budget) {
  budget.spend(kTextBytes * page.present);
  std::string plain;
  for_each_value(page.values, field, page.present, [&](std::string_view value) {
    const std::string text = number_text(value, field);
    put_little_endian(plain, text.size(), 4);
    plain += text;
  });
  return plain;
}

bool holds_only_text(const Page& page, const Field& field) {
  bool text = true;
  for_each_value(page.values, field, page.present, [&](std::string_view value) {
    text = text && value.find('\0') == std::string_view::npos &&
           (is_annotated(field) || take_census(value).invalid == 0);
  });
  return text;
}

std::vector<std::uint64_t> expand_runs(std::string_view runs, int width, int count) {
  std::vector<std::uint64_t> numbers;
  for_each_run(runs, width, count, [&](std::uint64_t value, std::uint64_t times) {
    numbers.insert(numbers.end(), times, value);
  });
  return numbers;
}

}  // namespace

std::vector<bool> copy_columns(std::string_view file, const Footer& footer, const Selection& wanted,
                               const Inflate& inflate, Budget budget,
                               const std::function<void(std::string_view)>& write) {
  Footer copy;
  copy.arrow_schema = footer.arrow_schema;
  std::vector<std::size_t> column(footer.fields.size()), order(footer.fields.size());
  for (std::size_t k = 0; k < footer.fields.size(); ++k) {
    if (footer.fields[k].parent != 0) continue;
    column[k] = copy.fields.size();
    copy.fields.emplace_back().name = footer.fields[k].name;
  }
  std::vector<ChunkPlace> places;
  std::vector<std::size_t> row_group(footer.groups.size());
  for (const std::size_t group : wanted.groups) {
    if (footer.groups.at(group).rows == 0) continue;
    row_group[group] = copy.groups.size();
    copy.groups.push_back({footer.groups[group].rows, std::vector<Chunk>(copy.fields.size())});
    for (const std::size_t field : wanted.fields) places.push_back({group, field});
  }
  std::vector<bool> coded(wanted.fields.size(), true), text = wanted.as_text;
  for (std::size_t k = 0; k < wanted.fields.size(); ++k) {
    const Field& field = footer.fields.at(wanted.fields[k]);
    order[wanted.fields[k]] = k;
    // Hive and Impala do not mark their text as such.
    if (field.type == kBytes && !is_annotated(field)) text.at(k) = true;
  }

  std::string buffer = "PAR1";
  std::int64_t written = 0;
  for_each_page(file, footer, places, inflate, budget, [&](Page& page) {
    const Field& field = footer.fields[page.place.field];
    const std::size_t k = order[page.place.field];
    if (!page.is_coded && page.present > 0) {
      if (!page.is_dictionary) coded[k] = false;
      if (wanted.as_text.at(k)) {
        page.values = spell_numbers(page, field, budget);
      } else if (field.type == kBytes && (text[k] || field.converted == kUtf8) &&
                 !holds_only_text(page, field)) {
        if (is_annotated(field)) throw ParquetFault("zero");
        text[k] = false;
      }
    }
    std::string levels;
    if (field.max_definition > 0 && !page.is_dictionary) {
      put_little_endian(levels, page.definitions.size(), 4);
      levels += page.definitions;
    }
    Chunk& chunk = copy.groups[row_group[page.place.group]].chunks[column[page.place.field]];
    if (chunk.start == 0) chunk.start = written + static_cast<std::int64_t>(buffer.size());
    const std::size_t size = levels.size() + page.values.size();
    buffer.append(write_page_header(page, size, size)).append(levels).append(page.values);
    chunk.size = written + static_cast<std::int64_t>(buffer.size()) - chunk.start;
    if (!page.is_dictionary) chunk.values += page.count;
    if (buffer.size() < kBufferBytes) return;
    write(buffer);
    written += static_cast<std::int64_t>(buffer.size());
    buffer.clear();
  });
  for (const std::size_t field : wanted.fields) {
    copy.fields[column[field]] = declared(footer.fields[field], text[order[field]]);
  }
  write(buffer += write_footer(copy));
  return coded;
}

TextLeaf read_text_leaf(std::string_view file, const Footer& footer, std::size_t field,
                        const Inflate& inflate, Budget budget) {
  const Field& leaf = footer.fields.at(field);
  expect_whole(leaf.type == kBytes && leaf.leaf >= 0);
  std::vector<ChunkPlace> places(footer.groups.size());
  for (std::size_t group = 0; group < places.size(); ++group) places[group] = {group, field};
  TextLeaf found;
  std::vector<std::string> dictionary;
  double row = 0, item = 0;
  for_each_page(file, footer, places, inflate, budget, [&](Page& page) {
    budget.spend(kTextBytes * page.count);
    std::vector<std::string>& values = page.is_dictionary ? dictionary : found.values;
    if (page.is_dictionary) dictionary.clear();
    if (page.is_coded) {
      const std::string_view runs = std::string_view(page.values).substr(1);
      for (const std::uint64_t place : expand_runs(runs, page.values[0], page.present)) {
        budget.spend(static_cast<double>(dictionary.at(place).size()));
        values.push_back(dictionary[place]);
      }
    } else {
      expect_whole(holds_only_text(page, leaf));
      for_each_value(page.values, leaf, page.present,
                     [&](std::string_view value) { values.emplace_back(value); });
    }
    if (page.is_dictionary) return;
    const auto starts = expand_runs(page.repetitions, level_width(leaf.max_repetition), page.count);
    const auto depths = expand_runs(page.definitions, level_width(leaf.max_definition), page.count);
    for (int k = 0; k < page.count; ++k) {
      row += starts[k] == 0;
      ++item;
      if (depths[k] != static_cast<std::uint64_t>(leaf.max_definition)) continue;
      found.rows.push_back(row);
      found.items.push_back(item);
    }
  });
  return found;
}

}  // namespace lexigrad::parquet
