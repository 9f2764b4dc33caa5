#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace mlarm {

using Path = std::filesystem::path;

/// The bytes of an input file. Throws InputError if it is missing or larger than 256 MB.
std::string read_bytes(const Path& path);

/// A text file as UTF-8 with \n line ends, whether it was saved as UTF-8 or UTF-16, with or
/// without a byte-order mark.
std::string read_text(const Path& path);

/// Calls `write` with a temporary path, then moves that file to `path`. A reader, or a process
/// that starts after a kill, sees the old file or the new one and never a part.
void write_atomically(const Path& path, const std::function<void(const Path&)>& write);
void write_text(const Path& path, std::string_view text);

/// Creates the folder of an output file. Throws InputError if that is impossible, or if the file
/// exists and `may_exist` is false.
void prepare_output(const Path& path, bool may_exist);

/// In hexadecimal, as `sha256sum` prints it.
std::string sha256(std::string_view bytes);

/// An exclusive lock among processes and threads, held until destruction. It creates `path`.
class FileLock {
 public:
  enum class IfBusy { wait, refuse };

  FileLock(const Path& path, IfBusy if_busy);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

 private:
  int descriptor_;
};

}  // namespace mlarm
