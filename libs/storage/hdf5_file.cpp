#include "storage/hdf5_file.hpp"

#include <hdf5.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <system_error>
#include <type_traits>
#include <utility>

#include "storage/hdf5_turn.hpp"
#include "support/error.hpp"

// Each public function that calls HDF5 takes an Hdf5Turn first. The helpers rely on that.

namespace mlarm {
namespace {

class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

  /// Negative if it fails.
  int close() { return H5Idec_ref(std::exchange(id_, -1)); }

 private:
  hid_t id_;
};

template <typename T>
hid_t native_type() {
  if constexpr (std::is_same_v<T, double>) return H5T_NATIVE_DOUBLE;
  return std::is_same_v<T, float> ? H5T_NATIVE_FLOAT : H5T_NATIVE_INT64;
}

std::vector<hsize_t> sizes(const Extent& extent) { return {extent.begin(), extent.end()}; }

hid_t space_of(const Extent& extent) {
  return H5Screate_simple(int(extent.size()), sizes(extent).data(), nullptr);
}

std::size_t volume(const Extent& extent) {
  return std::accumulate(extent.begin(), extent.end(), std::size_t{1}, std::multiplies<>());
}

/// A negative id if the array has another rank.
hid_t selection(hid_t dataset, const Extent& start, const Extent& count) {
  const Handle space(H5Dget_space(dataset));
  if (H5Sget_simple_extent_ndims(space) != int(start.size())) return -1;
  H5Sselect_hyperslab(space, H5S_SELECT_SET, sizes(start).data(), nullptr, sizes(count).data(),
                      nullptr);
  return H5Scopy(space);
}

hid_t text_type() {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

/// Whole rows of an array, about a million numbers together. Empty for an empty array.
Extent block_for(Extent size) {
  constexpr std::size_t most_numbers = 1U << 20U;
  if (size.empty() || volume(size) == 0) return {};
  size[0] = std::clamp<std::size_t>(most_numbers / (volume(size) / size[0]), 1, size[0]);
  return size;
}

/// Why the last call of HDF5 failed. Any further call would erase that.
struct Failure {
  Failure() { H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, note, this); }

  static herr_t note(unsigned /*depth*/, const H5E_error2_t* entry, void* self) {
    constexpr std::string_view mark = "errno = ";  // HDF5 keeps the number in its text alone
    Failure& failure = *static_cast<Failure*>(self);
    failure.words = entry->desc != nullptr ? entry->desc : "";
    if (const std::size_t at = failure.words.rfind(mark); at != std::string::npos)
      failure.number = int(std::strtol(&failure.words[at + mark.size()], nullptr, 10));
    failure.of_lock = failure.of_lock || entry->min_num == H5E_CANTLOCKFILE;
    return 0;
  }

  std::string lock_message() const {
    return fmt::format("HDF5 cannot lock it ({}); set HDF5_USE_FILE_LOCKING=FALSE",
                       std::generic_category().message(number));
  }

  std::string words = "an unknown fault";  ///< of the innermost call
  int number = 0;                          ///< errno, if a system call failed
  bool of_lock = false;
};

}  // namespace

Hdf5File::Hdf5File(Path path, Mode mode) : path_(std::move(path)) {
  const Hdf5Turn turn;
  H5dont_atexit();  // its clean-up crashes on a file that a full disk kept from closing
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // Writers hold a FileLock, which lets readers in. HDF5_USE_FILE_LOCKING overrides this choice, so
  // nothing else in mlarm may take a `flock` on an HDF5 file.
  H5Pset_file_locking(access, false, true);
  // Without caches, a write fails where it is made. If it failed only when its array is closed,
  // HDF5 1.14 would keep the freed array on its lists, and crash later.
  H5Pset_cache(access, 0, 0, 0, 1);
  H5Pset_sieve_buf_size(access, 0);
  if (mode == Mode::create) {
    id_ = checked(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access), "the file", true);
    return;
  }
  if (!std::filesystem::exists(path_)) throw InputError("{}: no such file", path_.string());
  if (!std::filesystem::is_regular_file(path_)) damaged("it is not a file");
  id_ = H5Fopen(path_.c_str(), mode == Mode::read ? H5F_ACC_RDONLY : H5F_ACC_RDWR, access);
  if (id_ >= 0) return;
  const Failure failure;
  if (failure.number == 0) damaged("it does not open as HDF5");
  if (mode == Mode::update) checked(id_, "the file", true);
  throw InputError(
      "{}: cannot be read: {}", path_.string(),
      failure.of_lock ? failure.lock_message() : std::generic_category().message(failure.number));
}

