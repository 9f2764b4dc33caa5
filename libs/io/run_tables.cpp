#include "io/run_tables.hpp"

#include <fmt/core.h>

#include "geometry/measures.hpp"
#include "vesicle/observables.hpp"

namespace mlarm {
namespace {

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
                      perimeter(shape), bending_energy(shape, materials[i]));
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

const std::vector<RunTable>& run_tables() {
  static const std::vector<RunTable> tables{
      {"vesicles", "Centroid, angle, area, perimeter, bending energy and tank-treading speed",
       vesicle_table},
      {"walls", "Force and torque of the fluid on each wall; wall 0 encloses the others",
       wall_table}};
  return tables;
}

}  // namespace mlarm
