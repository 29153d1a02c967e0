#include <stdexcept>

#include "checks.h"
#include "core/mapped_file.h"
#include "files.h"

using namespace lexigrad;

TEST_CASE("mapped files: a path may have spaces and any letters, and no byte is translated") {
  const ScratchFolder folder;
  for (const std::string name : kAwkwardNames) {
    CAPTURE(name);
    // In text mode Windows would drop the carriage return, and stop at the next byte but one.
    const std::string content = name + "\r\n\x1A" + '\0' + "\xFF";
    const std::filesystem::path file = folder.write(name, content);
    CHECK(MappedFile(file.u8string()).bytes() == content);
    CHECK(MappedFile(file.generic_u8string()).bytes() == content);
  }
}

TEST_CASE("mapped files: any size, and an error for what is no file") {
  const ScratchFolder folder;
  for (const std::size_t size : {0, 1, 4096, 65536, 65537}) {
    const std::string content(size, 'a');
    CHECK(MappedFile(folder.write("a.csv", content).u8string()).bytes() == content);
  }
  CHECK_THROWS_AS(MappedFile((folder.path() / "absent.csv").u8string()), std::runtime_error);
  CHECK_THROWS_AS(MappedFile(folder.path().u8string()), std::runtime_error);
}

TEST_CASE("mapped files: more bytes than a long can count on Windows") {
  const ScratchFolder folder;
  constexpr std::size_t hole = std::size_t{1} << 31U;
  const MappedFile file(folder.write("large.csv", "end", hole).u8string());
  REQUIRE(file.bytes().size() == hole + 3);
  CHECK(file.bytes().substr(hole) == "end");
}

TEST_CASE("mapped files: one that another program has open is read, then left free") {
  const ScratchFolder folder;
  const std::filesystem::path file = folder.write("open.csv", "a,b\n");
  std::ofstream spreadsheet(file, std::ios::binary | std::ios::app);
  CHECK(MappedFile(file.u8string()).bytes() == "a,b\n");
  spreadsheet.close();
  folder.write("open.csv", "c");
  CHECK(MappedFile(file.u8string()).bytes() == "c");
  CHECK(std::filesystem::remove(file));
}
