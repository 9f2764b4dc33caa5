#include "problem/checks.hpp"

#include <algorithm>

#include "geometry/measures.hpp"
#include "problem/accuracy.hpp"
#include "support/checks.hpp"
#include "support/machine.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

void check_curve(const Curve& curve) {
  require(curve.size() >= 8 && curve.size() % 2 == 0, "", "needs an even number of points, from 8");
  require(curve.allFinite(), "", "has a point that is not finite");
  require(area(curve) > 0, "", "must run counter-clockwise");
  require(!crosses_itself(curve), "", "crosses itself");
}

void check_wall(const WallShape& wall, bool encloses) {
  check_curve(wall.curve);
  require_finite("angular_velocity", wall.angular_velocity);
  require_finite("velocity", magnitude(wall.velocity));
  require_finite("sliding_speed", wall.sliding_speed);
  require(encloses || wall.openings.empty(), "openings", "only the enclosing wall can have them");
  for (std::size_t k = 0; k < wall.openings.size(); ++k)
    within(fmt::format("openings[{}]", k), [&] { check_opening(wall.openings[k], wall.curve); });
}

void check_device(const FlowConfig& flow) {
  const auto key_of = [](std::size_t k) { return fmt::format("walls[{}]", k); };
  for (std::size_t k = 0; k < flow.walls.size(); ++k) {
    if (flow.walls[k].advance == 0 || !flow.periodic)
      within(key_of(k), [&] { check_wall(flow.walls[k], k == 0 && !flow.periodic); });
  }
  check_flow(flow);
  if (flow.periodic) return check_periodic(flow);
  if (const auto fault = find_misplaced_wall(flow.walls, key_of))
    throw KeyError(key_of(fault->index), fault->cause);
}

void check_vesicle(const Curve& shape, const Material& material, Index points) {
  constexpr double most_misfit = 0.01;  // of area or perimeter; the first step mends that much
  check_material(material);
  require(shape.size() == points, "", "must have as many points as the first vesicle");
  check_curve(shape);
  if (is_plausible(shape, material, most_misfit)) return;
  throw KeyError("", fmt::format("its shape has perimeter {:.4g} and reduced area {:.4g}, but its "
                                 "material says {:.4g} and {:.4g}",
                                 perimeter(shape), reduced_area(shape), material.perimeter,
                                 material.reduced_area));
}

void check_flux(const std::vector<WallShape>& walls) {
  double net = 0;
  double gross = 0;
  for (const WallShape& wall : walls) {
    for (const Opening& opening : wall.openings) {
      net += opening.flow_rate;
      gross += std::abs(opening.flow_rate);
    }
  }
  require(std::abs(net) <= 1e-6 * gross, "walls",
          fmt::format("the openings have a net flux of {:g}. The fluid is incompressible, so their "
                      "flow rates must add up to 0; that of an outlet is negative",
                      net));
}

/// The openings' rates must add up to 0 at all times.
void check_variations(const FlowConfig& flow) {
  std::vector<double> times;
  for (const Variation& each : flow.variations) {
    each.signal.check();
    require(!each.wall || *each.wall < flow.walls.size(), "",
            "has a variation of a wall that it lacks");
    require(!each.flow || flow.walls.empty(), "", "has both walls and an imposed flow that varies");
    for (const double time : each.signal.times)
      times.insert(times.end(), {std::nextafter(time, -1), time});
    for (int k = 0; k < 7 && each.signal.amplitude != 0; ++k)
      times.push_back(each.signal.period * k / 7.1);
  }
  for (const double time : times) {
    double net = 0;
    double gross = 0;
    for (const Variation& each : flow.variations) {
      for (const Opening& opening : each.motion.openings)
        net += opening.flow_rate * each.signal.at(time);
    }
    for (const WallShape& wall : flow.walls) {
      for (const Opening& opening : wall.openings) gross += std::abs(opening.flow_rate);
    }
    require(std::abs(net) <= 1e-6 * gross, "walls",
            fmt::format(
                "at t = {:.6g} the openings have a net flux of {:g}. The fluid is incompressible, "
                "so their flow rates must add up to 0 at all times",
                time, net));
  }
}

void check_recycling(const Recycling& ends, const std::vector<WallShape>& walls) {
  require(ends.inlet != ends.outlet, "outlet", "must differ from the inlet");
  for (const auto& [key, place] : {std::pair("inlet", ends.inlet), {"outlet", ends.outlet}}) {
    require(!walls.empty() && signed_distance(walls[0].curve, place).value < 0, key,
            "is not inside the enclosing wall");
  }
}

}  // namespace

void check_viscosity(double viscosity) { require_positive("fluid.viscosity", viscosity); }

void check_material(const Material& material) {
  require_positive("perimeter", material.perimeter);
  require_between("reduced_area", material.reduced_area, least_reduced_area, most_reduced_area);
  require_positive("bending_rigidity", material.bending_rigidity);
  require_between("viscosity_contrast", material.viscosity_contrast, 0.1, 100);
  require_finite("excess_density", material.excess_density);
}

