#include "io/field_table.hpp"

#include <algorithm>

#include "geometry/point_grid.hpp"
#include "io/flow_config.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "vesicle/field.hpp"

namespace mlarm {
namespace {

std::pair<Complex, Complex> field_box(const FieldRequest& request, const Suspension& suspension,
                                      const std::vector<Curve>& shapes) {
  const std::vector<double>& box = request.box;
  if (!box.empty()) {
    if (box.size() != 4 || !(box[0] < box[2] && box[1] < box[3]) ||
        !std::isfinite(box[2] - box[0] + box[3] - box[1])) {
      throw InputError("--box: must be X0 Y0 X1 Y1, with X0 < X1 and Y0 < Y1");
    }
    return {{box[0], box[1]}, {box[2], box[3]}};
  }
  if (!suspension.walls.empty()) return bounding_box(suspension.walls.points());
  const auto [low, high] = bounding_box(joined(shapes));
  const Complex margin = Complex{0.5, 0.5} * suspension.materials[0].perimeter;
  return {low - margin, high + margin};
}

}  // namespace

std::string field_table(const Path& run, const FieldRequest& request) {
  const RunReader reader(run);
  const auto frames = std::int64_t(reader.times().size());
  if (request.frame < -frames || request.frame >= frames) {
    throw InputError("--frame: {} has frames 0 to {}", run.string(), frames - 1);
  }
  const std::vector<Curve> shapes = reader.shapes((request.frame + frames) % frames);
  const Section config = Section::parse(reader.origin().config, run.string());
  const FlowConfig flow = read_flow(config.section("flow"));
  Suspension suspension;
  suspension.viscosity = config.section("fluid").positive("viscosity", 1);
  suspension.flow = flow.flow;
  suspension.materials = reader.materials();
  suspension.set_walls(discretised_walls(flow, suspension.finest_spacing(shapes[0].size())));

  const std::pair<Complex, Complex> box = field_box(request, suspension, shapes);
  const Complex step = (box.second - box.first) / double(request.side - 1);
  const auto point = [&](std::size_t j) {
    const auto [row, column] = std::div(Index(j), request.side);
    return box.first + Complex{step.real() * double(column), step.imag() * double(row)};
  };
  const auto wet = parallel_map(request.side * request.side, [&](std::size_t j) {
    const auto clear = [&](const Barrier& wall) { return wall.clearance(point(j)).value > 0; };
    return char(std::ranges::all_of(suspension.barriers, clear));
  });
  Eigen::ArrayXcd points(std::ranges::count(wet, 1));
  for (std::size_t j = 0, next = 0; j < wet.size(); ++j) {
    if (wet[j] != 0) points[Index(next++)] = point(j);
  }
  const VectorField velocity = fluid_velocity(suspension, shapes, points);
  std::string csv = "x,y,u,v\n";
  for (std::size_t j = 0, next = 0; j < wet.size(); ++j) {
    csv += fmt::format("{:.12g},{:.12g},", point(j).real(), point(j).imag());
    const Complex u = wet[j] != 0 ? velocity[Index(next++)] : 0;
    // The centre of a vortex has no velocity either.
    const bool known = wet[j] != 0 && std::isfinite(magnitude(u));
    csv += known ? fmt::format("{:.9g},{:.9g}\n", u.real(), u.imag()) : ",\n";
  }
  return csv;
}

}  // namespace mlarm
