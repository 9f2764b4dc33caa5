#include "problem/recycling.hpp"

#include <algorithm>

#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "particle/mechanics.hpp"
#include "support/error.hpp"

namespace mlarm {

bool has_room(const Curve& shape, std::size_t own, const std::vector<Curve>& shapes,
              const Suspension& suspension, double gap) {
  if (suspension.mechanics_of(own).is_rigid()) gap = std::max(gap, suspension.roughness);
  const Barrier body(shape, Side::outside);
  const double reach = magnitude(VectorField(shape - shape.mean())).maxCoeff() + 2 * gap;
  const auto clears = [&](const Barrier& other) {
    const double from_middle = other.clearance(shape.mean()).value;
    if (std::abs(from_middle) > reach) return from_middle > 0;
    const auto is_clear = [&](Complex z) { return other.clearance(z).value > gap; };
    return std::ranges::all_of(body.polygon, is_clear) && body.clearance(other.curve[0]).value > 0;
  };
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const double apart = magnitude(shapes[i][0] - shape.mean());
    if (i == own || apart > reach + suspension.materials[i].perimeter / 2) continue;
    if (!clears({shapes[i], Side::outside})) return false;
  }
  return std::ranges::all_of(suspension.barriers, clears);
}

void recycle(const Recycling& recycling, const Suspension& suspension, std::vector<Curve>& shapes,
             std::vector<Complex>& shifts) {
  const double gap = 0.4 * unresolved_gap * suspension.finest_spacing(shapes[0].size());
  recycle_with_gap(recycling, suspension, gap, shapes, shifts);
}

void recycle_with_gap(const Recycling& recycling, const Suspension& suspension, double gap,
                      std::vector<Curve>& shapes, std::vector<Complex>& shifts) {
  // In perimeters. A channel's ends leave room for these.
  constexpr double patience = 0.3;
  constexpr double stride = 0.05;
  constexpr int most_strides_upstream = 10;
  constexpr int most_strides_aside = 40;
  const Complex period = recycling.outlet - recycling.inlet;
  const Complex downstream = period / magnitude(period);
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const double length = suspension.materials[i].perimeter;
    if (dot(shapes[i][0] - recycling.outlet, downstream) < -length / 2) continue;
    const double past = dot(centroid(shapes[i]) - recycling.outlet, downstream) / length;
    if (past < 0) continue;
    const auto place = [&](int aside) {
      for (int upstream = 0; upstream <= most_strides_upstream; ++upstream) {
        const Complex shift = period + downstream * Complex(upstream, aside) * (stride * length);
        if (!has_room(shapes[i] - shift, i, shapes, suspension, gap)) continue;
        shapes[i] -= shift;
        shifts[i] += shift;
        return true;
      }
      return false;
    };
    if (place(0) || past < patience) continue;
    int aside = 1;
    while (aside <= most_strides_aside && !place(aside) && !place(-aside)) ++aside;
    if (aside > most_strides_aside) {
      throw StepFailure(suspension.name_of(i) + " finds no room at the inlet");
    }
  }
}

}  // namespace mlarm
