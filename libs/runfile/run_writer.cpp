#include <fmt/format.h>

#include <map>

#include "runfile/domain_io.hpp"
#include "runfile/frame_arrays.hpp"
#include "runfile/run_file.hpp"
#include "runfile/state_io.hpp"

namespace mlarm {
namespace {

/// The format of runs without error control, which earlier releases read too.
constexpr std::int64_t fixed_points_version = 1;

void write_config(Hdf5File& file, const RunOrigin& origin) {
  file.set_text("config", origin.config);
  if (origin.shows_edits) file.set_number("config_shows_edits", std::int64_t{1});
}

/// What a run file holds before its first frame.
struct RunHeader {
  void operator()(Hdf5File& file) const {
    file.set_format(run_format, fixed_points_version);
    write_config(file, origin);
    file.set_text("model_checksum", origin.model_checksum);
    const auto series = [&](const std::string& name, Extent row, std::size_t rows_per_chunk) {
      row.insert(row.begin(), rows_per_chunk);
      Extent empty = row;
      empty[0] = 0;
      file.create<double>(name, empty, row);
    };
    const std::size_t count = materials.size();
    series("time", {}, 256);
    create_frame_arrays(file, "", count, points);
    write_particles(file, particles);
    series("flagged", {points, 2}, 16);
    if (!walls.empty()) series("wall_load", {walls.size(), 3}, 64);
    const Lattice& lattice = domain.periodicity.lattice;
    if (has_throughput) {
      const Extent row = lattice.is_double() ? Extent{2} : Extent{};
      series("pressure_drop", row, 256);
      series(lattice.is_double() ? "mean_velocity" : "flow_rate", row, 256);
      if (lattice.is_double()) series("row_offset", {}, 256);
    }
    write_domain(file, domain);
    for (std::size_t k = 0; k < walls.size(); ++k) {
      const Extent size{std::size_t(walls[k].curve.size()), 2};
      file.write(fmt::format("walls/{}", k), size, as_pairs(walls[k].curve));
      file.write(fmt::format("wall_velocity/{}", k), size, as_pairs(walls[k].velocity));
    }
    std::vector<double> rows, contrasts, densities;
    for (const Material& m : materials) {
      rows.insert(rows.end(), {m.perimeter, m.reduced_area, m.bending_rigidity});
      contrasts.push_back(m.viscosity_contrast);
      densities.push_back(m.excess_density);
    }
    file.write("material", {count, 3}, rows.data());
    file.write("viscosity_contrast", {count}, contrasts.data());
    const std::vector<std::int64_t> numbers =
        populations.size() == count ? populations : populations_by_material(materials);
    file.write("population", {count}, std::vector<double>(numbers.begin(), numbers.end()).data());
    if (densities != std::vector<double>(count, 0))
      file.write("excess_density", {count}, densities.data());
  }

  RunOrigin origin;
  std::vector<Material> materials;
  std::size_t points;
  std::vector<Wall> walls;
  StoredDomain domain;
  std::vector<Particle> particles;
  std::vector<std::int64_t> populations;
  bool has_throughput;
};

}  // namespace

struct RunWriter::Queue {
  void write(Hdf5File& file) const {
    if (header) header(file);
    const std::size_t first = file.extent("time")[0];
    for (const auto& [name, values] : series) {  // the header lacks those of pairs
      const std::size_t count = values.size() / frames / 2;
      if (!file.has(name))
        file.create<double>(name, {0, count, 2}, {std::max<std::size_t>(1, 128 / count), count, 2});
    }
    if (first == 0 && !last.history.empty()) file.set_format(run_format, run_version);
    if (!warnings.empty()) file.set_text("warnings", warnings);
    for (const auto& [prefix, list] : shapes) append_frames(file, prefix, first, list);
    for (const auto& [name, values] : series) write_rows(file, name, first, frames, values.data());
    if (!flagged.empty()) {
      write_rows(file, "flagged", file.extent("flagged")[0], flagged.size(),
                 as_pairs(joined(flagged)));
    }
    if (frames > 0) {
      write_state(file, checkpoint_group(first + frames - 1), last);
      file.set_number("steps", last.counters.steps);
      file.set_number("retries", last.counters.retries);
      file.set_number("contacts", last.counters.contacts);
      file.set_number("exact_share", last.counters.exact_share(last.shapes.size()));
      if (!last.history.empty()) file.set_number("strain", last.history.strain_at(last.time));
    }
    if (!midway) return;
    write_state(file, "checkpoint/midway", midway->state);
    const std::array time{double(first + frames), midway->since_frame};
    file.write("checkpoint/midway/time", {2}, time.data());
    for (const auto& [name, member] : midway_lists) {
      const std::vector<Complex>& list = *midway.*member;
      write_fields(file, name, {VectorField::Map(list.data(), std::ssize(list))});
    }
  }

