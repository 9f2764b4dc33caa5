#include <algorithm>

#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "problem/checks.hpp"
#include "problem/periodic_walls.hpp"
#include "support/checks.hpp"

namespace mlarm {

std::optional<Misplaced> find_misplaced_wall(
    const std::vector<WallShape>& walls, const std::function<std::string(std::size_t)>& name_of) {
  const auto keeps_clear = [](const Barrier& a, const Barrier& b) {
    return std::ranges::all_of(a.curve, [&](Complex z) { return b.is_clear(z); });
  };
  std::vector<Barrier> barriers;
  for (const WallShape& shape : walls) {
    const Barrier wall(shape.curve, barriers.empty() ? Side::inside : Side::outside);
    for (std::size_t k = 0; k < barriers.size(); ++k) {
      if (k > 0 && box_gap(wall.box, barriers[k].box) > 0) continue;
      if (keeps_clear(wall, barriers[k]) && keeps_clear(barriers[k], wall)) continue;
      return Misplaced{barriers.size(),
                       k == 0 ? "is not inside the enclosing wall, which must come first"
                              : "overlaps " + name_of(k)};
    }
    barriers.push_back(wall);
  }
  return {};
}

void check_periodic(const FlowConfig& flow) {
  const Periodicity periodic = flow.periodic.value_or(Periodicity{});
  const Lattice& lattice = periodic.lattice;
  const std::size_t sides = lattice.is_double() ? 0 : 2;
  require(lattice.along.real() > 0 && flow.walls.size() >= sides &&
              (sides == 0 || flow.walls[0].advance > 0),
          "", "is not a periodic domain; make one with periodic_channel or periodic_cell");
  require_finite("", magnitude(periodic.forcing) + periodic.shear_rate);
  require(periodic.gives_flux || !flow.walls.empty(), "pressure_drop",
          "needs pillars to hold the fluid back. Without them, give mean_velocity or shear_rate");
  require(flow.walls.size() <= most_walls, "pillars",
          fmt::format("more than the limit of {}", most_walls));
  const auto name = [&](std::size_t k) {
    return k >= sides ? fmt::format("pillar {}", k - sides + 1)
           : k == 0   ? "the lower side"
                      : "the upper side";
  };
  const std::vector<WallGap> gaps = periodic_gaps(flow);
  for (std::size_t k = gaps.size(); k-- > 0;) {
    const WallGap& gap = gaps[k];
    if (gap.gap > 1e-6 * lattice.along.real()) continue;
    const char* fault = gap.other < sides ? "meets or lies beyond" : "meets";
    throw KeyError(std::max(k, gap.other) >= sides ? "pillars" : "upper",
                   fmt::format("{} {} {}, near ({:.3g}, {:.3g})", name(k), fault,
                               gap.other == k ? "its own image in the next cell" : name(gap.other),
                               gap.place.real(), gap.place.imag()));
  }
}

std::optional<Misplaced> find_misplaced_vesicle(const std::vector<Curve>& shapes,
                                                const FlowConfig& flow,
                                                const std::vector<Particle>& others) {
  if (shapes.empty()) return {};
  const Images images(flow.lattice(), shapes, 0);
  const std::vector<Curve>& curves = images.curves;
  const auto name = [&](std::size_t i) {
    return particle_name(shapes.size() - others.size(), others, i);
  };
  const auto fault = [&](std::size_t i, const std::string& cause) {
    return Misplaced{i, name(i) + " " + cause};
  };
  const auto overlap = [&](std::size_t curve, std::size_t other_curve) {
    const std::size_t i = images.owners[curve];
    const std::size_t other = images.owners[other_curve];
    if (i == other) return fault(i, "overlaps its own image in the next period");
    return fault(std::max(i, other), "overlaps " + name(std::min(i, other)));
  };
  const char* not_in_fluid = "is outside the fluid or crosses a wall";
  const std::vector<Barrier> walls = wall_barriers(flow);
  std::vector<std::size_t> curve_of;
  for (std::size_t k = 0; k < curves.size(); ++k)
    curve_of.insert(curve_of.end(), curves[k].size(), k);
  const PointGrid grid(joined(curves), 4 * spacing(shapes[0]));
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const Polygon polygon = outline(curves[i]);
    const auto covers = [&](Complex z) { return signed_distance(polygon, z).value <= 0; };
    const auto [low, high] = bounding_box(polygon);
    for (const Barrier& wall : walls) {
      if (wall.fluid == Side::outside && box_gap(wall.box, {low, high}) > 0) continue;
      const auto dry = [&](Complex z) { return !wall.is_clear(z); };
      if (std::ranges::any_of(curves[i], dry) || covers(wall.curve[0]))
        return fault(i, not_in_fluid);
    }
    if (flow.singularity && covers(*flow.singularity))
      return fault(i, "covers the centre of the vortex");
    std::optional<std::size_t> covered;
    grid.visit_box(low, high, [&](Index index, Complex z) {
      const std::size_t other = curve_of[index];
      if (!covered && other != i && covers(z)) covered = other;
    });
    if (covered) return overlap(i, *covered);
  }
  for (const Approach& crossing : find_approaches(curves, walls, 0)) {  // between the points
    if (crossing.membrane >= shapes.size()) continue;
    return crossing.other < curves.size() ? overlap(crossing.membrane, crossing.other)
                                          : fault(crossing.membrane, not_in_fluid);
  }
  return {};
}

}  // namespace mlarm
