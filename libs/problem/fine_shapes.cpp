#include "problem/fine_shapes.hpp"

#include <map>

#include "geometry/shapes.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

/// The ellipse of perimeter 1, as a problem holds it and on ample points.
Original unit_ellipse(double reduced_area, Index points, Index fine_points) {
  const SemiAxes axes = ellipse_axes(1, reduced_area);
  Curve curve = circle(0, 1, fine_points);
  curve.real() *= axes.major;
  curve.imag() *= axes.minor;
  try {
    return {ellipse(1, reduced_area, points), resample_by_arclength(curve, fine_points)};
  } catch (const StepFailure&) {
    return {};  // so few points cannot carry it
  }
}

/// The fine curve, placed like `shape`, if that is a copy of the coarse one.
std::optional<Curve> placed_like(const Original& original, const Curve& shape) {
  constexpr double rounding = 1e-9;
  if (original.coarse.size() != shape.size()) return {};
  const Curve model = original.coarse - original.coarse.mean();
  const Curve centred = shape - shape.mean();
  const Complex factor = (model.conjugate() * centred).sum() / model.abs2().sum();
  if ((centred - factor * model).matrix().norm() > rounding * centred.matrix().norm()) return {};
  return shape.mean() + factor * (original.fine - original.coarse.mean());
}

}  // namespace

std::vector<Curve> fine_shapes(const Vesicles& vesicles, double tolerance) {
  if (vesicles.shapes.empty()) return {};
  const Index points = vesicles.shapes[0].size();
  const Index fine_points = std::max<Index>(points, tolerance < 1e-5 ? 1024 : 256);
  std::map<std::pair<double, double>, const Original*> outlines;  // by their first point
  for (const Original& each : vesicles.originals)
    outlines[{each.coarse[0].real(), each.coarse[0].imag()}] = &each;
  std::map<double, Original> ellipses;  // by their reduced area
  std::vector<const Original*> candidates;
  for (std::size_t i = 0; i < vesicles.shapes.size(); ++i) {
    const auto outline =
        outlines.find({vesicles.shapes[i][0].real(), vesicles.shapes[i][0].imag()});
    const double key = vesicles.materials[i].reduced_area;
    if (outline == outlines.end() && !ellipses.contains(key))
      ellipses[key] = unit_ellipse(key, points, fine_points);
    candidates.push_back(outline != outlines.end() ? outline->second : &ellipses[key]);
  }
  return parallel_map(candidates.size(), [&](std::size_t i) {
    const std::optional<Curve> known = placed_like(*candidates[i], vesicles.shapes[i]);
    return known ? *known : resample_by_arclength(vesicles.shapes[i], 4 * points);
  });
}

}  // namespace mlarm
