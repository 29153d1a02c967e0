#include "parquet_footer.h"

#include <cstddef>
#include <utility>

#include "text.h"
#include "thrift.h"

namespace lexigrad::parquet {
namespace {

using thrift::Struct;
using thrift::Value;

constexpr std::size_t kMostFields = 1 << 18;
constexpr int kDeepest = 100;
constexpr std::size_t kLongestArrowSchema = 1 << 22;

void read_logical_type(Value& value, Field& field) {
  field.logical = value.fields([&](int kind, Value& details) {
    if (kind == 5) {
      field.converted = kDecimal;
      details.fields([&](int id, Value& item) {
        if (id == 1) field.scale = item.size();
      });
    } else if (kind == 10) {
      details.fields([&](int id, Value& item) { field.is_unsigned |= id == 2 && !item.flag(); });
    } else if (kind == 14 || kind == 15) {  // a UUID, or a float of 16 bits
      expect_whole(field.type == kFixedBytes && field.length == (kind == 14 ? 16 : 2));
    }
  });
}

Field read_field(Value& value) {
  Field field;
  value.fields([&](int id, Value& item) {
    expect_whole(id > 10 || field.logical.empty());
    if (id == 1) field.type = item.size();
    if (id == 2) field.length = static_cast<int>(item.number());
    if (id == 3) field.repetition = item.size();
    if (id == 4) field.name = item.text();
    if (id == 5) field.children = item.size();
    if (id == 6) field.converted = item.size();
    if (id == 7) field.scale = static_cast<int>(item.number());
    if (id == 10) read_logical_type(item, field);
  });
  field.is_unsigned |= field.converted == kUint32 || field.converted == kUint64;
  expect_whole(field.type <= kFixedBytes && field.repetition <= kRepeated &&
               (field.type != kFixedBytes || field.length > 0) &&
               (field.converted != kDecimal || (field.scale >= 0 && field.scale < 100)) &&
               field.name.find('\0') == std::string_view::npos && !take_census(field.name).invalid);
  return field;
}

Chunk read_chunk(Value& value) {
  Chunk chunk;
  std::int64_t dictionary = 0;
  value.fields([&](int id, Value& part) {
    chunk.encrypted |= id == 8;
    if (id != 3) return;
    part.fields([&](int key, Value& item) {
      if (key == 4) chunk.codec = item.size();
      if (key == 5) chunk.values = item.number();
      if (key == 7) chunk.size = item.number();
      if (key == 9) chunk.start = item.number();
      if (key == 11) dictionary = item.number();
    });
  });
  if (dictionary > 0 && (dictionary < chunk.start || chunk.start <= 0)) chunk.start = dictionary;
  return chunk;
}

RowGroup read_group(Value& value, std::size_t leaves) {
  RowGroup group;
  value.fields([&](int id, Value& item) {
    if (id == 3) group.rows = item.number();
    if (id != 1) return;
    item.items([&](Value& chunk) {
      expect_whole(group.chunks.size() < leaves);
      group.chunks.push_back(read_chunk(chunk));
    });
  });
  expect_whole(group.chunks.size() == leaves && group.rows >= 0 && group.rows >> 53 == 0);
  return group;
}

// Gives each field its place in the tree, and returns the number of leaves.
std::size_t link_fields(std::vector<Field>& fields) {
  expect_whole(!fields.empty());
  int leaves = 0;
  std::vector<std::pair<int, int>> open{{0, fields[0].children}};  // with the children to come
  for (std::size_t k = 1;; ++k) {
    while (!open.empty() && open.back().second == 0) open.pop_back();
    expect_whole(open.empty() == (k == fields.size()) && open.size() < kDeepest);
    if (open.empty()) return leaves;
    --open.back().second;
    Field& field = fields[k];
    field.parent = open.back().first;
    field.max_definition = fields[field.parent].max_definition + (field.repetition != kRequired);
    field.max_repetition = fields[field.parent].max_repetition + (field.repetition == kRepeated);
    if (field.children > 0) {
      open.emplace_back(static_cast<int>(k), field.children);
    } else {
      field.leaf = leaves++;
    }
  }
}

std::string write_field(const Field& field) {
  Struct out;
  out.number(1, field.type);
  if (field.type == kFixedBytes) out.number(2, field.length);
  out.number(3, field.repetition).text(4, field.name);
  if (field.converted != kUnconverted) out.number(6, field.converted);
  if (field.converted == kDecimal) out.number(7, field.scale).number(8, 38);
  if (!field.logical.empty()) out.child(10, field.logical);
  return out.written();
}

std::string write_chunk(const Chunk& chunk, const Field& field) {
  Struct about;
  about.number(1, field.type).list(2, {}, thrift::kI32).list(3, {}, thrift::kText);
  about.number(4, chunk.codec).number(5, chunk.values, thrift::kI64);
  about.number(6, chunk.size, thrift::kI64).number(7, chunk.size, thrift::kI64);
  about.number(9, chunk.start, thrift::kI64);
  return Struct().number(2, chunk.start, thrift::kI64).child(3, about.written()).written();
}

}  // namespace

Footer read_footer(std::string_view file) {
  if (take_suffix(file, "PARE")) throw ParquetFault("encrypted");
  expect_whole(take_suffix(file, "PAR1") && take_prefix(file, "PAR1") && file.size() > 4);
  std::string_view end = file.substr(file.size() - 4);
  const std::uint64_t size = take_little_endian(end, 4);
  expect_whole(size <= file.size() - 4);
  std::string_view bytes = file.substr(file.size() - 4 - size, size);

  Footer footer;
  std::size_t leaves = 0;
  std::int64_t rows = 0, counted = 0;
  Value(bytes, thrift::kStruct).fields([&](int id, Value& value) {
    if (id == 2) {
      expect_whole(footer.fields.empty());
      value.items([&](Value& item) {
        if (footer.fields.size() == kMostFields) throw ParquetFault("limit");
        footer.fields.push_back(read_field(item));
      });
      leaves = link_fields(footer.fields);
    } else if (id == 3) {
      rows = value.number();
    } else if (id == 4) {
      value.items([&](Value& item) {
        footer.groups.push_back(read_group(item, leaves));
        counted += footer.groups.back().rows;
        expect_whole(leaves > 0 && counted >> 53 == 0);
      });
    } else if (id == 5) {
      value.items([&](Value& note) {
        std::string_view key, text;
        note.fields([&](int part, Value& item) { (part == 1 ? key : text) = item.text(); });
        if (key == "ARROW:schema" && text.size() < kLongestArrowSchema) {
          footer.arrow_schema = text.substr(0, text.find('\0'));
        }
      });
    }
  });
  expect_whole(!footer.fields.empty() && rows == counted);
  return footer;
}

std::string write_footer(const Footer& flat) {
  const auto width = static_cast<std::int64_t>(flat.fields.size());
  std::vector<std::string> fields{Struct().text(4, "schema").number(5, width).written()};
  for (const Field& field : flat.fields) fields.push_back(write_field(field));
  std::vector<std::string> groups;
  std::int64_t rows = 0;
  for (const RowGroup& group : flat.groups) {
    std::vector<std::string> chunks(group.chunks.size());
    for (std::size_t k = 0; k < chunks.size(); ++k) {
      chunks[k] = write_chunk(group.chunks[k], flat.fields[k]);
    }
    Struct about;
    about.list(1, chunks).number(2, 0, thrift::kI64).number(3, group.rows, thrift::kI64);
    groups.push_back(about.written());
    rows += group.rows;
  }
  Struct out;
  out.number(1, 1).list(2, fields).number(3, rows, thrift::kI64).list(4, groups);
  if (!flat.arrow_schema.empty()) {
    out.list(5, {Struct().text(1, "ARROW:schema").text(2, flat.arrow_schema).written()});
  }
  std::string bytes = out.written();
  put_little_endian(bytes, bytes.size(), 4);
  return bytes + "PAR1";
}

}  // namespace lexigrad::parquet
