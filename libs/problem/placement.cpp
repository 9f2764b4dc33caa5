#include <algorithm>

#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "problem/checks.hpp"
#include "support/error.hpp"

namespace mlarm {

std::optional<Misplaced> find_misplaced_wall(
    const std::vector<WallShape>& walls, const std::function<std::string(std::size_t)>& name_of) {
  const auto keeps_clear = [](const Barrier& a, const Barrier& b) {
    return std::ranges::all_of(a.curve, [&](Complex z) { return b.clearance(z).value > 0; });
  };
  std::vector<Barrier> barriers;
  for (const WallShape& shape : walls) {
    const Barrier wall(shape.curve, barriers.empty() ? Side::inside : Side::outside);
    for (std::size_t k = 0; k < barriers.size(); ++k) {
      if (k > 0 && box_distance(wall.polygon, barriers[k].polygon) > 0) continue;
      if (keeps_clear(wall, barriers[k]) && keeps_clear(barriers[k], wall)) continue;
      return Misplaced{barriers.size(),
                       k == 0 ? "is not inside the enclosing wall, which must come first"
                              : "overlaps " + name_of(k)};
    }
    barriers.push_back(wall);
  }
  return {};
}

std::optional<Misplaced> find_misplaced_vesicle(const std::vector<Curve>& shapes,
                                                const FlowConfig& flow) {
  const auto fault = [](std::size_t i, const std::string& cause) {
    return Misplaced{i, fmt::format("vesicle {} {}", i + 1, cause)};
  };
  const auto overlap = [&](std::size_t i, std::size_t other) {
    return fault(std::max(i, other), fmt::format("overlaps vesicle {}", std::min(i, other) + 1));
  };
  const char* not_in_fluid = "is outside the fluid or crosses a wall";
  const std::vector<Barrier> walls = wall_barriers(flow);
  const Index points = shapes[0].size();
  const PointGrid grid(joined(shapes), 4 * spacing(shapes[0]));
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const Polygon polygon = outline(shapes[i]);
    const auto covers = [&](Complex z) { return signed_distance(polygon, z).value <= 0; };
    for (const Barrier& wall : walls) {
      const auto dry = [&](Complex z) { return wall.clearance(z).value <= 0; };
      if (std::ranges::any_of(shapes[i], dry) || covers(wall.curve[0]))
        return fault(i, not_in_fluid);
    }
    if (flow.singularity && covers(*flow.singularity))
      return fault(i, "covers the centre of the vortex");
    const auto [low, high] = bounding_box(polygon);
    std::optional<std::size_t> covered;
    grid.visit_box(low, high, [&](Index index, Complex z) {
      const auto other = std::size_t(index / points);
      if (!covered && other != i && covers(z)) covered = other;
    });
    if (covered) return overlap(i, *covered);
  }
  const std::vector<Approach> crossings = find_approaches(shapes, walls, 0);  // between the points
  if (crossings.empty()) return {};
  const Approach& first = crossings[0];
  return first.other < shapes.size() ? overlap(first.membrane, first.other)
                                     : fault(first.membrane, not_in_fluid);
}

}  // namespace mlarm
