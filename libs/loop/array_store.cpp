#include <sstream>

#include "loop/array_engine.hpp"
#include "loop/disk_space.hpp"
#include "loop/recording.hpp"
#include "storage/swapped_file.hpp"

namespace mlarm {
namespace {

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

std::size_t bytes_of(const NamedArrays& arrays) {
  std::size_t count = 0;
  for (const auto& entry : arrays) count += entry.second.values.size();
  return count * sizeof(double);
}

void append(Hdf5File& file, const std::string& name, const Array& array) {
  Extent row = array.extent;
  row.insert(row.begin(), 1);
  if (array.values.empty()) return;
  if (!file.has(name)) {
    constexpr std::size_t least_chunk = 256;  // numbers; each chunk has an overhead
    Extent empty = row;
    Extent chunk = row;
    empty[0] = 0;
    chunk[0] = std::max<std::size_t>(1, least_chunk / array.values.size());
    file.create<double>(name, empty, chunk);
  }
  Extent size = file.extent(name);
  Extent start(row.size(), 0);
  start[0] = std::exchange(size[0], 1);
  if (size != row) throw std::runtime_error(fmt::format("'{}' has changed its extent", name));
  file.set_rows(name, start[0] + 1);
  file.write_part(name, start, row, array.values.data());
}

/// A state, with the names of its arrays in an attribute that is named as its group.
void write_arrays(Hdf5File& file, const std::string& group, const NamedArrays& state) {
  std::string names;
  for (const auto& [name, array] : state) {
    file.write(fmt::format("checkpoint/{}/{}", group, name), array.extent, array.values.data());
    names += name + "\n";
  }
  file.set_text(group, names);
}

NamedArrays read_arrays(const Hdf5File& file, const std::string& group) {
  NamedArrays state;
  for (const std::string& name : lines_of(file.text(group))) {
    const std::string path = fmt::format("checkpoint/{}/{}", group, name);
    file.expect_whole(path);
    state[name] = {file.extent(path), file.read<double>(path)};
  }
  return state;
}

/// One change of the file.
struct Queue {
  void operator()(Hdf5File& file) const {
    file.set_format(origin.format, origin.version);
    file.set_text("problem", origin.problem);
    file.set_text("warnings", warnings);
    for (const NamedArrays& frame : frames) {
      for (const auto& [name, array] : frame) append(file, name, array);
    }
    if (!frames.empty()) write_arrays(file, "at_frame", at_frame);
    if (since_frame > 0) write_arrays(file, "midway", midway);
    if (!frames.empty() || since_frame > 0) file.set_number("since_frame", since_frame);
  }

  ArrayEngine::Origin origin;
  std::string warnings;
  std::vector<NamedArrays> frames;
  NamedArrays at_frame;  ///< the state at the last of them
  NamedArrays midway;
  double since_frame = 0;
};

class ArrayStore final : public RunStore {
 public:
  ArrayStore(ArrayEngine& engine, Path path) : engine_(engine), path_(std::move(path)) {}

  void begin() override {
    check_room(false);
    file_.emplace(path_, false);
  }

  void resume() override {
    file_.emplace(path_, true);
    const Hdf5File stored(path_, Hdf5File::Mode::read);
    const ArrayEngine::Origin origin = engine_.origin();
    stored.expect_format(origin.format, origin.version);
    if (stored.text("problem") != origin.problem)
      throw InputError("{}: cannot resume, because it holds another problem", path_.string());
    stored.expect_whole("time");
    const std::vector<double> times = stored.read<double>("time");
    if (times.empty()) stored.damaged("it has no frame");
    const auto since_frame = stored.number<double>("since_frame");
    // The end may have been moved, to before the time at which the run was stopped.
    const bool is_midway =
        since_frame > 0 && is_before(times.back() + since_frame, engine_.clock.end());
    const NamedArrays state = read_arrays(stored, is_midway ? "midway" : "at_frame");
    engine_.clock.mark_frame(times.back());
    engine_.clock.set_since_frame(is_midway ? since_frame : 0);
    try {
      engine_.restore(state);
    } catch (const std::exception&) {
      throw InputError("{}: cannot resume, because its checkpoint is damaged", path_.string());
    }
    for (const std::string& line : lines_of(stored.text("warnings")))
      engine_.warnings.add_line(line);
    check_room(true);
  }

  void queue_frame() override {
    NamedArrays& frame = queue_.frames.emplace_back(engine_.frame());
    frame["time"] = {{}, {engine_.clock.frame_time()}};
    queue_.at_frame = engine_.state();
  }

  std::size_t queued_bytes() const override {
    return queue_.frames.empty() ? 0 : queue_.frames.size() * bytes_of(queue_.frames[0]);
  }

  void save(bool midway) override {
    if (midway) {
      queue_.midway = engine_.state();
      queue_.since_frame = engine_.clock.since_frame();
    }
    file_->apply(take_queue());
  }

  bool unload() override { return file_->apply_or_defer(take_queue()); }

 private:
  void check_room(bool extending) const {
    const std::size_t bytes = bytes_of(engine_.frame()) + sizeof(double);
    check_room_for_frames(engine_.clock.frames_to_come(), double(bytes), path_, extending);
  }

  Queue take_queue() {
    queue_.origin = engine_.origin();
    for (const std::string& line : engine_.warnings.lines()) queue_.warnings += line + "\n";
    return std::exchange(queue_, {});
  }

  ArrayEngine& engine_;
  Path path_;
  std::optional<SwappedFile> file_;
  Queue queue_;
};

}  // namespace

std::unique_ptr<RunStore> ArrayEngine::new_store(const Path& path) {
  return std::make_unique<ArrayStore>(*this, path);
}

}  // namespace mlarm