Hdf5File::~Hdf5File() {
  const Hdf5Turn turn;
  if (id_ >= 0) H5Fclose(id_);
}

void Hdf5File::damaged(const std::string& cause) const {
  throw InputError("{}: damaged, or not the right kind of file: {}", path_.string(), cause);
}

std::int64_t Hdf5File::checked(std::int64_t status, const std::string& name, bool writing) const {
  if (status >= 0) return status;
  if (!writing) damaged(fmt::format("cannot read '{}'", name));
  const Failure failure;
  if (failure.number != 0 && !failure.of_lock) {
    throw std::system_error(failure.number, std::generic_category(),
                            fmt::format("{}: cannot write {}", path_.string(), name));
  }
  throw std::runtime_error(fmt::format("{}: cannot write {}: {}", path_.string(), name,
                                       failure.of_lock ? failure.lock_message() : failure.words));
}

void Hdf5File::set_format(const std::string& format, std::int64_t version) {
  set_text("format", format);
  set_number("format_version", version);
  set_text("program_version", MLARM_VERSION);
}

bool Hdf5File::has_format(const std::string& format) const {
  return has_attribute("format") && text("format") == format;
}

void Hdf5File::expect_format(const std::string& format, std::int64_t newest) const {
  if (!has_format(format)) damaged("expected an " + format);
  if (const auto version = number<std::int64_t>("format_version"); version > newest) {
    throw InputError("{}: format version {} needs a newer mlarm; this one reads up to {}",
                     path_.string(), version, newest);
  }
}

void Hdf5File::write_attribute(const std::string& name, std::int64_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(
      H5Aexists(id_, name.c_str()) > 0
          ? H5Aopen(id_, name.c_str(), H5P_DEFAULT)
          : H5Acreate2(id_, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, value), name, true);
}

bool Hdf5File::has_attribute(const std::string& name) const {
  const Hdf5Turn turn;
  return H5Aexists(id_, name.c_str()) > 0;
}

void Hdf5File::set_text(const std::string& name, const std::string& value) {
  const Hdf5Turn turn;
  const char* characters = value.c_str();
  write_attribute(name, Handle(text_type()), &characters);
}

std::string Hdf5File::text(const std::string& name) const {
  const Hdf5Turn turn;
  const Handle attribute(H5Aopen(id_, name.c_str(), H5P_DEFAULT));
  char* characters = nullptr;
  const bool single = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1;
  checked(single ? H5Aread(attribute, Handle(text_type()), &characters) : -1, name);
  std::string value = characters != nullptr ? characters : "";
  H5free_memory(characters);
  return value;
}

template <typename T>
void Hdf5File::set_number(const std::string& name, T value) {
  const Hdf5Turn turn;
  write_attribute(name, native_type<T>(), &value);
}

template <typename T>
T Hdf5File::number(const std::string& name) const {
  const Hdf5Turn turn;
  const Handle attribute(H5Aopen(id_, name.c_str(), H5P_DEFAULT));
  T value{};
  const bool single = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1;
  checked(single ? H5Aread(attribute, native_type<T>(), &value) : -1, name);
  return value;
}

bool Hdf5File::has(const std::string& name) const {
  const Hdf5Turn turn;
  return H5Lexists(id_, name.c_str(), H5P_DEFAULT) > 0;
}

Extent Hdf5File::extent(const std::string& name) const {
  const Hdf5Turn turn;
  const Handle space(H5Dget_space(Handle(H5Dopen2(id_, name.c_str(), H5P_DEFAULT))));
  std::vector<hsize_t> found(checked(H5Sget_simple_extent_ndims(space), name));
  H5Sget_simple_extent_dims(space, found.data(), nullptr);
  if (found.empty()) damaged(fmt::format("'{}' is not an array", name));
  return {found.begin(), found.end()};
}

void Hdf5File::expect_whole(const std::string& name) const {
  const Hdf5Turn turn;
  const Extent size = extent(name);
  const Handle dataset(H5Dopen2(id_, name.c_str(), H5P_DEFAULT));
  const Handle layout(H5Dget_create_plist(dataset));
  if (volume(size) == 0 || H5Pget_layout(layout) != H5D_CHUNKED) return;
  std::vector<hsize_t> block(size.size());
  checked(H5Pget_chunk(layout, int(block.size()), block.data()), name);
  hsize_t wanted = 1;
  for (std::size_t axis = 0; axis < size.size(); ++axis)
    wanted *= (size[axis] - 1) / std::max<hsize_t>(1, block[axis]) + 1;
  hsize_t found = 0;
  checked(H5Dget_num_chunks(dataset, Handle(H5Dget_space(dataset)), &found), name);
  if (found < wanted) damaged(fmt::format("a part of '{}' is missing", name));
}

