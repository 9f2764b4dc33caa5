#include "io/run_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/state_io.hpp"

namespace mlarm {
RunReader::RunReader(const Path& path) : file_(path, Hdf5File::Mode::read) {
  file_.expect_format(run_format, run_version);
  times_ = file_.read<double>("time");
  const Extent extent = file_.extent("position");
  if (times_.empty()) file_.damaged("it holds no frame");
  if (extent.size() != 4 || extent[0] < times_.size() || extent[3] != 2 || extent[1] == 0 ||
      extent[2] < 2 || extent[2] % 2 != 0) {
    file_.damaged("'position' has the wrong size");
  }
}

std::vector<Curve> RunReader::shapes(std::size_t frame) const {
  Extent count = file_.extent("position");
  count[0] = 1;
  return fields_from_pairs(file_.read_part<double>("position", {frame, 0, 0, 0}, count), count[2]);
}

std::vector<ScalarField> RunReader::tension(std::size_t frame) const {
  const Extent extent = file_.extent("position");
  const auto values = file_.read_part<double>("tension", {frame, 0, 0}, {1, extent[1], extent[2]});
  std::vector<ScalarField> fields;
  for (std::size_t first = 0; first < values.size(); first += extent[2]) {
    fields.emplace_back(ScalarField::Map(&values[first], Index(extent[2])));
  }
  return fields;
}

std::vector<Complex> RunReader::shifts(std::size_t frame) const {
  const std::size_t count = vesicle_count();
  if (!file_.has("shift")) return std::vector<Complex>(count);
  const VectorField all =
      fields_from_pairs(file_.read_part<double>("shift", {frame, 0, 0}, {1, count, 2}), count)[0];
  return {all.begin(), all.end()};
}

std::vector<VectorField> RunReader::numbered_fields(const std::string& group) const {
  std::vector<VectorField> fields;
  for (std::string name; file_.has(name = fmt::format("{}/{}", group, fields.size()));) {
    const std::size_t points = file_.extent(name)[0];
    if (points < 2) file_.damaged("'" + name + "' has the wrong size");
    fields.push_back(
        fields_from_pairs(file_.read_part<double>(name, {0, 0}, {points, 2}), points)[0]);
  }
  return fields;
}

std::vector<Curve> RunReader::wall_curves() const { return numbered_fields("walls"); }

std::vector<VectorField> RunReader::wall_velocities() const {
  return numbered_fields("wall_velocity");
}

std::optional<Midway> RunReader::midway() const {
  if (!file_.has("checkpoint/midway/time")) return {};
  const auto time = file_.read_part<double>("checkpoint/midway/time", {0}, {2});
  if (time[0] != double(times_.size())) return {};  // more frames have come since
  Midway midway{read_state(file_, "checkpoint/midway"), time[1], {}};
  for (const VectorField& all : read_fields(file_, "checkpoint/midway/shift")) {
    midway.shifts.assign(all.begin(), all.end());
  }
  return midway;
}

std::vector<Material> RunReader::materials() const {
  const auto values = file_.read_part<double>("material", {0, 0}, {file_.extent("position")[1], 3});
  std::vector<Material> list;
  for (std::size_t j = 0; j < values.size(); j += 3)
    list.push_back({values[j], values[j + 1], values[j + 2]});
  if (!file_.has("viscosity_contrast")) return list;
  const auto contrasts = file_.read_part<double>("viscosity_contrast", {0}, {list.size()});
  for (std::size_t i = 0; i < list.size(); ++i) list[i].viscosity_contrast = contrasts[i];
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

}  // namespace mlarm
