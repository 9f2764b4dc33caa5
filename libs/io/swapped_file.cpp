#include "io/swapped_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdio>
#include <utility>

namespace mlarm {

namespace fs = std::filesystem;

SwappedFile::SwappedFile(const Path& path, bool keep)
    : path_(fs::is_symlink(path) ? fs::weakly_canonical(path) : path),
      spare_(path_.string() + ".spare"),
      lock_(path_),
      exists_(keep) {}

SwappedFile::~SwappedFile() { unlink(spare_.c_str()); }

void SwappedFile::change_spare(const Change& change) {
  Change missing = std::exchange(missing_, {});
  std::optional<Descriptor> spare;
  if (missing && flock(spare.emplace(spare_, O_RDWR), LOCK_EX | LOCK_NB) != 0) missing = {};
  // A second name is a user's link to an earlier state, which is theirs to keep.
  if (missing && fs::hard_link_count(spare_) > 1) missing = {};
  if (!missing) {
    fs::remove(spare_);
    if (exists_) fs::copy_file(path_, spare_);
  }
  {
    Hdf5File file(spare_, exists_ ? Hdf5File::Mode::update : Hdf5File::Mode::create);
    if (missing) missing(file);
    change(file);
    file.flush();
  }
  // Some file systems report a full disk only now.
  if (fsync(Descriptor(spare_, O_RDWR)) != 0)
    throw std::system_error(errno, std::generic_category());
}

bool SwappedFile::swap() {
  if (exists_ &&
      renameat2(AT_FDCWD, spare_.c_str(), AT_FDCWD, path_.c_str(), RENAME_EXCHANGE) == 0) {
    return true;
  }
  const Path aside = path_.string() + ".old";  // for a file system without that call, such as NFS
  const bool linked = exists_ && link(path_.c_str(), aside.c_str()) == 0;
  fs::rename(spare_, path_);
  return linked && rename(aside.c_str(), spare_.c_str()) == 0;
}

void SwappedFile::apply(Change change) {
  try {
    change_spare(change);
    if (swap()) missing_ = std::move(change);
    exists_ = true;
  } catch (const std::runtime_error& error) {
    unlink(spare_.c_str());
    const auto* system = dynamic_cast<const std::system_error*>(&error);
    throw std::runtime_error(
        path_.string() + ": cannot be written" +
        (system != nullptr ? ": " + system->code().message() : "; is the disk full?"));
  }
}

}  // namespace mlarm
