#include "analysis/run_tables.hpp"

#include <fmt/format.h>

#include "geometry/measures.hpp"
#include "vesicle/observables.hpp"

namespace mlarm {
namespace {

/// The quadrature on a membrane's own points would only return the perimeter that it was given.
double true_length(const Curve& shape) { return perimeter(resample(shape, 8 * shape.size())); }

std::string vesicle_table(const RunReader& run) {
  std::string csv = "time,vesicle,x,y,angle,area,perimeter,bending_energy,tank_treading_speed\n";
  const std::vector<Material> materials = run.materials();
  const std::vector<double>& times = run.times();
  std::vector<Curve> before;
  for (std::size_t frame = 0; frame < times.size(); ++frame) {
    const std::vector<Curve> shapes = run.shapes(frame);
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const Curve& shape = shapes[i];
      const Complex center = centroid(shape);
      csv +=
          fmt::format("{:.12g},{},{:.12g},{:.12g},{:.12g},{:.12g},{:.12g},{:.12g},", times[frame],
                      i + 1, center.real(), center.imag(), inclination(shape) / degree, area(shape),
                      true_length(shape), bending_energy(shape, materials[i]));
      if (frame > 0) {
        csv += fmt::format("{:.12g}", tank_treading_distance(before[i], shape) /
                                          (times[frame] - times[frame - 1]));
      }
      csv += '\n';
    }
    before = shapes;
  }
  return csv;
}

std::string wall_table(const RunReader& run) {
  std::string csv = "time,wall,force_x,force_y,torque\n";
  for (std::size_t frame = 0; frame < run.times().size(); ++frame) {
    const std::vector<WallLoad> loads = run.wall_loads(frame);
    for (std::size_t k = 0; k < loads.size(); ++k) {
      csv += fmt::format("{:.12g},{},{:.12g},{:.12g},{:.12g}\n", run.times()[frame], k,
                         loads[k].force.real(), loads[k].force.imag(), loads[k].torque);
    }
  }
  return csv;
}

}  // namespace

std::string motion_table(const SavedRun& run, const Selection& selection) {
  struct Track {
    Complex center;
    double angle = 0;
    double phase = 0;
  };
  std::string csv =
      "time,vesicle,x,y,angle,tank_treading_phase,velocity_x,velocity_y,migration_velocity\n";
  const Across across = run.across(selection);
  const std::vector<std::size_t> frames = run.frames(selection);
  std::vector<Track> tracks(run.vesicle_count());
  std::vector<Curve> before;
  for (std::size_t frame = 0; frame <= frames.back(); ++frame) {
    const std::vector<Curve> shapes = run.shapes(frame);
    const std::vector<Complex> shifts = run.shifts(frame);
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const Track last = tracks[i];
      Track& now = tracks[i];
      now.center = centroid(shapes[i]) + shifts[i];
      now.angle += std::remainder(inclination(shapes[i]) - last.angle, pi);
      std::string rates = ",,";
      if (frame > 0) {
        const double elapsed = run.times()[frame] - run.times()[frame - 1];
        const Complex velocity = (now.center - last.center) / elapsed;
        const double drift = coordinate_of(now.center, across) - coordinate_of(last.center, across);
        now.phase += 2 * pi * tank_treading_distance(before[i], shapes[i]) / perimeter(shapes[i]);
        rates = fmt::format("{:.12g},{:.12g},{:.12g}", velocity.real(), velocity.imag(),
                            drift / elapsed);
      }
      if (frame < frames.front()) continue;
      csv += fmt::format("{:.12g},{},{:.12g},{:.12g},{:.12g},{:.12g},{}\n", run.times()[frame],
                         i + 1, now.center.real(), now.center.imag(), now.angle / degree,
                         now.phase / degree, rates);
    }
    before = shapes;
  }
  return csv;
}

const std::vector<RunTable>& run_tables() {
  static const std::vector<RunTable> tables{
      {"vesicles", "Centroid, angle, area, perimeter, bending energy and tank-treading speed",
       vesicle_table},
      {"walls", "Force and torque of the fluid on each wall", wall_table}};
  return tables;
}

}  // namespace mlarm
