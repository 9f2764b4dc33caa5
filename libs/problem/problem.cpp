#include "problem/problem.hpp"

#include "geometry/measures.hpp"
#include "geometry/shapes.hpp"
#include "problem/checks.hpp"
#include "support/checks.hpp"

namespace mlarm {
namespace {

/// Calls `make`, which restores a shape's area and perimeter on `points` points.
template <typename Make>
Curve carried_by(Index points, const Make& make) {
  within("vesicle", [&] { check_points(points); });
  try {
    return make();
  } catch (const StepFailure&) {
    throw KeyError("",
                   fmt::format("{} points cannot carry this shape; raise vesicle.points", points));
  }
}

}  // namespace

void add_ellipses(const Material& material, const std::vector<Placement>& placements, Index points,
                  Vesicles& vesicles) {
  check_material(material);
  const Curve shape = carried_by(
      points, [&] { return ellipse(material.perimeter, material.reduced_area, points); });
  for (const Placement& placement : placements) {
    vesicles.shapes.emplace_back(placement.center + shape * std::polar(1.0, placement.angle));
    vesicles.materials.push_back(material);
  }
}

void Problem::add_ellipse(Complex center, double angle, const Material& material) {
  add_ellipses(material, {{center, angle}}, points, vesicles);
}

void Problem::add_outline(const Eigen::ArrayXcd& outline, Material material) {
  require(outline.size() >= 8 && outline.allFinite() && (edges_of(outline).abs2() > 0).all(),
          "outline", "needs at least 8 finite points, of which none repeats the one before");
  require(!crosses_itself(outline), "outline", "crosses itself");
  Polygon polygon = outline;
  if (signed_polygon_area(span_of(polygon)) < 0) polygon.tail(polygon.size() - 1).reverseInPlace();
  const Curve curve = curve_through(polygon, std::max<Index>(128, 2 * points));
  material.perimeter = perimeter(curve);
  material.reduced_area = reduced_area(curve);
  check_material(material);
  vesicles.shapes.push_back(
      carried_by(points, [&] { return material.restored(resample_by_arclength(curve, points)); }));
  vesicles.materials.push_back(material);
  vesicles.originals.push_back({vesicles.shapes.back(), curve_through(polygon, original_points)});
}

std::vector<Curve> Problem::rough_shapes() const {
  std::vector<Curve> shapes = vesicles.shapes;
  for (const Particle& each : particles)
    shapes.push_back(resample(each.shape, std::max<Index>(32, each.shape.size() / 4)));
  return shapes;
}

State starting_state(const Vesicles& vesicles, std::size_t walls) {
  State state;
  state.shapes = vesicles.shapes;
  for (const Curve& shape : state.shapes)
    state.tension.emplace_back(ScalarField::Zero(shape.size()));
  state.wall_loads.resize(walls);
  return state;
}

}  // namespace mlarm
