#include "config/config_text.hpp"

#include <yaml-cpp/yaml.h>

#include <algorithm>

#include "problem/particle_kinds.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

bool is_same(const Eigen::ArrayXcd& a, const Eigen::ArrayXcd& b) {
  return a.size() == b.size() && (a == b).all();
}

bool is_same_opening(const Opening& a, const Opening& b) {
  return a.from == b.from && a.to == b.to && a.flow_rate == b.flow_rate;
}

bool is_same_wall(const WallShape& a, const WallShape& b) {
  const auto surface = [](const WallShape& wall) {
    return wall.surface_flow ? flow_at(wall.surface_flow, wall.curve) : VectorField();
  };
  return is_same(a.curve, b.curve) && a.angular_velocity == b.angular_velocity &&
         a.velocity == b.velocity && a.sliding_speed == b.sliding_speed &&
         std::ranges::equal(a.openings, b.openings, is_same_opening) &&
         is_same(surface(a), surface(b));
}

bool is_same_flow(const FlowConfig& a, const FlowConfig& read) {
  const Recycling ends = a.recycling.value_or(Recycling{});
  const Recycling read_ends = read.recycling.value_or(Recycling{});
  const auto is_same_variation = [](const Variation& x, const Variation& y) {
    return x.signal == y.signal;
  };
  return a.periodic == read.periodic && a.recycle_all == read.recycle_all &&
         a.pressure_drop == read.pressure_drop &&
         std::ranges::equal(a.variations, read.variations, is_same_variation) &&
         name_of_flow(a.flow) == name_of_flow(read.flow) && !a.unsteady_flow &&
         a.wall_points == read.wall_points && ends.inlet == read_ends.inlet &&
         ends.outlet == read_ends.outlet && std::ranges::equal(a.walls, read.walls, is_same_wall);
}

/// A value that is there already keeps its spelling.
void set_number(YAML::Node section, const std::string& key, std::optional<double> value) {
  const YAML::Node old = std::as_const(section)[key];
  if (!value) {
    section.remove(key);
  } else if (!old || parse_number(old.Scalar()) != value) {
    section[key] = fmt::format("{}", *value);
  }
}

YAML::Node point_node(Complex point) {
  return YAML::Load(fmt::format("[{}, {}]", point.real(), point.imag()));
}

/// What `analyze` needs to know of a device, beside the walls in the run file.
YAML::Node device_node(const FlowConfig& flow) {
  YAML::Node node;
  const bool is_channel =
      flow.device_type == "channel" && flow.section && flow.walls[0].surface_flow;
  node["type"] = is_channel                                       ? "channel"
                 : flow.device_type == "couette" || flow.periodic ? flow.device_type
                                                                  : "walls";
  node[from_program] = true;
  if (is_channel) {
    const Complex size = flow.section->second - flow.section->first;
    const double peak_speed = flow.walls[0].surface_flow(size.real()).real();
    set_number(node, "length", size.real());
    set_number(node, "width", size.imag());
    set_number(node, flow.pressure_drop ? "pressure_drop" : "flow_rate",
               flow.pressure_drop.value_or(peak_speed * size.imag() / 1.5));
  }
  if (flow.wall_points > 0) node["wall_points"] = flow.wall_points;
  if (flow.recycle_all) node["recycle"] = true;
  if (flow.recycling) {
    node["recycle"]["inlet"] = point_node(flow.recycling->inlet);
    node["recycle"]["outlet"] = point_node(flow.recycling->outlet);
  }
  return node;
}

YAML::Node flow_node(const FlowConfig& flow) {
  FlowName name = name_of_flow(flow.flow).value_or(FlowName{custom_flow});
  const bool has_function = std::ranges::any_of(
      flow.variations, [](const Variation& each) { return each.flow && each.shear_rate == 0; });
  if (flow.unsteady_flow || has_function || (!flow.walls.empty() && name.type != "quiescent"))
    name = {custom_flow};
  if ((!flow.walls.empty() || flow.periodic) && name.type != custom_flow) return device_node(flow);
  YAML::Node node;
  node["type"] = name.type;
  for (const auto& [key, value] : name.values) set_number(node, key, value);
  return node;
}

YAML::Node program_entry(std::size_t count) {
  return YAML::Load(fmt::format("[{{{}: true, count: {}}}]", from_program, count));
}

/// Those of the other particles, the tracers and the forces that differ from what was read.
void set_additions(const Problem& problem, const Problem& before, YAML::Node& root) {
  const auto is_same_particle = [](const Particle& a, const Particle& b) {
    return a.kind == b.kind && a.material == b.material && a.values == b.values &&
           is_same(a.shape, b.shape);
  };
  if (!std::ranges::equal(problem.particles, before.particles, is_same_particle)) {
    for (const ParticleKind* kind : particle_kinds()) {
      const auto count = std::ranges::count(problem.particles, kind, &Particle::kind);
      root.remove(kind->group);
      if (count > 0) root[kind->group] = program_entry(count);
    }
  }
  if (!is_same(problem.tracers, before.tracers))
    root["tracers"] = program_entry(problem.tracers.size());
  if (problem.gravity != before.gravity) root["gravity"] = point_node(problem.gravity);
  if (problem.roughness != before.roughness)
    root["roughness"] = fmt::format("{}", problem.roughness);
  if (problem.adhesion == before.adhesion) return;
  root.remove("adhesion");
  if (const auto& adhesion = problem.adhesion)
    root["adhesion"] =
        YAML::Load(fmt::format("{{strength: {}, range: {}, walls: {}}}", adhesion->strength,
                               adhesion->range, adhesion->walls));
}

}  // namespace

std::string config_text(const Problem& problem, const RunSettings& settings,
                        const RunConfig* read) {
  YAML::Node root =
      YAML::Load(read != nullptr ? read->source.text() : "fluid: {}\ntime: {}\nnumerics: {}");
  const Vesicles& vesicles = problem.vesicles;
  const Index points = problem.shape_points();
  root["solver"] = settings.solver == Solver::mlarm   ? "mlarm"
                   : settings.solver == Solver::split ? "split"
                                                      : "implicit";
  root["model"] = settings.model;
  set_number(root["fluid"], "viscosity", problem.viscosity);
  set_number(root["time"], "end", settings.end);
  set_number(root["time"], "step", settings.step);
  set_number(root["time"], "order", settings.order);
  set_number(root["time"], "tolerance", settings.tolerance);
  set_number(root["time"], "save_every", settings.save_every);
  set_number(root["numerics"], "tolerance", settings.gmres_tolerance);
  set_number(root["numerics"], "interaction_points", interaction_points_for(settings, points));
  set_number(root["numerics"], "exact_every", settings.exact_every);
  const Problem* before = read != nullptr ? &read->problem_as_read() : nullptr;
  if (before == nullptr || !is_same_flow(problem.flow, before->flow))
    root["flow"] = flow_node(problem.flow);
  if (before == nullptr || vesicles.materials != before->vesicles.materials ||
      !std::ranges::equal(vesicles.shapes, before->vesicles.shapes, is_same)) {
    root["vesicle"] = YAML::Load("{}");
    root["vesicles"] = program_entry(vesicles.shapes.size());
  }
  const Problem nothing;
  set_additions(problem, before != nullptr ? *before : nothing, root);
  const bool chosen = settings.tolerance && !settings.keep_points;
  set_number(root["vesicle"], "points", chosen ? std::nullopt : std::optional<double>(points));
  return YAML::Dump(root) + "\n";
}

}  // namespace mlarm
