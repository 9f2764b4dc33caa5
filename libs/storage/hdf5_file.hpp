#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "storage/files.hpp"

namespace mlarm {

using Extent = std::vector<std::size_t>;

/// The part of HDF5 that our formats use: arrays of double, float or int64, and attributes of the
/// root. A failure to read is an InputError that names the file. A failure to write is a
/// std::system_error if the system refused, and otherwise a std::runtime_error. Threads may use
/// files of their own at once, also where HDF5 was built without thread safety.
class Hdf5File {
 public:
  enum class Mode { read, update, create };

  Hdf5File(Path path, Mode mode);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();

  /// Marks the file with the attributes `format`, `format_version` and `program_version`.
  void set_format(const std::string& format, std::int64_t version);
  bool has_format(const std::string& format) const;
  /// Refuses another format, or a version above `newest`.
  void expect_format(const std::string& format, std::int64_t newest) const;

  bool has_attribute(const std::string& name) const;
  void set_text(const std::string& name, const std::string& value);
  std::string text(const std::string& name) const;
  template <typename T>
  void set_number(const std::string& name, T value);
  template <typename T>
  T number(const std::string& name) const;

  bool has(const std::string& name) const;
  Extent extent(const std::string& name) const;

  /// Refuses an array that lacks some of its blocks, which HDF5 would read as zeros.
  void expect_whole(const std::string& name) const;

  /// An array stored in blocks of size `chunk`, each with a checksum. If its first extent is zero
  /// it can grow along that axis, and along any other whose extent is zero.
  template <typename T>
  void create(const std::string& name, const Extent& extent, const Extent& chunk);
  void set_rows(const std::string& name, std::size_t rows);
  void set_extent(const std::string& name, const Extent& size);

  /// A whole array with checksums, replacing any of that name.
  template <typename T>
  void write(const std::string& name, const Extent& extent, const T* values);
  template <typename T>
  void write_part(const std::string& name, const Extent& start, const Extent& count,
                  const T* values);

  template <typename T>
  std::vector<T> read(const std::string& name) const;
  template <typename T>
  std::vector<T> read_part(const std::string& name, const Extent& start, const Extent& count) const;

  void flush();
  /// Ends the writing. Unlike the destructor, this reports a failure.
  void close();
  const Path& path() const { return path_; }

  /// Throws the InputError for a file whose content is not what its format promises.
  [[noreturn]] void damaged(const std::string& cause) const;

 private:
  std::int64_t checked(std::int64_t status, const std::string& name, bool writing = false) const;
  void write_attribute(const std::string& name, std::int64_t type, const void* value);
  void create_dataset(const std::string& name, std::int64_t type, const Extent& extent,
                      const Extent& chunk);

  Path path_;
  std::int64_t id_ = -1;
};

}  // namespace mlarm