  SwappedFile::Change header;
  std::size_t frames = 0;
  std::size_t bytes = 0;  ///< of `shapes`
  std::map<std::string, std::vector<double>> series;
  std::map<std::string, std::vector<FrameShapes>> shapes;  ///< by the prefix of their kind
  std::vector<Curve> flagged;
  std::string warnings;
  State last;
  std::optional<Midway> midway;
};

RunWriter::RunWriter(const Path& path, const RunOrigin& origin, const Suspension& suspension,
                     Index points)
    : file_(path, false),
      queue_(std::make_shared<Queue>()),
      groups_(groups_of(suspension.particles)),
      has_throughput_(!suspension.periodicity.lattice.empty() ||
                      suspension.walls.is_driven_by_pressure()) {
  queue_->header = RunHeader{
      origin,
      {suspension.materials.begin(), suspension.materials.end() - std::ssize(suspension.particles)},
      std::size_t(points),
      suspension.domain().wall_list(),
      {suspension.periodicity, suspension.drives},
      suspension.particles,
      suspension.populations,
      has_throughput_};
  sliding_.periodicity = suspension.periodicity;
  sliding_.drives = suspension.drives;
}

RunWriter::RunWriter(const Path& path, const RunOrigin& origin)
    : file_(path, true), queue_(std::make_shared<Queue>()) {
  const RunReader stored(path);
  groups_ = groups_of(stored.particles());
  has_throughput_ = stored.has_throughput();
  flagged_count_ = stored.flagged_shapes().size();
  sliding_.periodicity = stored.periodicity();
  sliding_.drives = stored.drives();
  queue_->header = [origin](Hdf5File& file) { write_config(file, origin); };
}

void RunWriter::add_flagged(const Curve& shape) {
  constexpr std::size_t most_flagged = 10'000;
  if (flagged_count_++ < most_flagged) queue_->flagged.push_back(shape);
}

void RunWriter::set_warnings(const std::vector<std::string>& warnings) {
  if (std::exchange(warning_count_, warnings.size()) == warnings.size()) return;
  queue_->warnings.clear();
  for (const std::string& warning : warnings) queue_->warnings += warning + "\n";
}

void RunWriter::queue_values(const std::string& name, const double* values, std::size_t count) {
  if (count > 0) queue_->series[name].insert(queue_->series[name].end(), values, values + count);
}

void RunWriter::queue_by_kind(const std::string& name, std::span<const Complex> values) {
  for (std::size_t k = groups_.size(); k-- > 0 && !values.empty();) {
    const std::size_t count = groups_[k].count;
    queue_values(groups_[k].prefix() + name,
                 reinterpret_cast<const double*>(values.last(count).data()), 2 * count);
    values = values.first(values.size() - count);
  }
  queue_values(name, reinterpret_cast<const double*>(values.data()), 2 * values.size());
}

void RunWriter::queue_frame(double time, const Midway& now, const std::vector<Complex>& windings) {
  queue_frame(time, now.state, now.shifts);
  queue_by_kind("winding", windings);
  queue_values("tracers/shift", reinterpret_cast<const double*>(now.tracer_shifts.data()),
               2 * now.tracer_shifts.size());
}

void RunWriter::queue_frame(double time, const State& state, const std::vector<Complex>& shifts) {
  queue_values("time", &time, 1);
  auto end = std::ssize(state.shapes);
  const auto add_kind = [&](const std::string& prefix, std::ptrdiff_t first) {
    FrameShapes& frame = queue_->shapes[prefix].emplace_back();
    frame.shapes.assign(state.shapes.begin() + first, state.shapes.begin() + end);
    if (prefix.empty()) frame.tension.assign(state.tension.begin(), state.tension.begin() + end);
    end = first;
  };
  for (std::size_t k = groups_.size(); k-- > 0;)
    add_kind(groups_[k].prefix(), end - std::ptrdiff_t(groups_[k].count));
  add_kind("", 0);
  queue_by_kind("shift", shifts);
  queue_values("tracers/position", as_pairs(state.tracers), 2 * state.tracers.size());
  for (const Curve& shape : state.shapes) queue_->bytes += 3 * shape.size() * sizeof(double);
  queue_values("wall_load", flat_wall_loads(state).data(), 3 * state.wall_loads.size());
  if (has_throughput_) {
    const Lattice lattice = sliding_.lattice_at(time);
    const std::size_t size = lattice.is_double() ? 2 : 1;
    const double offset = lattice.across.real();
    queue_values("pressure_drop", reinterpret_cast<const double*>(&state.throughput.pressure_drop),
                 size);
    queue_values(lattice.is_double() ? "mean_velocity" : "flow_rate",
                 reinterpret_cast<const double*>(&state.throughput.flux), size);
    queue_values("row_offset", &offset, size - 1);
  }
  queue_->last = state;
  ++queue_->frames;
}

std::size_t RunWriter::queued_bytes() const {
  std::size_t bytes = queue_->bytes;
  for (const auto& entry : queue_->series) bytes += entry.second.size() * sizeof(double);
  return bytes;
}

void RunWriter::save(std::optional<Midway> midway) {
  if (queue_->frames == 0 && !midway && !deferred_ && queue_->warnings.empty()) return;
  queue_->midway = std::move(midway);
  file_.apply([queue = queue_](Hdf5File& file) { queue->write(file); });
  queue_ = std::make_shared<Queue>();
  deferred_ = false;
}

bool RunWriter::unload() {
  deferred_ = !file_.apply_or_defer([queue = queue_](Hdf5File& file) { queue->write(file); });
  queue_ = std::make_shared<Queue>();
  return !deferred_;
}

void RunWriter::add_frame(double time, const State& state) {
  queue_frame(time, state);
  save();
}

}  // namespace mlarm
