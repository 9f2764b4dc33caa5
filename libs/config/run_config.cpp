#include "config/run_config.hpp"

#include "config/inputs.hpp"
#include "config/particle_entries.hpp"
#include "model/model_choice.hpp"
#include "problem/checks.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

void read_solver(const Section& root, RunConfig& config) {
  const std::string name = root.choice("solver", {"mlarm", "split", "implicit"}, "mlarm");
  config.solver = name == "mlarm"   ? Solver::mlarm
                  : name == "split" ? Solver::split
                                    : Solver::implicit;
  config.model = root.word("model", "fast");
  const std::string word = lower_case(config.model);
  if (word == "fast" || word == "paper" ||
      ((word == "paper16" || word == "block") && !std::filesystem::exists(root.path("model")))) {
    config.model = root.choice("model", {word});
  }
}

void read_time(const Section& time, RunConfig& config) {
  time.allow({"end", "step", "save_every", "order", "tolerance"});
  config.end = time.number("end");
  if (time.has("step")) config.step = time.number("step");
  if (time.has("save_every")) config.save_every = time.number("save_every");
  if (time.has("order")) config.given_order = int(time.integer("order", 1, 2));
  if (time.has("tolerance")) config.time_tolerance = time.number("tolerance");
}

void read_numerics(const Section& numerics, Index points, RunConfig& config) {
  const RunSettings usual;
  numerics.allow({"tolerance", "interaction_points", "exact_every"});
  config.tolerance = numerics.number("tolerance", usual.gmres_tolerance);
  config.interaction_points =
      numerics.whole_number("interaction_points", interaction_points_for(usual, points));
  config.exact_every = numerics.whole_number("exact_every", usual.exact_every);
}

}  // namespace

RunConfig::RunConfig(Section root) : RunConfig(std::move(root), {}) {}

RunConfig::RunConfig(Section root, const std::vector<Curve>& walls) : source(std::move(root)) {
  std::vector<std::string> keys = content_keys();
  const bool has_content =
      std::ranges::any_of(keys, [&](const std::string& key) { return source.has(key); });
  keys.insert(keys.end(), {"solver", "model", "fluid", "vesicle", "flow", "time", "numerics",
                           "roughness", "dimension"});
  if (source.has("dimension") && source.integer("dimension", 2, 3) == 3)
    source.refuse("dimension", "must be 2 here");
  for (const char* key : {"red_cells", "capsules"}) {
    if (source.has(key)) source.refuse(key, "needs 'dimension: 3' at the top of the config");
  }
  source.allow(keys);
  if (!has_content) source.refuse("vesicles", "is required but missing");
  for (const char* key : {"flow", "time"}) {
    if (!source.has(key)) source.refuse(key, "is required but missing");
  }
  read_solver(source, *this);
  const Section fluid = source.section("fluid");
  fluid.allow({"viscosity"});
  viscosity = fluid.number("viscosity", 1);
  read_time(source.section("time"), *this);
  reseeded_fills = choose_seeds(source);
  const Scheme scheme = scheme_asked_for(settings());
  const VesicleEntries entries(source, scheme == Scheme::error_control || time_tolerance);
  keep_points = entries.has_points();
  read_numerics(source.section("numerics"), entries.points(), *this);
  const ParticleEntries others(source);
  take_over_row_offset(source);
  flow = read_flow(source.section("flow"), [&] {
    return std::max(entries.largest_perimeter(), others.largest_perimeter());
  });
  for (std::size_t k = 0; k < walls.size(); ++k) flow.walls.at(k).curve = walls[k];
  source.checked([&] {
    check_viscosity(viscosity);
    check_settings(settings(), entries.points());
    check_memory(scheme, entries.count(flow), entries.points());
  });
  Problem read{.viscosity = viscosity, .flow = flow, .points = entries.points()};
  read.roughness = read_roughness(source);
  others.place(entries, read);
  read_additions(source, read);
  source.checked([&] { check_additions(read); });
  vesicles = std::move(read.vesicles);
  particles = std::move(read.particles);
  tracers = std::move(read.tracers);
  gravity = read.gravity;
  adhesion = read.adhesion;
  roughness = read.roughness;
  as_read_ = std::make_shared<const Problem>(problem());
}

Problem RunConfig::problem() const {
  return {viscosity, flow, vesicles, points(), particles, tracers, gravity, adhesion, roughness};
}

RunSettings RunConfig::settings() const {
  return {.end = end,
          .step = step,
          .save_every = save_every,
          .order = given_order,
          .solver = solver,
          .model = model,
          .model_base = source.file().parent_path(),
          .gmres_tolerance = tolerance,
          .interaction_points = interaction_points,
          .exact_every = exact_every,
          .tolerance = time_tolerance,
          .keep_points = keep_points};
}

int RunConfig::order(int otherwise) const { return given_order.value_or(otherwise); }

Suspension RunConfig::suspension() const { return suspension_of(problem(), settings()); }

State RunConfig::start() const { return starting_state(vesicles, flow.walls.size()); }

}  // namespace mlarm
