#include "mapped_file.h"

#include <cstdio>
#include <memory>
#include <stdexcept>

#ifndef _WIN32
#include <sys/mman.h>
#endif

namespace lexigrad {

MappedFile::MappedFile(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  const long size = file && std::fseek(file.get(), 0, SEEK_END) == 0 ? std::ftell(file.get()) : -1;
  if (size < 0) throw std::runtime_error("The file cannot be opened.");
  size_ = static_cast<std::size_t>(size);
#ifndef _WIN32
#ifdef MAP_POPULATE
  constexpr int flags = MAP_PRIVATE | MAP_POPULATE;
#else
  constexpr int flags = MAP_PRIVATE;
#endif
  if (void* at = mmap(nullptr, size_, PROT_READ, flags, fileno(file.get()), 0); at != MAP_FAILED) {
    mapping_ = at;
    return;
  }
#endif
  copy_.resize(size_);
  std::rewind(file.get());
  if (std::fread(copy_.data(), 1, size_, file.get()) != size_) {
    throw std::runtime_error("The file cannot be read.");
  }
}

MappedFile::~MappedFile() {
#ifndef _WIN32
  if (mapping_ != nullptr) munmap(mapping_, size_);
#endif
}

}  // namespace lexigrad
