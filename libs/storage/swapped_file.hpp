#pragma once

#include "storage/hdf5_file.hpp"

namespace mlarm {

/// An HDF5 file that is whole at every moment, whatever stops its writer.
///
/// HDF5 changes a file in many steps, and between them it may not open. So each change is made in a
/// second copy, NAME.spare, which then takes the file's place in one step. The copy that comes out
/// is one change behind, and catches up before the next. That is done only if it is sure that no
/// program has that copy open. Otherwise it is left to its readers, and the file is copied anew.
/// On a network file system it is never sure, since a reader may be on another machine.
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

  /// Like `apply`, unless that would cost a copy of the whole file each time. The change then waits
  /// on the disk for the next `apply`, and is lost if that fails. Returns whether it was applied.
  bool apply_or_defer(Change change);

 private:
  bool make(Change change, bool swapping);
  void change_spare(const Change& change);
  /// Returns whether the old file has become the spare.
  bool swap();

  Path path_;
  Path spare_;
  FileLock lock_;
  bool exists_;
  bool sees_readers_;      ///< whether the file system can tell who has a file open
  bool deferred_ = false;  ///< the spare is ahead of the file
  Change missing_;         ///< from the spare; empty unless the spare is one change behind
};

}  // namespace mlarm
