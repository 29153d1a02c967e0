#include "parquet_pages.h"

#include <array>
#include <cstdint>

#include "thrift.h"

namespace lexigrad::parquet {
namespace {

using thrift::Struct;
using thrift::Value;

enum PageType { kData = 0, kDictionaryPage = 2, kDataV2 = 3 };

// Pages are decompressed in batches of about this many bytes. Each counts for some of its own, and
// so does each string, for what it takes to keep them.
constexpr std::size_t kBatchBytes = 1 << 24;
constexpr std::size_t kPageBytes = 1 << 11;
constexpr double kStringBytes = 64;

struct StoredPage {
  ChunkPlace place{};
  int type = -1;
  int count = 0;
  int encoding = kPlain;
  bool old_levels[2] = {false, false};  // of definition and repetition, in a retired encoding
  int codec = 0;
  int size = 0;        // of `body`, once it is decompressed
  int dictionary = 0;  // the number of values in that of its chunk
  std::string_view repetitions, definitions, body;
};

std::uint32_t crc32(std::string_view bytes) {
  static const auto table = [] {
    std::array<std::uint32_t, 256> made{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
      std::uint32_t sum = byte;
      for (int bit = 0; bit < 8; ++bit) sum = sum & 1 ? 0xedb88320 ^ (sum >> 1) : sum >> 1;
      made[byte] = sum;
    }
    return made;
  }();
  std::uint32_t sum = UINT32_MAX;
  for (const char byte : bytes) {
    sum = table[(sum ^ static_cast<unsigned char>(byte)) & 255] ^ (sum >> 8);
  }
  return ~sum;
}

StoredPage take_page(std::string_view& bytes, int codec) {
  StoredPage page;
  page.codec = codec;
  int stored = 0, definitions = 0, repetitions = 0;
  std::int64_t checksum = -1;
  Value(bytes, thrift::kStruct).fields([&](int id, Value& value) {
    if (id == 1) page.type = value.size();
    if (id == 2) page.size = value.size();
    if (id == 3) stored = value.size();
    if (id == 4) checksum = static_cast<std::uint32_t>(value.number());
    if (id != 5 && id != 7 && id != 8) return;
    value.fields([&](int key, Value& item) {
      if (key == 1) page.count = item.size();
      if (key == (id == 8 ? 4 : 2)) page.encoding = item.size();
      if (id == 5 && (key == 3 || key == 4)) page.old_levels[key - 3] = item.size() != kRuns;
      if (id == 8 && key == 5) definitions = item.size();
      if (id == 8 && key == 6) repetitions = item.size();
      if (id == 8 && key == 7 && !item.flag()) page.codec = 0;
    });
  });
  page.body = take_bytes(bytes, stored);
  expect_whole(checksum < 0 || checksum == crc32(page.body));
  page.repetitions = take_bytes(page.body, repetitions);
  page.definitions = take_bytes(page.body, definitions);
  page.size -= repetitions + definitions;
  expect_whole(page.size >= 0);
  if (page.size == 0 || page.body.empty()) {
    page.codec = 0;
    page.body = {};
  }
  return page;
}

void inflate_pages(std::vector<StoredPage>& pages, const Inflate& inflate) {
  std::string file = "PAR1";
  Footer footer;
  footer.groups.push_back({1, {}});
  Page single;
  single.count = 1;
  for (const StoredPage& page : pages) {
    if (page.codec == 0) continue;
    Field field;
    field.name = "page";
    field.type = kFixedBytes;
    field.length = page.size;
    footer.fields.push_back(field);
    const auto start = static_cast<std::int64_t>(file.size());
    file += write_page_header(single, page.size, page.body.size());
    file += page.body;
    const std::int64_t size = static_cast<std::int64_t>(file.size()) - start;
    footer.groups[0].chunks.push_back({page.codec, 1, start, size, false});
  }
  if (footer.fields.empty()) return;
  const std::vector<std::string_view> bodies = inflate(file += write_footer(footer));
  std::size_t next = 0;
  for (StoredPage& page : pages) {
    if (page.codec != 0) page.body = bodies.at(next++);
  }
}

// How many of `count` levels are the highest.
int count_highest(std::string_view runs, int most, int count) {
  std::uint64_t highest = 0;
  const auto top = static_cast<std::uint64_t>(most);
  for_each_run(runs, level_width(most), count, [&](std::uint64_t level, std::uint64_t times) {
    expect_whole(level <= top);
    if (level == top) highest += times;
  });
  return static_cast<int>(highest);
}

Page unpack_page(const StoredPage& stored, const Field& field, Budget& budget) {
  Page page{stored.place,
            stored.type == kDictionaryPage,
            false,
            stored.count,
            stored.count,
            stored.repetitions,
            stored.definitions,
            {}};
  std::string_view body = stored.body;
  const auto take_levels = [&](bool old) {
    if (old) throw ParquetFault("encoding");
    return take_bytes(body, take_little_endian(body, 4));
  };
  if (stored.type == kData) {
    if (field.max_repetition > 0) page.repetitions = take_levels(stored.old_levels[1]);
    if (field.max_definition > 0) page.definitions = take_levels(stored.old_levels[0]);
  }
  if (!page.is_dictionary) {
    page.present = count_highest(page.definitions, field.max_definition, page.count);
  }
  const bool coded = stored.encoding == kDictionary || stored.encoding == kPlainDictionary;
  page.is_coded = coded && !page.is_dictionary;
  if (!page.is_coded) {
    if (field.type >= kBytes && field.converted != kDecimal) {
      budget.spend(kStringBytes * page.present);
    }
    page.values = to_plain(body, coded ? kPlain : stored.encoding, field, page.present, budget);
    if (field.type == kBytes) {
      for_each_value(page.values, field, page.present, [](std::string_view) {});
    }
  } else if (page.present == 0) {
    page.is_coded = false;
  } else {
    page.values = body;
    const auto width = static_cast<int>(take_little_endian(body, 1));
    for_each_run(body, width, page.present, [&](std::uint64_t place, std::uint64_t) {
      expect_whole(place < static_cast<std::uint64_t>(stored.dictionary));
    });
  }
  return page;
}

}  // namespace

int level_width(int most) {
  int width = 0;
  while (most >> width != 0) ++width;
  return width;
}

std::string write_page_header(const Page& page, std::size_t size, std::size_t stored) {
  if (size > INT32_MAX) throw ParquetFault("limit");
  Struct about, header;
  about.number(1, page.count).number(2, page.is_coded ? kDictionary : kPlain);
  if (!page.is_dictionary) about.number(3, kRuns).number(4, kRuns);
  header.number(1, page.is_dictionary ? kDictionaryPage : kData);
  header.number(2, static_cast<std::int64_t>(size)).number(3, static_cast<std::int64_t>(stored));
  return header.child(page.is_dictionary ? 7 : 5, about.written()).written();
}

void for_each_page(std::string_view file, const Footer& footer,
                   const std::vector<ChunkPlace>& places, const Inflate& inflate, Budget& budget,
                   const std::function<void(Page&)>& use) {
  std::vector<StoredPage> batch;
  std::size_t held = 0;
  const auto flush = [&] {
    inflate_pages(batch, inflate);
    for (const StoredPage& stored : batch) {
      Page page = unpack_page(stored, footer.fields[stored.place.field], budget);
      use(page);
    }
    batch.clear();
    held = 0;
  };
  for (const ChunkPlace place : places) {
    const Field& field = footer.fields.at(place.field);
    const RowGroup& group = footer.groups.at(place.group);
    const Chunk& chunk = group.chunks.at(field.leaf);
    if (chunk.encrypted) throw ParquetFault("encrypted");
    expect_whole(field.max_repetition > 0 || chunk.values == group.rows);
    if (chunk.values == 0) continue;
    std::string_view bytes = file;
    take_bytes(bytes, chunk.start);
    bytes = take_bytes(bytes, chunk.size);
    int dictionary = 0;
    for (std::int64_t left = chunk.values, number = 0; left != 0; ++number) {
      StoredPage page = take_page(bytes, chunk.codec);
      const std::size_t cost = kPageBytes + std::max<std::size_t>(page.size, page.body.size());
      budget.spend(static_cast<double>(cost));
      if (page.type == kDictionaryPage) {
        expect_whole(number == 0 && field.type != kBoolean);
        dictionary = page.count;
      } else if (page.type == kData || page.type == kDataV2) {
        expect_whole(page.count <= left);
        left -= page.count;
      } else {
        continue;
      }
      if (page.count == 0) continue;
      page.place = place;
      page.dictionary = dictionary;
      batch.push_back(page);
      if ((held += cost) >= kBatchBytes) flush();
    }
  }
  flush();
}

}  // namespace lexigrad::parquet
