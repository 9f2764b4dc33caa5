#include "stepping/fluid/layer_field.hpp"

#include <set>

#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "geometry/polygon.hpp"
#include "stokes/close_evaluation.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

/// A layer's dipoles, and others whose velocity is the conjugate of its φ′ = C[dρ/dy].
std::array<Dipoles, 2> dipoles_of(const Curve& curve, const Layer& layer) {
  const double step = 2 * pi / double(curve.size());
  return {to_dipoles(curve, derivative(curve) * step, layer),
          {curve, VectorField::Zero(curve.size()), derivative(layer.density).conjugate() * step}};
}

void add_plain(const std::array<Dipoles, 2>& dipoles, double factor, const Eigen::ArrayXcd& points,
               const std::vector<Index>& chosen, InducedField& field) {
  if (chosen.empty()) return;
  field.velocity(chosen) += factor * DirectSum().velocity(dipoles[0], points(chosen), 0);
  field.slope(chosen) += factor * DirectSum().velocity(dipoles[1], points(chosen), 0).conjugate();
}

void add_close(const Curve& curve, const Layer& layer, Index refinement,
               const Eigen::ArrayXcd& points, const std::vector<ClosePoint>& close,
               InducedField& field) {
  const Polygon polygon = resample(curve, 32 * curve.size());
  std::array<std::vector<Index>, 2> by_side;
  for (const ClosePoint& each : close) {
    const bool inside =
        signed_distance_near(polygon, points[each.point], 32 * each.node, 40).value < 0;
    by_side.at(std::size_t(inside ? Side::inside : Side::outside)).push_back(each.point);
  }
  for (const Side side : {Side::outside, Side::inside}) {
    const std::vector<Index>& chosen = by_side.at(std::size_t(side));
    if (chosen.empty()) continue;
    const CloseEvaluation exact(curve, side, refinement);
    field.velocity(chosen) += exact.velocity(layer, points(chosen));
    field.slope(chosen) += exact.potential_slope(layer, points(chosen));
  }
}

}  // namespace

InducedField layer_field(const std::vector<Curve>& curves, const std::vector<Layer>& layers,
                         const Eigen::ArrayXcd& points, const InteractionSum& sum,
                         Index refinement) {
  constexpr double zone = 8;  // in point spacings
  if (curves.empty() || points.size() == 0) {
    return {VectorField::Zero(points.size()), VectorField::Zero(points.size())};
  }
  const auto dipoles =
      parallel_map(curves.size(), [&](std::size_t i) { return dipoles_of(curves[i], layers[i]); });
  const auto sum_of = [&](std::size_t kind) {
    const auto all = [&](VectorField Dipoles::*part) {
      return joined(
          parallel_map(curves.size(), [&](std::size_t i) { return dipoles[i].at(kind).*part; }));
    };
    return sum.velocity({joined(curves), all(&Dipoles::a), all(&Dipoles::b)}, points, 0);
  };
  InducedField field{sum_of(0), sum_of(1).conjugate()};
  const PointGrid grid(points, zone * spacing(curves[0]));
  const auto close = parallel_map(curves.size(), [&](std::size_t i) {
    return grid.close_to(curves[i], zone * spacing(curves[i]));
  });
  // Right beside a node, its term is too large to take out of a sum again. Such points are summed
  // anew, curve by curve.
  std::set<Index> delicate;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const double nearest = 1e-3 * spacing(curves[i]);
    for (const ClosePoint& each : close[i]) {
      if (each.squared < nearest * nearest) delicate.insert(each.point);
    }
  }
  for (const Index j : delicate) field.velocity[j] = field.slope[j] = 0;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    std::set<Index> lacking = delicate;
    std::vector<Index> spoilt;
    for (const ClosePoint& each : close[i]) {
      if (lacking.erase(each.point) == 0) spoilt.push_back(each.point);
    }
    add_plain(dipoles[i], 1, points, {lacking.begin(), lacking.end()}, field);
    add_plain(dipoles[i], -1, points, spoilt, field);
    add_close(curves[i], layers[i], refinement, points, close[i], field);
  }
  return field;
}

}  // namespace mlarm
