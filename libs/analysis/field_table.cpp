#include "analysis/field_table.hpp"

#include <algorithm>

#include "geometry/point_grid.hpp"
#include "import/point_lists.hpp"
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
  if (!suspension.walls.empty()) return bounding_box(suspension.walls.points());
  const auto [low, high] = bounding_box(joined(shapes));
  const Complex margin = Complex{0.5, 0.5} * suspension.materials[0].perimeter;
  return {low - margin, high + margin};
}

}  // namespace

GridField grid_field(const SavedRun& run, const Suspension& suspension,
                     const FieldRequest& request) {
  const std::vector<Curve> shapes =
      run.shapes(chosen_frame({.frame = request.frame}, run.times().size(), run.path().string()));
  const auto [low, high] = field_box(request, suspension, shapes);
  const Index size = request.side * request.side;
  GridField grid{low,
                 (high - low) / double(request.side - 1),
                 request.side,
                 std::vector<char>(size, 1),
                 {VectorField::Zero(size), ScalarField::Zero(size), ScalarField::Zero(size)}};
  for (const Barrier& wall : suspension.barriers) {
    const auto box = bounding_box(wall.polygon);
    parallel_for(size, [&](Index j) {
      const Complex z = grid.point(j);
      const bool in_box = upper(box.first, z) == z && lower(box.second, z) == z;
      if (in_box ? wall.clearance(z).value <= 0 : wall.fluid == Side::inside) grid.wet[j] = 0;
    });
  }
  std::vector<Index> wet;
  for (Index j = 0; j < size; ++j) {
    // The centre of a vortex has no velocity either.
    if (!std::isfinite(magnitude(suspension.flow(grid.point(j))))) grid.wet[j] = 0;
    if (grid.wet[j] != 0) wet.push_back(j);
  }
  if (wet.empty()) return grid;
  const Eigen::ArrayXcd points =
      Eigen::ArrayXcd::NullaryExpr(std::ssize(wet), [&](Index k) { return grid.point(wet[k]); });
  FluidState found = Fluid(suspension, shapes).at(points);
  found.pressure += (points * std::conj(run.pressure_gradient())).real();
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