void check_points(Index points) {
  require_between("points", double(points), 12, 512);
  require(points % 2 == 0, "points", "must be even");
}

void check_opening(const Opening& opening, const Curve& wall) {
  require_finite("flow_rate", opening.flow_rate);
  const double width = magnitude(opening.to - opening.from);
  require(width >= 16 * perimeter(wall) / most_wall_points, "", "is too narrow for so long a wall");
  for (const auto& [key, end] : {std::pair("from", opening.from), {"to", opening.to}}) {
    const double distance = std::abs(signed_distance(wall, end).value);
    require(distance <= width / 4, key,
            fmt::format("is not on the wall, but {:.3g} from it", distance));
  }
}

void check_flow(const FlowConfig& flow) {
  require(bool(flow.flow), "", "is empty; for a fluid at rest, use quiescent_flow()");
  const FlowName name = name_of_flow(flow.flow).value_or(FlowName{});
  for (const auto& [key, value] : name.values)
    (key == "half_width" || key == "cell" ? require_positive : require_finite)(key, value);
  require(flow.walls.empty() || (name.type == "quiescent" && !flow.unsteady_flow), "",
          "has both walls and an imposed flow, which would pass through them. Let the walls move "
          "the fluid");
  require(flow.walls.size() <= most_walls, "walls",
          fmt::format("more than the limit of {}", most_walls));
  check_flux(flow.walls);
  check_variations(flow);
  require(!flow.recycle_all || (!flow.outlets.empty() && flow.device_type == "walls"), "recycle",
          "needs an inlet and an outlet among the openings of the first wall");
  if (flow.recycling) within("recycle", [&] { check_recycling(*flow.recycling, flow.walls); });
  if (flow.wall_points == 0) return;
  require_between("wall_points", double(flow.wall_points), 16, most_wall_points);
  require(flow.wall_points % 2 == 0, "wall_points", "must be even");
}

void check_settings(const RunSettings& settings, Index points) {
  constexpr double most_steps = 1e12;
  require_positive("time.end", settings.end);
  for (const auto& [key, interval] :
       {std::pair("time.step", settings.step), {"time.save_every", settings.save_every}}) {
    if (!interval) continue;
    require_positive(key, *interval);
    require(*interval * most_steps >= settings.end, key, "is too small for time.end");
  }
  require_between("time.order", settings.order.value_or(1), 1, 2);
  require_between("time.tolerance", settings.tolerance.value_or(most_tolerance), least_tolerance,
                  most_tolerance);
  require_between("numerics.tolerance", settings.gmres_tolerance, 1e-12, 1e-2);
  const Index coarse = interaction_points_for(settings, points);
  require_between("numerics.interaction_points", double(coarse), 12, double(points));
  require(coarse % 2 == 0, "numerics.interaction_points", "must be even");
  require_between("numerics.exact_every", double(settings.exact_every), 0, 1e9);
}

void check_memory(Scheme scheme, std::size_t vesicles, Index points) {
  // Bytes for each point. Runs of 32 to 512 points took 1,500 to 2,000 with the fast model, and 140
  // to 200 times the number of points where each vesicle has dense matrices.
  // With error control a block takes at least 16 bytes for each pair of points.
  const double of_matrices = scheme == Scheme::error_control ? 16
                             : scheme == Scheme::fast_split  ? 0
                                                             : 130;
  const double per_point = std::max(1200.0, of_matrices * double(points));
  const double needed = double(vesicles) * double(points) * per_point;
  const double limit = memory_limit();
  require(needed <= limit, "vesicles",
          fmt::format("{} vesicles of {} points need at least {} of memory, and the limit here is "
                      "{}. Use fewer vesicles or points",
                      vesicles, points, size_text(needed), size_text(limit)));
}

void check_run(const Problem& problem, const RunSettings& settings, Scheme scheme) {
  const Vesicles& vesicles = problem.vesicles;
  require(vesicles.shapes.size() == vesicles.materials.size(), "vesicles",
          "needs one material for each shape");
  const Index points = problem.shape_points();
  check_viscosity(problem.viscosity);
  within("vesicle", [&] { check_points(points); });
  check_settings(settings, points);
  check_memory(scheme, problem.particle_count(), points);
  within("flow", [&] { check_device(problem.flow); });
  const auto key_of = [](std::size_t i) { return fmt::format("vesicles[{}]", i); };
  for (std::size_t i = 0; i < vesicles.shapes.size(); ++i)
    within(key_of(i), [&] { check_vesicle(vesicles.shapes[i], vesicles.materials[i], points); });
  if (const auto fault =
          find_misplaced_vesicle(problem.rough_shapes(), problem.flow, problem.particles)) {
    const std::size_t count = vesicles.shapes.size();
    throw KeyError(fault->index < count ? key_of(fault->index)
                                        : problem.particles[fault->index - count].kind->group,
                   fault->cause);
  }
  check_additions(problem);
}

}  // namespace mlarm
