#include "analysis/field_table.hpp"

#include <algorithm>

#include "geometry/point_grid.hpp"
#include "import/point_lists.hpp"
#include "particle/mechanics.hpp"
#include "problem/tracers.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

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
  const Lattice lattice = suspension.periodicity.lattice;
  if (lattice.is_double()) return {-lattice.cell() / 2.0, lattice.cell() / 2.0};
  if (!suspension.domain().is_free()) {
    const auto [low, high] = bounding_box(suspension.domain().points());
    if (lattice.empty()) return {low, high};
    return {{-lattice.along.real() / 2, low.imag()}, {lattice.along.real() / 2, high.imag()}};
  }
  if (shapes.empty())
    throw InputError("--box: is needed, since the run has neither walls nor vesicles");
  const auto [low, high] = bounding_box(joined(shapes));
  const Complex margin = Complex{0.5, 0.5} * suspension.materials[0].perimeter;
  return {low - margin, high + margin};
}

}  // namespace

std::vector<char> wet_points(const Suspension& suspension, const Eigen::ArrayXcd& points) {
  const Lattice lattice = suspension.periodicity.lattice;
  std::vector<char> wet(points.size(), 1);
  for (const Barrier& wall : suspension.barriers) {
    const auto box = bounding_box(wall.polygon);
    const double margin =
        lattice.empty() ? 0 : 1e-6 * wall.point_spacing;  // a grid ends on a flat wall
    parallel_for(points.size(), [&](Index j) {
      const Complex z = lattice.wrapped(points[j]);
      const bool in_box = upper(box.first, z) == z && lower(box.second, z) == z;
      if (in_box ? wall.clearance(z).value <= margin : wall.fluid == Side::inside) wet[j] = 0;
    });
  }
  // The centre of a vortex has no velocity either.
  for (Index j = 0; j < points.size(); ++j) {
    if (!std::isfinite(magnitude(suspension.flow(points[j])))) wet[j] = 0;
  }
  return wet;
}

GridField grid_field(const SavedRun& run, const Suspension& suspension,
                     const FieldRequest& request) {
  const std::size_t frame =
      chosen_frame({.frame = request.frame}, run.times().size(), run.path().string());
  const std::vector<Curve> shapes = run.own_shapes(frame);
  const double time = run.times()[frame];
  const auto [low, high] = field_box(request, suspension, shapes);
  const Index size = request.side * request.side;
  GridField grid{low,
                 (high - low) / double(request.side - 1),
                 request.side,
                 {},
                 {VectorField::Zero(size), ScalarField::Zero(size), ScalarField::Zero(size)}};
  const Eigen::ArrayXcd all =
      Eigen::ArrayXcd::NullaryExpr(size, [&](Index j) { return grid.point(j); });
  grid.wet = wet_points(suspension, all);
  if (!suspension.particles.empty()) {
    const std::vector<std::int64_t> hosts = hosts_of(run.lattice(frame), shapes, all);
    for (Index j = 0; j < size; ++j) {
      if (hosts[j] >= 0 && !holds_fluid(suspension.materials[hosts[j]])) grid.wet[j] = 0;
    }
  }
  std::vector<Index> wet;
  for (Index j = 0; j < size; ++j) {
    if (grid.wet[j] != 0) wet.push_back(j);
  }
  if (wet.empty()) return grid;
  const Eigen::ArrayXcd points = all(wet);
  FluidState found = Fluid(suspension, shapes, time).at(points);
  found.pressure += (points * std::conj(run.pressure_gradient_at(time))).real();
  grid.fluid.velocity(wet) = found.velocity;
  grid.fluid.pressure(wet) = found.pressure - found.pressure.mean();
  grid.fluid.vorticity(wet) = found.vorticity;
  return grid;
}

std::string field_table(const Path& run, const FieldRequest& request) {
  const SavedRun saved(run);
  const GridField grid = grid_field(saved, saved.suspension(), request);
  std::string csv = "x,y,u,v,pressure,vorticity\n";
  for (Index j = 0; j < std::ssize(grid.wet); ++j) {
    csv += fmt::format("{:.12g},{:.12g},", grid.point(j).real(), grid.point(j).imag());
    const Complex u = grid.fluid.velocity[j];
    csv += grid.wet[j] != 0 ? fmt::format("{:.9g},{:.9g},{:.9g},{:.9g}\n", u.real(), u.imag(),
                                          grid.fluid.pressure[j], grid.fluid.vorticity[j])
                            : ",,,\n";
  }
  return csv;
}

}  // namespace mlarm
