#include "storage/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iconv.h>
#include <openssl/sha.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <fstream>
#include <system_error>

#include "support/error.hpp"

namespace mlarm {
namespace {

std::string last_system_error() { return std::generic_category().message(errno); }

/// For a lock file.
std::string this_process() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  return fmt::format("{} on {}", getpid(), host.data());
}

/// The name of the encoding if `bytes` are UTF-16 or UTF-32, by their mark or their zero bytes.
const char* wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

std::string to_utf8(std::string bytes, const char* encoding, const Path& path) {
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) throw InputError("{}: not valid {} text", path.string(), encoding);
  text.resize(text.size() - out_left);
  return text;
}

/// A rename would put a regular file in the place of a device or a pipe.
void refuse_special_file(const Path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_other(std::filesystem::status(path, ignored))) return;
  throw InputError("{} is not a regular file, but a device, a pipe or a socket; name a file",
                   path.string());
}

}  // namespace

std::string read_bytes(const Path& path) {
  constexpr std::uintmax_t largest = 256U << 20U;
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw InputError("{}: cannot be read: {}", path.string(), error.message());
  if (size > largest) throw InputError("{}: larger than the limit of 256 MB", path.string());
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::streamsize(size))) {
    throw InputError("{}: cannot be read: {}", path.string(), last_system_error());
  }
  return bytes;
}

std::string read_text(const Path& path) {
  std::string text = read_bytes(path);
  if (const char* encoding = wide_encoding(text)) text = to_utf8(std::move(text), encoding, path);
  std::size_t marks = 0;
  while (text.compare(marks, 3, "\xEF\xBB\xBF") == 0) marks += 3;
  text.erase(0, marks);
  if (text.ends_with('\x1A')) text.pop_back();  // the end mark of DOS
  if (text.find('\0') != std::string::npos) throw InputError("{}: not a text file", path.string());
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r' || text[i + 1] != '\n') text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
  return text;
}

void sync_file(const Path& path) {
  const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (file < 0) throw std::system_error(errno, std::generic_category());
  int error = fsync(file) == 0 || errno == EINVAL ? 0 : errno;  // EINVAL: it has nothing to sync
  if (close(file) != 0 && error == 0) error = errno;
  if (error != 0) throw std::system_error(error, std::generic_category());
}

std::runtime_error write_error(const Path& path, const std::runtime_error& failure) {
  const auto* system = dynamic_cast<const std::system_error*>(&failure);
  std::string cause = system != nullptr ? system->code().message() : failure.what();
  if (system != nullptr && system->code() == std::errc::no_space_on_device)
    cause = "the disk is full";
  return std::runtime_error(fmt::format("{}: cannot be written: {}", path.string(), cause));
}

void write_atomically(const Path& path, const std::function<void(const Path&)>& write) {
  refuse_special_file(path);
  const Path temporary = path.string() + ".partial";
  refuse_special_file(temporary);
  std::error_code ignored;
  try {
    write(temporary);
    sync_file(temporary);
    std::filesystem::rename(temporary, path);
  } catch (const std::system_error& failure) {
    std::filesystem::remove(temporary, ignored);
    throw write_error(path, failure);
  } catch (...) {
    std::filesystem::remove(temporary, ignored);
    throw;
  }
}

void write_stream(const Path& path, const std::function<void(std::ostream&)>& write) {
  write_atomically(path, [&](const Path& temporary) {
    std::ofstream file;
    file.exceptions(std::ios::failbit | std::ios::badbit);
    try {
      file.open(temporary, std::ios::binary);
      write(file);
      file.close();
    } catch (const std::ios::failure&) {  // which does not hold the cause
      throw std::system_error(errno, std::generic_category());
    }
  });
}

void write_text(const Path& path, std::string_view text) {
  write_stream(path, [&](std::ostream& file) { file.write(text.data(), std::ssize(text)); });
}

Path link_target(Path path) {
  constexpr int most_links = 40;  // as in Linux
  const std::string given = path.string();
  std::error_code ignored;
  for (int links = 0; std::filesystem::is_symlink(path, ignored); ++links) {
    if (links == most_links) throw InputError("{}: its links go round in a circle", given);
    path = path.parent_path() / std::filesystem::read_symlink(path);
  }
  return path;
}

void prepare_output(const Path& path, bool may_exist) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error) || !path.has_filename()) {
    throw InputError("'{}' is not a name for the output file", path.string());
  }
  refuse_special_file(path);
  if (!may_exist && std::filesystem::exists(path, error)) {
    throw InputError("{} exists; pass --overwrite to replace it", path.string());
  }
  error.clear();
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path(), error);
  if (error) throw InputError("{}: cannot create its folder: {}", path.string(), error.message());
}

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

FileLock::FileLock(const Path& path, IfBusy if_busy) { take(path, if_busy, path); }

FileLock::FileLock(const Path& guarded) : temporary_(guarded.string() + ".lock") {
  take(temporary_, IfBusy::refuse, guarded);
  while (!is_same_file(descriptor_, temporary_)) {  // its last holder has just removed it
    close(descriptor_);
    take(temporary_, IfBusy::refuse, guarded);
  }
  const std::string holder = this_process();
  if (ftruncate(descriptor_, 0) == 0)
    std::ignore = write(descriptor_, holder.data(), holder.size());
}

void FileLock::take(const Path& path, IfBusy if_busy, const Path& subject) {
  descriptor_ = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    throw InputError("{}: cannot be written: {}", subject.string(), last_system_error());
  }
  // A record lock, because HDF5 readers take `flock` locks and should not be shut out.
  struct flock whole {};
  whole.l_type = F_WRLCK;
  const bool locked =
      fcntl(descriptor_, if_busy == IfBusy::wait ? F_OFD_SETLKW : F_OFD_SETLK, &whole) == 0;
  if (!locked && (errno == EAGAIN || errno == EACCES)) {  // else the file system has no locks
    close(descriptor_);
    std::string holder;
    std::getline(std::ifstream(path), holder);
    throw FileBusy("{}: another job is writing it{}", subject.string(),
                   holder == this_process()
                       ? ", in this very process. Close the simulation that holds it"
                       : "");
  }
}

FileLock::~FileLock() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
  close(descriptor_);
}

Descriptor::Descriptor(const Path& path, int flags)
    : number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

bool is_same_file(int descriptor, const Path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

}  // namespace mlarm
