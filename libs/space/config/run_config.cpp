#include "space/config/run_config.hpp"

#include <Eigen/Eigenvalues>

#include "space/config/flow_config.hpp"
#include "space/config/particle_config.hpp"
#include "space/config/placement_config.hpp"
#include "space/stokes/pair_sums.hpp"
#include "storage/resources.hpp"

namespace mlarm::space {
namespace {

/// With `strain`, runs at different rates all go equally far.
double read_end(const Section& time, const Flow& flow) {
  if (!time.has("strain")) return time.between("end", 1e-100, 1e100);
  if (time.has("end")) time.refuse("strain", "cannot be given beside end");
  const double end = time.positive("strain") / flow.gradient_at(0).operatorNorm();
  if (flow.rate.amplitude != 0 || !flow.rate.times.empty() || !(end > 1e-100 && end < 1e100))
    time.refuse(
        "strain",
        "needs a flow at a steady rate that is not 0, and no tube or duct; give end instead");
  return end;
}

Settings read_settings(const Section& root, const Flow& flow) {
  Settings settings;
  const Section time = root.section("time");
  allow_keys(time, {"end", "strain", "tolerance", "save_every", "step"});
  settings.end = read_end(time, flow);
  settings.tolerance = time.between("tolerance", 1e-8, 1e-2, settings.tolerance);
  if (time.has("save_every")) settings.save_every = time.positive("save_every");
  if (time.has("step")) settings.longest_step = time.between("step", 1e-8 * settings.end, 1e100);
  const Section numerics = root.section("numerics");
  allow_keys(numerics, {"degree", "highest_degree"});
  settings.highest_degree = numerics.integer("highest_degree", Settings::least_degree,
                                             Settings::most_degree, settings.highest_degree);
  if (numerics.has("degree"))
    settings.fixed_degree =
        numerics.integer("degree", Settings::least_degree, Settings::most_degree);
  return settings;
}

std::optional<Path> read_model(const Section& root) {
  if (root.has("solver") && root.choice("solver", {"mlarm", "implicit"}) == "implicit") return {};
  if (!root.has("model")) return data_folder() / "models/surface";
  const std::string name = root.word("model");
  for (const Path& folder : {root.path("model"), Path(name)}) {
    if (std::filesystem::is_directory(folder)) return folder;
  }
  if (name == "surface") return data_folder() / "models/surface";
  root.refuse(
      "model",
      fmt::format("'{}' is neither the shipped model of three dimensions (surface) nor a folder",
                  name));
}

}  // namespace

bool has_three_dimensions(const Section& root) {
  return root.has("dimension") && root.integer("dimension", 2, 3) == 3;
}

Problem read_surroundings(const Section& root) {
  const Section fluid = root.section("fluid");
  fluid.allow({"viscosity"});
  const bool has_red_cells = root.has("red_cells") && !root.is_empty_list("red_cells");
  Problem problem{fluid.positive("viscosity", has_red_cells ? plasma_viscosity : 1)};
  read_flow(root.section("flow"), problem);
  problem.gravity = read_vector(root, "gravity", Vector::Zero());
  return problem;
}

RunConfig::RunConfig(const Section& root, bool cuda, const std::optional<Path>& resumed) {
  std::vector<std::string> keys{"dimension", "fluid",    "flow",   "gravity",
                                "time",      "numerics", "solver", "model"};
  for (const Kind kind : all_kinds) keys.emplace_back(group_of(kind));
  allow_keys(root, keys);
  for (const char* key : {"flow", "time"}) {
    if (!root.has(key)) root.refuse(key, "is required but missing");
  }
  model = read_model(root);
  take_over_box_offset(root);
  problem = read_surroundings(root);
  settings = read_settings(root, problem.flow);
  if (cuda && problem.domain.is_periodic())
    throw InputError("--device: in three dimensions, a periodic domain uses only the CPU");
  if (cuda) gpu_launcher();
  settings.cuda = cuda;
  add_particles(root, settings, resumed, problem);
  text = root.text();
}

}  // namespace mlarm::space
