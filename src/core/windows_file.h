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

// Paths come in UTF-8, but functions such as fopen() would read them in the system's code page.
inline std::wstring wide_path(const std::string& path) {
  std::wstring wide(path.size() + 1, L'\0');
  MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, wide.data(), static_cast<int>(wide.size()));
  return wide.c_str();
}

// Opens a file that exists. Other programs, such as a spreadsheet, may have it open too. Empty on
// failure.
inline WindowsHandle open_windows_file(const std::string& path, DWORD access) {
  constexpr DWORD shared = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
  const HANDLE file = CreateFileW(wide_path(path).c_str(), access, shared, nullptr, OPEN_EXISTING,
                                  FILE_ATTRIBUTE_NORMAL, nullptr);
  return {file == INVALID_HANDLE_VALUE ? nullptr : file, &CloseHandle};
}

}  // namespace lexigrad

#endif
#endif
