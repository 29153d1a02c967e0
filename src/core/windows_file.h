#ifndef LEXIGRAD_CORE_WINDOWS_FILE_H
#define LEXIGRAD_CORE_WINDOWS_FILE_H

// Include this in sources of the core only: the names in windows.h clash with R's.
#ifdef _WIN32

#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

#include <memory>
#include <string>

namespace lexigrad {

using WindowsHandle = std::unique_ptr<void, decltype(&CloseHandle)>;

// Opens a file that exists, by its path in UTF-8, which fopen() would read in the system's code
// page. Other programs, such as a spreadsheet, may have it open too. Empty on failure.
inline WindowsHandle open_windows_file(const std::string& path, DWORD access) {
  std::wstring wide(path.size() + 1, L'\0');
  MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, wide.data(), static_cast<int>(wide.size()));
  constexpr DWORD shared = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
  const HANDLE file = CreateFileW(wide.c_str(), access, shared, nullptr, OPEN_EXISTING,
                                  FILE_ATTRIBUTE_NORMAL, nullptr);
  return {file == INVALID_HANDLE_VALUE ? nullptr : file, &CloseHandle};
}

}  // namespace lexigrad

#endif
#endif
