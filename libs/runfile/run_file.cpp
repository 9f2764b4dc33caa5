#include "runfile/run_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "runfile/domain_io.hpp"
#include "runfile/frame_arrays.hpp"
#include "runfile/state_io.hpp"

namespace mlarm {
namespace {

std::vector<Material> read_materials(const Hdf5File& file, std::size_t count) {
  const auto values = read_finite(file, "material", {0, 0}, {count, 3});
  const auto contrasts = file.has("viscosity_contrast")
                             ? read_finite(file, "viscosity_contrast", {0}, {count})
                             : std::vector<double>(count, 1);
  const auto densities = file.has("excess_density")
                             ? read_finite(file, "excess_density", {0}, {count})
                             : std::vector<double>(count, 0);
  std::vector<Material> list;
  for (std::size_t i = 0; i < count; ++i)
    list.push_back(
        {values[3 * i], values[3 * i + 1], values[3 * i + 2], contrasts[i], densities[i]});
  return list;
}

/// Whether the steps from point to point are roughly those of a membrane of this perimeter. Bytes
/// that were zeroed or overwritten fail this, in files whose blocks have no checksums too.
bool is_spaced_as_membrane(const Curve& shape, double perimeter) {
  const double even = perimeter / double(shape.size());
  for (Index j = 0; j < shape.size(); ++j) {
    const double step = magnitude(shape[(j + 1) % shape.size()] - shape[j]);
    if (!(step > 0.01 * even && step < 3 * even)) return false;
  }
  return true;
}

}  // namespace

RunReader::RunReader(const Path& path) : file_(path, Hdf5File::Mode::read) {
  file_.expect_format(run_format, run_version);
  times_ = read_finite(file_, "time");
  const Extent extent = file_.extent("position");
  if (times_.empty()) file_.damaged("it holds no frame");
  if (extent.size() != 4 || extent[0] < times_.size() || extent[3] != 2 || extent[2] < 2 ||
      extent[2] % 2 != 0) {
    file_.damaged("'position' has the wrong size");
  }
  for (const std::string name :
       {"position", "tension", "shift", "winding", "wall_load", "pressure_drop", "flow_rate",
        "mean_velocity", "tracers/position"}) {
    if (name != "tension" && !file_.has(name)) continue;
    if (file_.extent(name)[0] < times_.size()) file_.damaged("'" + name + "' lacks frames");
    file_.expect_whole(name);
  }
  materials_ = read_materials(file_, extent[1]);
  groups_ = read_groups(file_, times_.size());
  for (const ParticleGroup& group : groups_) other_count_ += group.count;
  simulated_ = origin().config.find("solver:") != std::string::npos;
  if (!simulated_) return;
  if (std::ranges::adjacent_find(times_, std::greater_equal()) != times_.end())
    file_.damaged("its times do not rise");
  for (const Material& m : materials_) {
    if (std::min({m.perimeter, m.reduced_area, m.bending_rigidity, m.viscosity_contrast}) <= 0)
      file_.damaged("a vesicle's material is not positive");
  }
}

void RunReader::check_shapes(const std::vector<Curve>& shapes, std::size_t others,
                             const std::string& place) const {
  if (shapes.size() != materials_.size() + others) file_.damaged(place + " has the wrong size");
  for (std::size_t i = 0; simulated_ && i < materials_.size(); ++i) {
    if (is_spaced_as_membrane(shapes[i], materials_[i].perimeter)) continue;
    file_.damaged(fmt::format("in {}, the points of vesicle {} are no membrane's", place, i + 1));
  }
}

std::vector<Curve> RunReader::shapes(std::size_t frame) const {
  Extent count = file_.extent("position");
  count[0] = 1;
  std::vector<Curve> curves =
      fields_from_pairs(read_finite(file_, "position", {frame, 0, 0, 0}, count), count[2]);
  check_shapes(curves, 0, fmt::format("frame {}", frame));
  return curves;
}

std::vector<ScalarField> RunReader::tension(std::size_t frame) const {
  return read_frame(file_, frame).tension;
}

std::vector<Complex> RunReader::points_at(const std::string& name, std::size_t frame,
                                          std::size_t count) const {
  if (count == 0 || !file_.has(name)) return std::vector<Complex>(count);
  const VectorField all =
      fields_from_pairs(read_finite(file_, name, {frame, 0, 0}, {1, count, 2}), count)[0];
  return {all.begin(), all.end()};
}

std::vector<Complex> RunReader::shifts(std::size_t frame) const {
  return points_at("shift", frame, vesicle_count());
}

std::vector<Complex> RunReader::windings(std::size_t frame, const ParticleKind* kind) const {
  const std::string prefix = kind != nullptr ? kind->group + "/" : "";
  if (!file_.has(prefix + "position") || !file_.has(prefix + "winding")) return {};
  return points_at(prefix + "winding", frame, file_.extent(prefix + "position")[1]);
}

std::vector<std::int64_t> RunReader::populations() const {
  if (is_from_early_release()) return populations_by_material(materials_);
  const std::vector<double> stored = read_finite(file_, "population", {0}, {materials_.size()});
  if (std::ranges::any_of(stored, [](double each) { return each < 1 || each > 1e9; }))
    file_.damaged("'population' holds other values than numbers from 1");
  return {stored.begin(), stored.end()};
}

std::vector<Particle> RunReader::particles() const {
  std::vector<Particle> all;
  for (const ParticleGroup& group : groups_)
    std::ranges::move(read_particles(file_, group), std::back_inserter(all));
  return all;
}

std::vector<Curve> RunReader::shapes_of(const ParticleKind& kind, std::size_t frame) const {
  const auto group = std::ranges::find(groups_, &kind, &ParticleGroup::kind);
  return group == groups_.end() ? std::vector<Curve>() : read_group_shapes(file_, *group, frame);
}

std::vector<Complex> RunReader::shifts_of(const ParticleKind& kind, std::size_t frame) const {
  const auto group = std::ranges::find(groups_, &kind, &ParticleGroup::kind);
  return points_at(kind.group + "/shift", frame, group == groups_.end() ? 0 : group->count);
}

Eigen::ArrayXcd RunReader::tracers(std::size_t frame) const {
  if (!file_.has("tracers")) return {};
  const std::vector<Complex> all =
      points_at("tracers/position", frame, file_.extent("tracers/position").at(1));
  return Eigen::ArrayXcd::Map(all.data(), std::ssize(all));
}

std::vector<Complex> RunReader::tracer_shifts(std::size_t frame) const {
  return points_at("tracers/shift", frame,
                   file_.has("tracers") ? file_.extent("tracers/position").at(1) : 0);
}

std::vector<VectorField> RunReader::numbered_fields(const std::string& group) const {
  std::vector<VectorField> fields;
  for (std::string name; file_.has(name = fmt::format("{}/{}", group, fields.size()));) {
    const std::size_t points = file_.extent(name)[0];
    if (points < 2) file_.damaged("'" + name + "' has the wrong size");
    fields.push_back(fields_from_pairs(read_finite(file_, name, {0, 0}, {points, 2}), points)[0]);
  }
  return fields;
}

std::vector<Curve> RunReader::wall_curves() const { return numbered_fields("walls"); }

std::vector<VectorField> RunReader::wall_velocities() const {
  return numbered_fields("wall_velocity");
}

std::optional<Midway> RunReader::midway() const {
  if (!file_.has("checkpoint/midway/time")) return {};
  const auto time = read_finite(file_, "checkpoint/midway/time", {0}, {2});
  if (time[0] != double(times_.size())) return {};  // more frames have come since
  Midway midway{read_state(file_, "checkpoint/midway"), time[1], {}};
  check_shapes(midway.state.shapes, other_count_, "the checkpoint");
  midway.state.time = times_.back() + midway.since_frame;
  for (const auto& [name, list] : midway_lists) {
    const VectorField all = file_.has(name) ? joined(read_fields(file_, name)) : VectorField();
    (midway.*list).assign(all.begin(), all.end());
  }
  return midway;
}

std::vector<Material> RunReader::materials() const { return materials_; }

std::vector<WallLoad> RunReader::wall_loads(std::size_t frame) const {
  if (!file_.has("wall_load")) return {};
  const std::size_t walls = file_.extent("wall_load").at(1);
  return wall_loads_from(read_finite(file_, "wall_load", {frame, 0, 0}, {1, walls, 3}));
}

Periodicity RunReader::periodicity() const {
  return read_domain(file_, joined(wall_curves()).size()).periodicity;
}

std::vector<Drive> RunReader::drives() const {
  return read_domain(file_, joined(wall_curves()).size()).drives;
}

Throughput RunReader::throughput(std::size_t frame) const {
  const auto pair = [&](const char* name) {
    const auto values = read_finite(file_, name, {frame, 0}, {1, 2});
    return Complex{values[0], values[1]};
  };
  const auto one = [&](const char* name) { return read_finite(file_, name, {frame}, {1})[0]; };
  if (file_.has("mean_velocity")) return {pair("pressure_drop"), pair("mean_velocity")};
  return file_.has("flow_rate") ? Throughput{one("pressure_drop"), one("flow_rate")} : Throughput{};
}

std::optional<std::vector<Passage>> RunReader::passages() const {
  const History history = checkpoint().history;
  return history.empty() ? std::nullopt : std::optional(history.passages);
}

std::vector<Curve> RunReader::flagged_shapes() const { return read_fields(file_, "flagged"); }

std::vector<std::string> RunReader::warnings() const {
  std::istringstream text(file_.has_attribute("warnings") ? file_.text("warnings") : "");
  std::vector<std::string> lines;
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

State RunReader::checkpoint() const {
  State state = read_state(file_, checkpoint_group(times_.size() - 1));
  check_shapes(state.shapes, other_count_, "the checkpoint");
  state.time = times_.back();
  return state;
}

}  // namespace mlarm
