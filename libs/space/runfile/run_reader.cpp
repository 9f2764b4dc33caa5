#include "space/runfile/run_reader.hpp"

namespace mlarm::space {

bool is_run(const Path& path) {
  try {
    return Hdf5File(path, Hdf5File::Mode::read).has_format(run_format);
  } catch (const InputError&) {
    return false;
  }
}

RunReader::RunReader(const Path& path) : file_(path, Hdf5File::Mode::read) {
  file_.expect_format(run_format, run_format_version);
  times_ = finite("time", 1).values;
  if (times_.empty()) file_.damaged("it has no frame");
  for (const Kind kind : all_kinds) {
    const std::string group = group_of(kind);
    if (!file_.has(group)) continue;
    const Array materials = finite(group + "/material", 2);
    if (materials.extent[1] != material_columns) file_.damaged("its materials lack columns");
    const std::size_t count = materials.extent[0];
    const std::vector<Series> starts = series(group + "/start", count);
    const std::vector<Series> rests =
        is_elastic(kind) ? series(group + "/rest", count) : std::vector<Series>(count);
    const std::vector<double> populations = finite(group + "/population", 1).values;
    if (populations.size() != count) file_.damaged("its populations are incomplete");
    for (std::size_t i = 0; i < count; ++i) {
      particles_.push_back({kind,
                            material_from(&materials.values[i * material_columns]),
                            starts[i],
                            rests[i],
                            {},
                            std::int64_t(std::clamp(populations[i], 1.0, 1e9))});
    }
  }
}

std::vector<double> RunReader::over_time(const std::string& name) const {
  if (!file_.has(name)) return {};
  std::vector<double> values = finite(name, 1).values;
  if (values.size() != times_.size())
    file_.damaged(fmt::format("'{}' has the wrong extents", name));
  return values;
}

Tensor RunReader::stresslet(std::size_t frame) const {
  Tensor sum = Tensor::Zero();
  for (const Kind kind : all_kinds) {
    if (!file_.has(group_of(kind))) continue;
    const Array rows = finite(std::string(group_of(kind)) + "/stresslet", 2, frame);
    if (rows.extent[1] != tensor_entries) file_.damaged("its stresslets lack columns");
    for (std::size_t first = 0; first < rows.values.size(); first += tensor_entries)
      sum += tensor_of(&rows.values[first]);
  }
  return sum;
}

/// The `rank` is that of what is read, which for one frame is one less than the array's.
Array RunReader::finite(const std::string& name, std::size_t rank,
                        std::optional<std::size_t> frame) const {
  file_.expect_whole(name);
  Extent extent = file_.extent(name);
  if (extent.size() != rank + (frame ? 1 : 0) || (frame && extent[0] != times_.size()))
    file_.damaged(fmt::format("'{}' has the wrong extents", name));
  Extent start(extent.size(), 0);
  if (frame) std::tie(start[0], extent[0]) = std::pair(*frame, 1);
  Array array{{extent.end() - std::ptrdiff_t(rank), extent.end()},
              file_.read_part<double>(name, start, extent)};
  if (!std::ranges::all_of(array.values, [](double x) { return std::isfinite(x); }))
    file_.damaged(fmt::format("'{}' has values that are not finite", name));
  return array;
}

std::vector<Series> RunReader::series(const std::string& name, std::size_t count,
                                      std::optional<std::size_t> frame) const {
  const Array array = finite(name, 4, frame);
  const std::size_t rings = array.extent[1];
  if (array.extent != Extent{count, rings, 2 * rings, 3} || rings < 2 ||
      rings > Settings::most_degree + 1)
    file_.damaged(fmt::format("'{}' has the wrong extents", name));
  return series_in(array);
}

std::vector<Snapshot> RunReader::snapshots(std::size_t frame) const {
  std::vector<Snapshot> all;
  for (const Kind kind : all_kinds) {
    const auto count = std::size_t(std::ranges::count(particles_, kind, &Particle::kind));
    if (count == 0) continue;
    const std::string group = group_of(kind);
    const std::vector<Series> surfaces = series(group + "/position", count, frame);
    const std::vector<Series> shapes =
        file_.has(group + "/solved") ? series(group + "/solved", count, frame) : surfaces;
    const std::vector<Series> velocities = series(group + "/velocity", count, frame);
    const std::vector<double> pressures = finite(group + "/pressure", 1, frame).values;
    const std::vector<double> degrees = finite(group + "/degree", 1, frame).values;
    for (std::size_t i = 0; i < count; ++i) {
      if (pressures.size() != count || degrees.size() != count || degrees[i] < 1 ||
          degrees[i] > double(degree_of(shapes[i])) || !(volume_of(shapes[i]) > 0) ||
          surfaces[i].rows() != shapes[i].rows() ||
          (surfaces[i] != shapes[i] && !(volume_of(surfaces[i]) > 0))) {
        file_.damaged(fmt::format("frame {} holds no surfaces", frame));
      }
      const auto degree = Index(degrees[i]);
      all.push_back(
          {with_degree(shapes[i], degree), with_degree(velocities[i], degree), pressures[i]});
      if (surfaces[i] != shapes[i]) all.back().refined = surfaces[i];
    }
  }
  return all;
}

}  // namespace mlarm::space
