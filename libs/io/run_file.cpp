#include "io/run_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/state_io.hpp"

namespace mlarm {
namespace {

constexpr const char* run_format = "mlarm run";
constexpr std::int64_t run_version = 1;

std::string checkpoint_group(std::size_t frame) { return fmt::format("checkpoint/{}", frame % 2); }

}  // namespace

RunReader::RunReader(const Path& path) : file_(path, Hdf5File::Mode::read) {
  file_.expect_format(run_format, run_version);
  times_ = file_.read<double>("time");
  const Extent extent = file_.extent("position");
  if (times_.empty()) file_.damaged("it holds no frame");
  if (extent.size() != 4 || extent[0] < times_.size() || extent[3] != 2) {
    file_.damaged("'position' has the wrong size");
  }
}

std::vector<Curve> RunReader::shapes(std::size_t frame) const {
  Extent count = file_.extent("position");
  count[0] = 1;
  return fields_from_pairs(file_.read_part<double>("position", {frame, 0, 0, 0}, count), count[2]);
}

std::vector<Material> RunReader::materials() const {
  const auto values = file_.read_part<double>("material", {0, 0}, {file_.extent("position")[1], 3});
  std::vector<Material> list;
  for (std::size_t j = 0; j < values.size(); j += 3)
    list.push_back({values[j], values[j + 1], values[j + 2]});
  return list;
}

std::vector<WallLoad> RunReader::wall_loads(std::size_t frame) const {
  if (!file_.has("wall_load")) return {};
  const std::size_t walls = file_.extent("wall_load").at(1);
  return wall_loads_from(file_.read_part<double>("wall_load", {frame, 0, 0}, {1, walls, 3}));
}

std::vector<Curve> RunReader::flagged_shapes() const { return read_fields(file_, "flagged"); }

State RunReader::checkpoint() const {
  return read_state(file_, checkpoint_group(times_.size() - 1));
}

RunWriter::RunWriter(const Path& path, const RunOrigin& origin, const Suspension& suspension,
                     Index points)
    : lock_(path, FileLock::IfBusy::refuse), file_(path, Hdf5File::Mode::create) {
  file_.set_format(run_format, run_version);
  file_.set_text("config", origin.config);
  file_.set_text("model_checksum", origin.model_checksum);
  const auto series = [&](const std::string& name, Extent row, std::size_t rows_per_chunk) {
    row.insert(row.begin(), rows_per_chunk);
    Extent empty = row;
    empty[0] = 0;
    file_.create<double>(name, empty, row);
  };
  const std::size_t count = suspension.materials.size();
  const std::vector<Curve>& walls = suspension.walls.curves();
  series("time", {}, 256);
  series("position", {count, std::size_t(points), 2}, 1);
  series("tension", {count, std::size_t(points)}, 1);
  series("flagged", {std::size_t(points), 2}, 16);
  if (!walls.empty()) series("wall_load", {walls.size(), 3}, 64);
  for (std::size_t k = 0; k < walls.size(); ++k) {
    file_.write(fmt::format("walls/{}", k), {std::size_t(walls[k].size()), 2}, as_pairs(walls[k]));
  }
  std::vector<double> materials;
  for (const Material& m : suspension.materials) {
    materials.insert(materials.end(), {m.perimeter, m.reduced_area, m.bending_rigidity});
  }
  file_.write("material", {count, 3}, materials.data());
}

RunWriter::RunWriter(const Path& path, const RunOrigin& origin)
    : lock_(path, FileLock::IfBusy::refuse), file_(path, Hdf5File::Mode::update) {
  file_.set_text("config", origin.config);
}

void RunWriter::append(const std::string& name, std::size_t row, std::size_t rows,
                       const double* values) {
  Extent count = file_.extent(name);
  Extent start(count.size(), 0);
  start[0] = row;
  count[0] = rows;
  file_.set_rows(name, row + rows);
  file_.write_part(name, start, count, values);
}

void RunWriter::add_flagged(const Curve& shape) {
  constexpr std::size_t most_flagged = 10'000;
  if (file_.extent("flagged")[0] + flagged_.size() < most_flagged) flagged_.push_back(shape);
}

void RunWriter::add_frame(double time, const State& state) {
  const std::size_t frame = file_.extent("time")[0];
  append("position", frame, 1, as_pairs(joined(state.shapes)));
  append("tension", frame, 1, flat_tension(state).data());
  if (!state.wall_loads.empty()) append("wall_load", frame, 1, flat_wall_loads(state).data());
  if (!flagged_.empty()) {
    append("flagged", file_.extent("flagged")[0], flagged_.size(), as_pairs(joined(flagged_)));
    flagged_.clear();
  }
  write_state(file_, checkpoint_group(frame), state);
  file_.flush();
  append("time", frame, 1, &time);
  file_.set_number("steps", state.counters.steps);
  file_.set_number("retries", state.counters.retries);
  file_.set_number("contacts", state.counters.contacts);
  file_.set_number("exact_share", state.counters.exact_share(state.shapes.size()));
  file_.flush();
}

}  // namespace mlarm