void Hdf5File::create_dataset(const std::string& name, std::int64_t type, const Extent& extent,
                              const Extent& chunk) {
  const Handle links(H5Pcreate(H5P_LINK_CREATE));
  H5Pset_create_intermediate_group(links, 1);
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_obj_track_times(layout, false);  // equal content gives equal bytes
  std::vector<hsize_t> limit = sizes(extent);
  if (!chunk.empty()) {
    H5Pset_chunk(layout, int(chunk.size()), sizes(chunk).data());
    if (extent[0] == 0) std::ranges::replace(limit, 0, H5S_UNLIMITED);
    H5Pset_fletcher32(layout);
  }
  const Handle space(H5Screate_simple(int(extent.size()), sizes(extent).data(), limit.data()));
  checked(Handle(H5Dcreate2(id_, name.c_str(), type, space, links, layout, H5P_DEFAULT)), name,
          true);
}

template <typename T>
void Hdf5File::create(const std::string& name, const Extent& extent, const Extent& chunk) {
  const Hdf5Turn turn;
  create_dataset(name, native_type<T>(), extent, chunk);
}

void Hdf5File::set_rows(const std::string& name, std::size_t rows) {
  Extent size = extent(name);
  size[0] = rows;
  set_extent(name, size);
}

void Hdf5File::set_extent(const std::string& name, const Extent& size) {
  const Hdf5Turn turn;
  checked(H5Dset_extent(Handle(H5Dopen2(id_, name.c_str(), H5P_DEFAULT)), sizes(size).data()), name,
          true);
}

template <typename T>
void Hdf5File::write(const std::string& name, const Extent& size, const T* values) {
  const Hdf5Turn turn;
  if (has(name) && extent(name) != size) H5Ldelete(id_, name.c_str(), H5P_DEFAULT);
  if (!has(name)) create<T>(name, size, block_for(size));
  if (volume(size) > 0) write_part(name, Extent(size.size(), 0), size, values);
}

template <typename T>
void Hdf5File::write_part(const std::string& name, const Extent& start, const Extent& count,
                          const T* values) {
  const Hdf5Turn turn;
  Handle dataset(H5Dopen2(id_, name.c_str(), H5P_DEFAULT));
  checked(H5Dwrite(dataset, native_type<T>(), Handle(space_of(count)),
                   Handle(selection(dataset, start, count)), H5P_DEFAULT, values),
          name, true);
  checked(dataset.close(), name, true);
}

template <typename T>
std::vector<T> Hdf5File::read(const std::string& name) const {
  const Extent size = extent(name);
  return read_part<T>(name, Extent(size.size(), 0), size);
}

template <typename T>
std::vector<T> Hdf5File::read_part(const std::string& name, const Extent& start,
                                   const Extent& count) const {
  const Hdf5Turn turn;
  const Handle dataset(H5Dopen2(id_, name.c_str(), H5P_DEFAULT));
  hsize_t file_size = 0;
  H5Fget_filesize(id_, &file_size);
  if (volume(count) > file_size) damaged("'" + name + "' is larger than the file");
  std::vector<T> values(volume(count));
  if (values.empty()) return values;
  checked(H5Dread(dataset, native_type<T>(), Handle(space_of(count)),
                  Handle(selection(dataset, start, count)), H5P_DEFAULT, values.data()),
          name);
  return values;
}

void Hdf5File::flush() {
  const Hdf5Turn turn;
  checked(H5Fflush(id_, H5F_SCOPE_LOCAL), "the file", true);
}

void Hdf5File::close() {
  const Hdf5Turn turn;
  flush();
  checked(H5Fclose(std::exchange(id_, -1)), "the file", true);
}

#define MLARM_INSTANTIATE(T)                                                                      \
  template void Hdf5File::set_number(const std::string&, T);                                      \
  template T Hdf5File::number(const std::string&) const;                                          \
  template void Hdf5File::create<T>(const std::string&, const Extent&, const Extent&);            \
  template void Hdf5File::write(const std::string&, const Extent&, const T*);                     \
  template void Hdf5File::write_part(const std::string&, const Extent&, const Extent&, const T*); \
  template std::vector<T> Hdf5File::read(const std::string&) const;                               \
  template std::vector<T> Hdf5File::read_part(const std::string&, const Extent&, const Extent&)   \
      const;
MLARM_INSTANTIATE(double)
MLARM_INSTANTIATE(float)
MLARM_INSTANTIATE(std::int64_t)

}  // namespace mlarm
