#ifndef LEXIGRAD_CORE_PARQUET_FOOTER_H
#define LEXIGRAD_CORE_PARQUET_FOOTER_H

// The description at the end of a Parquet file. Numbers are those of the format's parquet.thrift.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace lexigrad::parquet {

enum Physical { kBoolean, kInt32, kInt64, kInt96, kFloat, kDouble, kBytes, kFixedBytes };
enum Repetition { kRequired, kOptional, kRepeated };
enum Converted { kUnconverted = -1, kUtf8 = 0, kDecimal = 5, kUint32 = 13, kUint64 = 14 };

// A node of the schema: a leaf, which has values, or a group.
struct Field {
  std::string_view name;
  int type = kInt32;
  int length = 0;
  int repetition = kRequired;
  int children = 0;
  int converted = kUnconverted;
  int scale = 0;
  std::string_view logical;  // as it is written
  bool is_unsigned = false;
  int parent = -1;
  int leaf = -1;  // its place among the chunks of a row group
  int max_definition = 0;
  int max_repetition = 0;
};

// The values of one leaf in one row group.
struct Chunk {
  int codec = 0;
  std::int64_t values = 0;
  std::int64_t start = 0;
  std::int64_t size = 0;
  bool encrypted = false;
};

struct RowGroup {
  std::int64_t rows = 0;
  std::vector<Chunk> chunks;
};

struct Footer {
  std::vector<Field> fields;  // the root first, and each group before its children
  std::vector<RowGroup> groups;
  std::string_view arrow_schema;
};

// Its views point into `file`. Throws `ParquetFault` unless the parts agree with each other.
Footer read_footer(std::string_view file);

// The bytes that end a file whose fields, given without the root, are all leaves.
std::string write_footer(const Footer& flat);

}  // namespace lexigrad::parquet

#endif
