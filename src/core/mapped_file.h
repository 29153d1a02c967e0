#ifndef LEXIGRAD_CORE_MAPPED_FILE_H
#define LEXIGRAD_CORE_MAPPED_FILE_H

#include <cstddef>
#include <string>
#include <string_view>

namespace lexigrad {

// The bytes of a file, without a copy where the system can map it. Throws if it cannot be read.
// On Windows the path is in UTF-8, as R's system_path() gives it.
class MappedFile {
 public:
  explicit MappedFile(const std::string& path);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  std::string_view bytes() const {
    return mapping_ != nullptr ? std::string_view(static_cast<char*>(mapping_), size_) : copy_;
  }

 private:
  void* mapping_ = nullptr;
  std::size_t size_ = 0;
  std::string copy_;
};

}  // namespace lexigrad

#endif
