#include "storage/swapped_file.hpp"

#include <fcntl.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <utility>

namespace mlarm {
namespace {

namespace fs = std::filesystem;

/// Whether the file system is of a kind that only this machine's kernel uses.
bool is_local(int descriptor) {
  // As statfs(2) numbers them: ext2 to ext4, XFS, Btrfs, tmpfs, overlay, ZFS and F2FS.
  constexpr std::array<std::uint32_t, 7> kinds{0xEF53,     0x58465342, 0x9123683E, 0x01021994,
                                               0x794C7630, 0x2FC12FC1, 0xF2F52010};
  struct statfs system {};
  return fstatfs(descriptor, &system) == 0 &&
         std::ranges::find(kinds, std::uint32_t(system.f_type)) != kinds.end();
}

/// Whether it is sure that nothing else can read this file: Linux grants a lease for writing only
/// if no other descriptor has it open. Locks would not do, since `cp` and `rsync` take none.
bool has_no_reader(const Path& path) {
  const Descriptor file(path, O_RDWR);
  // To open the file during the lease would send us SIGIO, which is fatal. SIGURG does nothing.
  return file >= 0 && is_local(file) && fcntl(file, F_SETSIG, SIGURG) == 0 &&
         fcntl(file, F_SETLEASE, F_WRLCK) == 0 &&
         fs::hard_link_count(path) == 1;  // a user's link to an earlier state is theirs to keep
}

/// Tries that on a new file.
bool can_see_readers(const Path& unused) {
  unlink(unused.c_str());
  const bool made = Descriptor(unused, O_RDWR | O_CREAT) >= 0;
  const bool sees = made && has_no_reader(unused);
  unlink(unused.c_str());
  return sees;
}

}  // namespace

SwappedFile::SwappedFile(const Path& path, bool keep)
    : path_(link_target(path)),
      spare_(path_.string() + ".spare"),
      lock_(path_),
      exists_(keep),
      sees_readers_(can_see_readers(spare_)) {
  prepare_output(path_, true);
}

SwappedFile::~SwappedFile() { unlink(spare_.c_str()); }

void SwappedFile::change_spare(const Change& change) {
  Change missing = std::exchange(missing_, {});
  if (missing && !has_no_reader(spare_)) missing = {};
  if (!missing && !deferred_) {
    fs::remove(spare_);
    if (exists_) fs::copy_file(path_, spare_);
  }
  Hdf5File file(spare_, exists_ || deferred_ ? Hdf5File::Mode::update : Hdf5File::Mode::create);
  if (missing) missing(file);
  change(file);
  file.close();
}

bool SwappedFile::swap() {
  if (exists_ && sees_readers_ &&
      renameat2(AT_FDCWD, spare_.c_str(), AT_FDCWD, path_.c_str(), RENAME_EXCHANGE) == 0) {
    return true;
  }
  const Path aside = path_.string() + ".old";  // for a file system without that call
  const bool linked = exists_ && sees_readers_ && link(path_.c_str(), aside.c_str()) == 0;
  fs::rename(spare_, path_);
  return linked && rename(aside.c_str(), spare_.c_str()) == 0;
}

bool SwappedFile::make(Change change, bool swapping) {
  try {
    change_spare(change);
    if (swapping) {
      sync_file(spare_);
      if (swap()) missing_ = std::move(change);
      exists_ = true;
    }
    deferred_ = !swapping;
    return swapping;
  } catch (const std::runtime_error& error) {
    unlink(spare_.c_str());
    deferred_ = false;
    throw write_error(path_, error);
  }
}

void SwappedFile::apply(Change change) { make(std::move(change), true); }

bool SwappedFile::apply_or_defer(Change change) { return make(std::move(change), sees_readers_); }

}  // namespace mlarm
