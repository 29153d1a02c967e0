#ifndef LEXIGRAD_CORE_THRIFT_H
#define LEXIGRAD_CORE_THRIFT_H

// Thrift's compact protocol, in which Parquet describes itself. No size that it states is trusted.

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace lexigrad {

// Why a Parquet file cannot be read: "damaged", "encrypted", "encoding", "limit" or "zero".
struct ParquetFault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void expect_whole(bool sound) {
  if (!sound) throw ParquetFault("damaged");
}

// These take from the front of `bytes`.
inline std::string_view take_bytes(std::string_view& bytes, std::uint64_t size) {
  expect_whole(size <= bytes.size());
  const std::string_view taken = bytes.substr(0, size);
  bytes.remove_prefix(size);
  return taken;
}

inline std::uint64_t take_little_endian(std::string_view& bytes, std::size_t size) {
  std::uint64_t value = 0;
  const std::string_view taken = take_bytes(bytes, size);
  for (std::size_t k = size; k-- > 0;) value = value << 8 | static_cast<unsigned char>(taken[k]);
  return value;
}

inline std::uint64_t take_varint(std::string_view& bytes) {
  std::uint64_t value = 0;
  for (int shift = 0;; shift += 7) {
    expect_whole(shift < 64);
    const std::uint64_t byte = take_little_endian(bytes, 1);
    value |= (byte & 127) << shift;
    if (byte < 128) return value;
  }
}

inline std::int64_t take_zigzag(std::string_view& bytes) {
  const std::uint64_t value = take_varint(bytes);
  return static_cast<std::int64_t>((value >> 1) ^ (0 - (value & 1)));
}

inline void put_little_endian(std::string& bytes, std::uint64_t value, int size) {
  for (int k = 0; k < size; ++k) bytes.push_back(static_cast<char>(value >> (8 * k)));
}

namespace thrift {

enum Type {
  kTrue = 1,
  kFalse,
  kByte,
  kI16,
  kI32,
  kI64,
  kDouble,
  kText,
  kList,
  kSet,
  kMap,
  kStruct
};

// A value that is yet to be read. One that is left unread is passed over.
class Value {
 public:
  Value(std::string_view& bytes, int type, int depth = 0)
      : bytes_(bytes), type_(type), depth_(depth) {
    expect_whole(depth < 32);
  }

  bool flag() const { return type_ == kTrue; }

  std::int64_t number() {
    start(type_ >= kI16 && type_ <= kI64);
    return take_zigzag(bytes_);
  }

  // A number that is not negative, and fits in 32 bits.
  int size() {
    const std::int64_t value = number();
    expect_whole(value >= 0 && value <= INT32_MAX);
    return static_cast<int>(value);
  }

  std::string_view text() {
    start(type_ == kText);
    return take_bytes(bytes_, take_varint(bytes_));
  }

  // Calls `use(id, value)` on each field of a struct, and returns the struct's bytes.
  template <typename Use>
  std::string_view fields(Use use) {
    start(type_ == kStruct);
    const std::string_view whole = bytes_;
    int id = 0;
    while (const int head = static_cast<int>(take_little_endian(bytes_, 1))) {
      id = head >> 4 ? id + (head >> 4) : Value(bytes_, kI16).size();
      expect_whole(id <= INT16_MAX);
      Value field(bytes_, head & 15, depth_ + 1);
      use(id, field);
      field.finish();
    }
    return whole.substr(0, whole.size() - bytes_.size());
  }

  // Calls `use(value)` on each item of a list.
  template <typename Use>
  void items(Use use) {
    start(type_ == kList || type_ == kSet);
    const int head = static_cast<int>(take_little_endian(bytes_, 1));
    const int type = (head & 15) <= kFalse ? kByte : head & 15;
    for (std::uint64_t left = head >> 4 == 15 ? take_varint(bytes_) : head >> 4; left > 0; --left) {
      Value item(bytes_, type, depth_ + 1);
      use(item);
      item.finish();
    }
  }

 private:
  void start(bool fits) {
    expect_whole(fits);
    read_ = true;
  }

  // Parquet uses no maps.
  void finish() {
    if (read_ || type_ == kTrue || type_ == kFalse) return;
    if (type_ == kByte || type_ == kDouble) {
      take_bytes(bytes_, type_ == kByte ? 1 : 8);
    } else if (type_ == kText) {
      text();
    } else if (type_ == kStruct) {
      fields([](int, Value&) {});
    } else if (type_ == kList || type_ == kSet) {
      items([](Value&) {});
    } else {
      number();
    }
  }

  std::string_view& bytes_;
  int type_;
  int depth_;
  bool read_ = false;
};

// Writes a struct. Fields go in the order of their ids, which are at most 15.
class Struct {
 public:
  Struct& number(int id, std::int64_t value, Type type = kI32) {
    head(id, type);
    varint(static_cast<std::uint64_t>(value) << 1);  // None that is written is negative.
    return *this;
  }

  Struct& text(int id, std::string_view value) {
    head(id, kText);
    varint(value.size());
    bytes_ += value;
    return *this;
  }

  Struct& child(int id, std::string_view written) {
    head(id, kStruct);
    bytes_ += written;
    return *this;
  }

  Struct& list(int id, const std::vector<std::string>& written, Type type = kStruct) {
    head(id, kList);
    bytes_.push_back(static_cast<char>(0xf0 | type));
    varint(written.size());
    for (const std::string& item : written) bytes_ += item;
    return *this;
  }

  std::string written() const { return bytes_ + '\0'; }

 private:
  void head(int id, Type type) {
    bytes_.push_back(static_cast<char>((id - last_) << 4 | type));
    last_ = id;
  }

  void varint(std::uint64_t value) {
    for (; value >= 128; value >>= 7) bytes_.push_back(static_cast<char>(value | 128));
    bytes_.push_back(static_cast<char>(value));
  }

  std::string bytes_;
  int last_ = 0;
};

}  // namespace thrift
}  // namespace lexigrad

#endif
