#include "problem/periodic_walls.hpp"

#include "geometry/open_curve.hpp"
#include "geometry/point_grid.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

std::vector<Barrier> barriers_with_owners(const std::vector<Wall>& walls, const Lattice& lattice,
                                          double reach, std::vector<std::size_t>& owners) {
  std::vector<Barrier> barriers;
  std::vector<Curve> pillars;
  reach = std::min(reach, 1.5 * std::max(lattice.cell().real(), lattice.cell().imag()));
  for (const Wall& wall : walls) {
    if (wall.advance == 0) {
      pillars.push_back(wall.curve);
      continue;
    }
    const auto [low, high] = bounding_box(joined({walls[0].curve, walls[1].curve}));
    const Complex far_side = wall.advance > 0 ? 2.0 * high - low : 2.0 * low - high;
    owners.push_back(barriers.size());
    barriers.push_back(open_barrier(wall.curve, wall.advance, reach, far_side.imag()));
  }
  const Images images(lattice, pillars, reach);
  for (std::size_t k = 0; k < images.curves.size(); ++k) {
    barriers.emplace_back(images.curves[k], Side::outside);
    owners.push_back(walls.size() - pillars.size() + images.owners[k]);
  }
  return barriers;
}

}  // namespace

std::vector<Barrier> periodic_barriers(const std::vector<Wall>& walls, const Lattice& lattice,
                                       double reach) {
  std::vector<std::size_t> owners;
  return barriers_with_owners(walls, lattice, reach, owners);
}

std::vector<Wall> given_walls(const FlowConfig& flow) {
  std::vector<Wall> walls;
  walls.reserve(flow.walls.size());
  for (const WallShape& wall : flow.walls) walls.push_back({wall.curve, {}, wall.advance});
  return walls;
}

std::vector<WallGap> periodic_gaps(const FlowConfig& flow) {
  constexpr Index most_samples = 1024;
  std::vector<std::size_t> owners;
  const Lattice lattice = flow.lattice();
  const std::vector<Barrier> barriers =
      barriers_with_owners(given_walls(flow), lattice, magnitude(lattice.cell()) / 2, owners);
  return parallel_map(flow.walls.size(), [&](std::size_t k) {
    const Curve& curve = flow.walls[k].advance == 0 ? barriers[k].curve : flow.walls[k].curve;
    WallGap closest;
    for (std::size_t other = 0; other < barriers.size(); ++other) {
      const bool is_pillar = barriers[other].fluid == Side::outside;
      if (other == k ||
          (is_pillar && box_distance(curve, barriers[other].curve) > std::max(0.0, closest.gap)))
        continue;
      for (Index j = 0; j < curve.size(); j += curve.size() / most_samples + 1) {
        const double gap = barriers[other].clearance(curve[j]).value;
        if (gap < closest.gap) closest = {gap, owners[other], curve[j]};
      }
    }
    return closest;
  });
}

}  // namespace mlarm
