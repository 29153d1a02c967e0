#ifndef LEXIGRAD_CORE_DURABLE_FILE_H
#define LEXIGRAD_CORE_DURABLE_FILE_H

#include <string>
#include <string_view>

namespace lexigrad {

// On Windows, paths are in UTF-8.

// How many names an ordinary file has: 0 if nothing is at the path, and -1 if a folder, a device
// or a pipe is.
int count_names(const std::string& path);

// Makes `bytes` the content of a file, and waits until the disk has them. A file that exists is
// written over where it lies, so that it keeps its names and its room on the disk. Before any byte
// is written, the file takes the mode and if possible the owner of `model`, where that exists.
// Throws the system's reason for any failure.
void write_durably(const std::string& path, std::string_view bytes, const std::string& model);

// A write beyond the limit on a file's size ends the process, unless its signal is ignored. Calls
// come in pairs, and may be nested: the last `false` restores what the first `true` found.
void survive_size_limit(bool survive);

}  // namespace lexigrad

#endif
