#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <stdexcept>
#include <string>
#include <string_view>

#include "support/error.hpp"

namespace mlarm {

using Path = std::filesystem::path;

/// The bytes of an input file. Throws InputError if it is missing or larger than 256 MB.
std::string read_bytes(const Path& path);

/// A text file as UTF-8 with \n line ends, whether it was saved as UTF-8 or UTF-16, with or
/// without a byte-order mark.
std::string read_text(const Path& path);

/// Calls `write` with a temporary path, waits until that file is on the disk, and moves it to
/// `path`. A reader, or a process that starts after a kill, sees the old file or the new one and
/// never a part. `write` must check that its file closes, since a quota may show only then.
void write_atomically(const Path& path, const std::function<void(const Path&)>& write);
void write_text(const Path& path, std::string_view text);

/// Like `write_atomically`, for content that goes through a stream.
void write_stream(const Path& path, const std::function<void(std::ostream&)>& write);

/// Waits until a file is on the disk. Throws std::system_error if it did not all get there.
void sync_file(const Path& path);

/// The error for a file that could not be written, with the cause that `failure` gives.
std::runtime_error write_error(const Path& path, const std::runtime_error& failure);

/// Creates the folder of an output file. Throws InputError if that is impossible, if the path names
/// anything but a regular file, or if the file exists and `may_exist` is false.
void prepare_output(const Path& path, bool may_exist);

/// The file that a symbolic link leads to, whether it exists or not. Any other path stays as it is.
Path link_target(Path path);

/// In hexadecimal, as `sha256sum` prints it.
std::string sha256(std::string_view bytes);

/// What a `FileLock` throws if it is to refuse, and another holds the lock.
class FileBusy : public InputError {
 public:
  using InputError::InputError;
};

/// An exclusive lock among processes and threads, held until destruction. It creates `path`.
class FileLock {
 public:
  enum class IfBusy { wait, refuse };

  FileLock(const Path& path, IfBusy if_busy);
  /// For the writer of `guarded`: refuses if busy, and keeps GUARDED.lock only while it lives.
  explicit FileLock(const Path& guarded);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

 private:
  void take(const Path& path, IfBusy if_busy, const Path& subject);

  int descriptor_ = -1;
  Path temporary_;
};

/// An open file, closed on destruction. Negative if it could not be opened.
class Descriptor {
 public:
  Descriptor(const Path& path, int flags);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  operator int() const { return number_; }

 private:
  int number_;
};

/// Whether `path` still names the file that is open as `descriptor`.
bool is_same_file(int descriptor, const Path& path);

}  // namespace mlarm
