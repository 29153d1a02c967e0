#ifndef LEXIGRAD_TESTS_FILES_H
#define LEXIGRAD_TESTS_FILES_H

#include <chrono>
#include <filesystem>
#include <fstream>
#include <string>

// Names in UTF-8: plain, in Windows-1252, outside it, outside 16 bits, and as macOS spells accents.
inline const char* const kAwkwardNames[] = {"plain.csv", u8"d\u00e9c\u00e8s (copie 2).csv",
                                            u8"\u0141\u00f3d\u017a \u6b7b\u4ea1.csv",
                                            u8"\U00020BB7 100%.csv", u8"e\u0301te\u0301.csv"};

// A folder with a space and accents in its name, which is removed with its files.
class ScratchFolder {
 public:
  ScratchFolder() { std::filesystem::create_directory(path_); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }

  // Writes `content` from byte `at` on.
  std::filesystem::path write(const std::string& name, const std::string& content,
                              std::streamoff at = 0) const {
    const std::filesystem::path file = path_ / std::filesystem::u8path(name);
    std::ofstream(file, std::ios::binary).seekp(at) << content;
    return file;
  }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() /
      std::filesystem::u8path(
          u8"Mes donn\u00e9es " +
          std::to_string(std::chrono::system_clock::now().time_since_epoch().count()));
};

#endif
