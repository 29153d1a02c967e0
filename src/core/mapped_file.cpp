#include "mapped_file.h"

#include <algorithm>
#include <stdexcept>

#ifdef _WIN32
#include "windows_file.h"
#else
#include <sys/mman.h>
#include <sys/stat.h>

#include <cstdio>
#include <memory>
#endif

namespace lexigrad {
namespace {

constexpr const char* kNotOpened = "The file cannot be opened.";
constexpr const char* kNotRead = "The file cannot be read.";

}  // namespace

#ifdef _WIN32

MappedFile::MappedFile(const std::string& path) {
  const WindowsHandle file = open_windows_file(path, GENERIC_READ);
  LARGE_INTEGER size;
  if (!file || !GetFileSizeEx(file.get(), &size)) throw std::runtime_error(kNotOpened);
  size_ = static_cast<std::size_t>(size.QuadPart);
  // A file on a share is copied: were the network to fail, reading a mapped page would end R.
  FILE_REMOTE_PROTOCOL_INFO remote{};
  if (!GetFileInformationByHandleEx(file.get(), FileRemoteProtocolInfo, &remote, sizeof remote)) {
    const WindowsHandle section(
        CreateFileMappingW(file.get(), nullptr, PAGE_READONLY, 0, 0, nullptr), &CloseHandle);
    if (section) mapping_ = MapViewOfFile(section.get(), FILE_MAP_READ, 0, 0, size_);
    if (mapping_ != nullptr) return;
  }
  copy_.resize(size_);
  for (std::size_t done = 0; done < size_;) {
    const auto wanted = static_cast<DWORD>(std::min<std::size_t>(size_ - done, 1U << 24U));
    DWORD read = 0;
    if (!ReadFile(file.get(), &copy_[done], wanted, &read, nullptr) || read == 0) {
      throw std::runtime_error(kNotRead);
    }
    done += read;
  }
}

MappedFile::~MappedFile() {
  if (mapping_ != nullptr) UnmapViewOfFile(mapping_);
}

#else

MappedFile::MappedFile(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  struct stat about {};
  if (!file || fstat(fileno(file.get()), &about) != 0 || !S_ISREG(about.st_mode)) {
    throw std::runtime_error(kNotOpened);
  }
  size_ = static_cast<std::size_t>(about.st_size);
#ifdef MAP_POPULATE
  constexpr int flags = MAP_PRIVATE | MAP_POPULATE;
#else
  constexpr int flags = MAP_PRIVATE;
#endif
  if (void* at = mmap(nullptr, size_, PROT_READ, flags, fileno(file.get()), 0); at != MAP_FAILED) {
    mapping_ = at;
    return;
  }
  copy_.resize(size_);
  if (std::fread(copy_.data(), 1, size_, file.get()) != size_) throw std::runtime_error(kNotRead);
}

MappedFile::~MappedFile() {
  if (mapping_ != nullptr) munmap(mapping_, size_);
}

#endif

}  // namespace lexigrad
