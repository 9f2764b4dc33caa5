#include <algorithm>
#include <sstream>

#include "loop/array_engine.hpp"
#include "loop/disk_space.hpp"
#include "loop/recording.hpp"
#include "storage/section.hpp"
#include "storage/swapped_file.hpp"

namespace mlarm {
namespace {

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

Extent with_rows(std::size_t rows, Extent extent) {
  extent.insert(extent.begin(), rows);
  return extent;
}

void write_row(Hdf5File& file, const std::string& name, std::size_t row, const Array& array) {
  file.write_part(name, with_rows(row, Extent(array.extent.size(), 0)), with_rows(1, array.extent),
                  array.values.data());
}

/// If the array has grown, the earlier frames are widened to it.
void append(Hdf5File& file, const ArrayEngine::Origin& source, const std::string& name,
            const Array& array) {
  if (array.values.empty()) return;
  const Extent origin(array.extent.size(), 0);
  if (!file.has(name)) {
    constexpr std::size_t least_chunk = 256;  // numbers; each chunk has an overhead
    file.create<double>(
        name, with_rows(0, origin),
        with_rows(std::max<std::size_t>(1, least_chunk / array.values.size()), array.extent));
  }
  const Extent stored = file.extent(name);
  const Extent before(stored.begin() + 1, stored.end());
  file.set_extent(name, with_rows(stored[0] + 1, array.extent));
  for (std::size_t row = 0; row < stored[0] && before != array.extent; ++row) {
    const Array old{before,
                    file.read_part<double>(name, with_rows(row, origin), with_rows(1, before))};
    write_row(file, name, row, source.widened(old, array.extent));
  }
  write_row(file, name, stored[0], array);
}

bool has_array(const Hdf5File& file, const std::string& name, const Array& array) {
  constexpr double rounding = 1e-7;  // another CPU may fit a mesh with other roundings
  if (!file.has(name) || file.extent(name) != array.extent) return false;
  const double size =
      std::abs(std::ranges::max(array.values, {}, [](double x) { return std::abs(x); }));
  return std::ranges::equal(file.read<double>(name), array.values,
                            [&](double a, double b) { return std::abs(a - b) <= rounding * size; });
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
    file.set_text("config", origin.config);
    file.set_text("model_checksum", origin.model_checksum);
    file.set_number("steps", steps);
    for (const auto& [name, array] : origin.constants) {
      if (!file.has(name)) file.write(name, array.extent, array.values.data());
    }
    file.set_text("warnings", warnings);
    for (const NamedArrays& frame : frames) {
      for (const auto& [name, array] : frame) append(file, origin, name, array);
    }
    if (!frames.empty()) write_arrays(file, "at_frame", at_frame);
    if (since_frame > 0) write_arrays(file, "midway", midway);
    if (!frames.empty() || since_frame > 0) file.set_number("since_frame", since_frame);
  }

  ArrayEngine::Origin origin;
  std::int64_t steps = 0;
  std::string warnings;
  std::vector<NamedArrays> frames;
  NamedArrays at_frame;  ///< the state at the last of them
  NamedArrays midway;
  double since_frame = 0;
};

class ArrayStore final : public RunStore {
 public:
  ArrayStore(ArrayEngine& engine, Path path)
      : engine_(engine), origin_(engine.origin()), path_(std::move(path)) {}

  void begin() override {
    check_room(false);
    file_.emplace(path_, false);
  }

  void resume() override {
    file_.emplace(path_, true);
    const Hdf5File stored(path_, Hdf5File::Mode::read);
    check_same_origin(stored);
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
  void check_same_origin(const Hdf5File& stored) const {
    const auto refuse = [&](const std::string& cause) {
      return InputError("{}: cannot resume, because {}", path_.string(), cause);
    };
    stored.expect_format(origin_.format, origin_.version);
    for (const std::string& key : differing_keys(stored.text("config"), origin_.config)) {
      if (key != "time.end" && key != "time.strain" && key != "time.save_every")
        throw refuse(key + " differs from the stored config");
    }
    if (stored.has_attribute("model_checksum") &&
        stored.text("model_checksum") != origin_.model_checksum)
      throw refuse("the model has changed");
    for (const auto& [name, array] : origin_.constants) {
      if (!has_array(stored, name, array))
        throw refuse(fmt::format("'{}' is no longer the same; has a file changed?", name));
    }
  }

  void check_room(bool extending) const {
    const std::size_t bytes = bytes_of(engine_.frame()) + sizeof(double);
    check_room_for_frames(engine_.clock.frames_to_come(), double(bytes), path_, extending);
  }

  Queue take_queue() {
    queue_.origin = origin_;
    queue_.steps = engine_.steps();
    for (const std::string& line : engine_.warnings.lines()) queue_.warnings += line + "\n";
    return std::exchange(queue_, {});
  }

  ArrayEngine& engine_;
  ArrayEngine::Origin origin_;
  Path path_;
  std::optional<SwappedFile> file_;
  Queue queue_;
};

}  // namespace

std::unique_ptr<RunStore> ArrayEngine::new_store(const Path& path) {
  return std::make_unique<ArrayStore>(*this, path);
}

}  // namespace mlarm
