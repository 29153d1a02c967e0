#include <iterator>
#include <stdexcept>

#include "checks.h"
#include "core/durable_file.h"
#include "files.h"

using namespace lexigrad;

namespace {

std::string content_of(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

void write(const std::filesystem::path& file, std::string_view bytes) {
  write_durably(file.u8string(), bytes, file.u8string());
}

}  // namespace

TEST_CASE("written files: a path may have spaces and any letters, and no byte is translated") {
  const ScratchFolder folder;
  for (const std::string name : kAwkwardNames) {
    CAPTURE(name);
    const std::filesystem::path file = folder.path() / std::filesystem::u8path(name);
    CHECK(count_names(file.u8string()) == 0);
    write(file, "a\nb\r\n\x1A");
    CHECK(content_of(file) == "a\nb\r\n\x1A");
    CHECK(count_names(file.u8string()) == 1);
  }
}

TEST_CASE("written files: a shorter content leaves no tail, under any of the file's names") {
  const ScratchFolder folder;
  const std::filesystem::path file = folder.write("table.csv", "the old content");
  std::filesystem::create_hard_link(file, folder.path() / "link.csv");
  CHECK(count_names(file.u8string()) == 2);
  write(file, "new");
  CHECK(content_of(folder.path() / "link.csv") == "new");
  write(file, "");
  CHECK(content_of(file).empty());
}

TEST_CASE("written files: a folder or a device is no file, and a failure is thrown") {
#ifdef _WIN32
  const char* device = "NUL";
#else
  const char* device = "/dev/null";
#endif
  const ScratchFolder folder;
  CHECK(count_names(device) == -1);
  CHECK(count_names(folder.path().u8string()) == -1);
  CHECK_THROWS_AS(write(folder.path(), "new"), std::runtime_error);
  CHECK_THROWS_AS(write(folder.path() / "absent" / "table.csv", "new"), std::runtime_error);
}
