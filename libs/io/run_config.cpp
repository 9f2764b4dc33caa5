#include "io/run_config.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text.hpp"

namespace mlarm {
namespace {

void read_time(const Section& time, RunConfig& config) {
  constexpr double most_steps = 1e12;
  time.allow({"end", "step", "save_every", "order"});
  config.end = time.positive("end");
  const auto interval = [&](const std::string& key) -> std::optional<double> {
    if (!time.has(key)) return {};
    if (time.positive(key) * most_steps < config.end) time.refuse(key, "is too small for time.end");
    return time.positive(key);
  };
  config.step = interval("step");
  config.save_every = interval("save_every");
  if (time.has("order")) time.integer("order", 1, 2);
}

void read_numerics(const Section& numerics, RunConfig& config) {
  numerics.allow({"tolerance", "interaction_points", "exact_every"});
  config.tolerance = numerics.between("tolerance", 1e-12, 1e-2, 1e-8);
  config.interaction_points = numerics.integer("interaction_points", 12, config.points(),
                                               std::min<Index>(config.points(), 32));
  if (config.interaction_points % 2 != 0) numerics.refuse("interaction_points", "must be even");
  config.exact_every = numerics.integer("exact_every", 0, 1'000'000'000, 10);
}

}  // namespace

RunConfig::RunConfig(Section root) : source(std::move(root)) {
  source.allow({"solver", "model", "fluid", "vesicle", "vesicles", "flow", "time", "numerics"});
  for (const char* key : {"vesicles", "flow", "time"}) {
    if (!source.has(key)) source.refuse(key, "is required but missing");
  }
  const std::string name = source.choice("solver", {"mlarm", "split", "implicit"}, "mlarm");
  solver = name == "mlarm" ? Solver::mlarm : name == "split" ? Solver::split : Solver::implicit;
  model = source.word("model", "fast");
  if (lower_case(model) == "fast" || lower_case(model) == "paper")
    model = source.choice("model", {"fast", "paper"});
  if (lower_case(model) == "paper16" && !std::filesystem::exists(source.path("model")))
    model = source.choice("model", {"paper16"});
  const Section fluid = source.section("fluid");
  fluid.allow({"viscosity"});
  viscosity = fluid.positive("viscosity", 1);
  read_time(source.section("time"), *this);
  flow = read_flow(source.section("flow"), [&] { return largest_perimeter(source); });
  vesicles = read_vesicles(source, flow);
  read_numerics(source.section("numerics"), *this);
}

int RunConfig::order(int otherwise) const {
  return int(source.section("time").integer("order", 1, 2, otherwise));
}

Suspension RunConfig::suspension() const {
  Suspension result;
  result.viscosity = viscosity;
  result.flow = flow.flow;
  result.materials = vesicles.materials;
  // A thousand times below the error of the sums, since long walls magnify it.
  const double sum_tolerance = solver == Solver::implicit ? std::min(tolerance, 1e-6) : 1e-4;
  result.set_walls(discretised_walls(flow, result.finest_spacing(points())),
                   std::max(1e-3 * sum_tolerance, Walls::full_tolerance));
  return result;
}

State RunConfig::start() const {
  State state;
  state.shapes = vesicles.shapes;
  state.tension.assign(state.shapes.size(), ScalarField::Zero(points()));
  state.wall_loads.resize(flow.walls.size());
  return state;
}

}  // namespace mlarm
