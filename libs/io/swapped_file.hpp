#pragma once

#include "io/hdf5_file.hpp"

namespace mlarm {

/// An HDF5 file that is whole at every moment, whatever stops its writer.
///
/// HDF5 changes a file in many steps, and between them it may not open. So each change is made in a
/// second copy, NAME.spare, which then takes the file's place in one step. The copy that comes out
/// is one change behind, and catches up before the next. If a reader still has it locked, it is
/// left to that reader, and copied anew.
class SwappedFile {
 public:
  using Change = std::function<void(Hdf5File&)>;

  /// Throws InputError if another writer has the file. Unless `keep` is set, the first change
  /// replaces any file that is there.
  SwappedFile(const Path& path, bool keep);
  SwappedFile(const SwappedFile&) = delete;
  SwappedFile& operator=(const SwappedFile&) = delete;
  ~SwappedFile();

  /// `change` is called again later, so it must own its data. If this throws, the file is as
  /// before.
  void apply(Change change);

 private:
  void change_spare(const Change& change);
  /// Returns whether the old file has become the spare.
  bool swap();

  Path path_;
  Path spare_;
  FileLock lock_;
  bool exists_;
  Change missing_;  ///< from the spare; empty if there is no spare
};

}  // namespace mlarm
