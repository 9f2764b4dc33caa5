#include <algorithm>

#include "particle/mechanics.hpp"
#include "problem/checks.hpp"
#include "problem/particle_kinds.hpp"
#include "problem/rigid_gaps.hpp"
#include "problem/tracers.hpp"
#include "support/checks.hpp"

namespace mlarm {
namespace {

std::vector<Material> all_materials(const Problem& problem) {
  std::vector<Material> materials = problem.vesicles.materials;
  for (const Particle& each : problem.particles) materials.push_back(each.material);
  return materials;
}

void check_tracers(const Problem& problem) {
  require(problem.tracers.allFinite(), "tracers", "has a point that is not finite");
  if (problem.tracers.size() == 0) return;
  const Lattice lattice = problem.flow.lattice();
  const std::vector<std::int64_t> hosts =
      hosts_of(lattice, problem.rough_shapes(), problem.tracers);
  const std::vector<Barrier> walls = wall_barriers(problem.flow);
  const std::vector<Material> materials = all_materials(problem);
  for (Index j = 0; j < problem.tracers.size(); ++j) {
    const Complex z = problem.tracers[j];
    const auto refuse = [&](const std::string& cause) {
      return KeyError(
          "tracers", fmt::format("tracer {} at ({:g}, {:g}) {}", j + 1, z.real(), z.imag(), cause));
    };
    const auto is_dry = [&](const Barrier& wall) {
      return wall.clearance(lattice.wrapped(z)).value <= 0;
    };
    if (std::ranges::any_of(walls, is_dry)) throw refuse("is outside the fluid");
    if (problem.flow.singularity == z) throw refuse("is at the centre of the vortex");
    if (hosts[j] < 0 || holds_fluid(materials[hosts[j]])) continue;
    throw refuse(
        fmt::format("is inside {}, which holds no fluid to follow",
                    particle_name(problem.vesicles.shapes.size(), problem.particles, hosts[j])));
  }
}

void check_forces(const Problem& problem) {
  require_finite("gravity", magnitude(problem.gravity));
  const std::vector<Material> materials = all_materials(problem);
  const bool is_heavy =
      std::ranges::any_of(materials, [](const Material& each) { return each.excess_density != 0; });
  if (problem.gravity != Complex{}) {
    require(problem.flow.periodic || !problem.flow.walls.empty(), "gravity",
            "needs walls or a periodic domain. In an unbounded plane a net force moves all of the "
            "fluid (Stokes' paradox), so there is no settling speed");
    require(is_heavy || materials.empty(), "gravity",
            "acts on nothing, since no particle has an excess_density");
  }
  if (!problem.adhesion) return;
  within("adhesion", [&] {
    require_between("strength", problem.adhesion->strength, 0, std::numeric_limits<double>::max());
    require_positive("range", problem.adhesion->range);
    require(!problem.adhesion->walls || !problem.flow.walls.empty(), "walls",
            "is true, but the flow has none");
    require(problem.particles.empty() || !problem.vesicles.shapes.empty(), "",
            "acts on membranes alone, and there is no vesicle");
    for (const Material& each : problem.vesicles.materials) {
      require(problem.adhesion->range >= 1e-3 * each.perimeter &&
                  problem.adhesion->range <= each.perimeter,
              "range",
              fmt::format("must be from a thousandth of a vesicle's perimeter, {:g}, to all of it",
                          each.perimeter));
    }
  });
}

void check_rough_start(const Problem& problem) {
  check_roughness(problem.roughness);
  const std::size_t vesicles = problem.vesicles.shapes.size();
  if (problem.roughness == 0 || problem.particles.empty()) return;
  const std::vector<Barrier> walls = wall_barriers(problem.flow);
  const RigidScene scene{rigid_places(0, problem.particles), walls, problem.flow.lattice()};
  std::vector<Curve> shapes;
  for (const Particle& each : problem.particles) {
    shapes.push_back(each.shape);
    require(!each.mechanics->is_rigid() || problem.roughness <= each.material.perimeter / 4,
            "roughness",
            fmt::format("must be at most a quarter of a rigid body's perimeter, {:g}",
                        each.material.perimeter));
  }
  const auto name = [&](std::size_t k) {
    return particle_name(vesicles, problem.particles, vesicles + k);
  };
  constexpr double rounding = 1 - 1e-4;  // a body may start in contact
  for (const RigidGap& gap : scene.gaps(shapes, problem.roughness)) {
    require(gap.width >= rounding * problem.roughness, "roughness",
            fmt::format("is more than the gap of {:.4g} between {} and {} at the start", gap.width,
                        name(gap.body), gap.other ? name(*gap.other) : "a wall"));
  }
}

}  // namespace

void check_roughness(double roughness) {
  require_finite("roughness", roughness);
  require(roughness >= 0, "roughness", "must not be negative");
}

void check_additions(const Problem& problem) {
  const auto rank = [](const Particle& each) {
    return std::ranges::find(particle_kinds(), each.kind);
  };
  require(
      std::ranges::is_sorted(problem.particles, {}, rank) &&
          (problem.particles.empty() || rank(problem.particles.back()) != particle_kinds().end()),
      "particles", "must be of the kinds of particle_kinds(), and in their order");
  check_tracers(problem);
  check_forces(problem);
  check_rough_start(problem);
}

std::optional<std::string> needs_error_control(const Problem& problem) {
  if (!problem.particles.empty()) return problem.particles[0].kind->group;
  if (problem.tracers.size() > 0) return "tracers";
  if (problem.adhesion) return "adhesion";
  if (problem.gravity != Complex{}) return "gravity";
  if (problem.flow.needs_error_control())
    return "a periodic domain, walls whose motion varies, a pressure_drop, or 'recycle: true'";
  if (problem.vesicles.shapes.empty()) return "a flow without vesicles";
  return {};
}

}  // namespace mlarm
