#include "durable_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <stdexcept>

#include "windows_file.h"

namespace lexigrad {

namespace {

#ifdef _WIN32
int open_for_writing(const std::string& path) {
  return _wopen(wide_path(path).c_str(), O_WRONLY | O_CREAT | O_BINARY, _S_IREAD | _S_IWRITE);
}

// Some file systems cannot flush, and say so.
bool flush(int file) {
  return _commit(file) == 0 || _doserrno == ERROR_INVALID_FUNCTION ||
         _doserrno == ERROR_NOT_SUPPORTED;
}

// On Windows a file takes its permissions from its folder.
void take_after(int /*file*/, const std::string& /*model*/) {}
#else
int open_for_writing(const std::string& path) {
  return open(path.c_str(), O_WRONLY | O_CREAT, 0666);
}

// On macOS fsync() stops at the drive's cache. Some file systems cannot flush, and say so.
bool flush(int file) {
#ifdef F_FULLFSYNC
  if (fcntl(file, F_FULLFSYNC) != -1) return true;
#endif
  return fsync(file) == 0 || errno == EINVAL || errno == ENOTSUP;
}

// Only root may give a file away, and shares may have neither owners nor modes.
void take_after(int file, const std::string& model) {
  struct stat old {};
  if (stat(model.c_str(), &old) != 0) return;
  [[maybe_unused]] const bool given = fchown(file, old.st_uid, old.st_gid) == 0 ||
                                      fchown(file, static_cast<uid_t>(-1), old.st_gid) == 0;
  fchmod(file, old.st_mode & 07777);
}
#endif

bool write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const auto size = static_cast<unsigned>(std::min<std::size_t>(bytes.size(), 1U << 24U));
    const auto written = write(file, bytes.data(), size);
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) return false;
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

}  // namespace

int count_names(const std::string& path) {
#ifdef _WIN32
  const WindowsHandle file = open_windows_file(path, FILE_READ_ATTRIBUTES);
  if (file && GetFileType(file.get()) != FILE_TYPE_DISK) return -1;
  const DWORD kind = GetFileAttributesW(wide_path(path).c_str());
  if (kind == INVALID_FILE_ATTRIBUTES) return 0;
  if ((kind & FILE_ATTRIBUTE_DIRECTORY) != 0) return -1;
  BY_HANDLE_FILE_INFORMATION found{};
  if (!file || !GetFileInformationByHandle(file.get(), &found)) return 1;
  return std::max(static_cast<int>(found.nNumberOfLinks), 1);
#else
  struct stat found {};
  if (stat(path.c_str(), &found) != 0) return 0;
  return S_ISREG(found.st_mode) ? std::max(static_cast<int>(found.st_nlink), 1) : -1;
#endif
}

void write_durably(const std::string& path, std::string_view bytes, const std::string& model) {
  const int file = open_for_writing(path);
  if (file < 0) throw std::runtime_error(std::strerror(errno));
  if (model != path) take_after(file, model);
  const bool whole = write_all(file, bytes) &&
                     ftruncate(file, static_cast<off_t>(bytes.size())) == 0 && flush(file);
  const int fault = errno;
  if (close(file) != 0 || !whole) throw std::runtime_error(std::strerror(whole ? errno : fault));
}

void survive_size_limit([[maybe_unused]] bool survive) {
#ifdef SIGXFSZ
  static struct sigaction before;
  static int depth = 0;
  if (survive && depth++ == 0) {
    struct sigaction ignore {};
    ignore.sa_handler = SIG_IGN;
    sigaction(SIGXFSZ, &ignore, &before);
  } else if (!survive && depth > 0 && --depth == 0) {
    sigaction(SIGXFSZ, &before, nullptr);
  }
#endif
}

}  // namespace lexigrad
