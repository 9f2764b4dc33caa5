#include "simulation/planned_model.hpp"

#include "model/model_choice.hpp"
#include "simulation/paper_limits.hpp"
#include "simulation/simulation.hpp"
#include "space/config/run_config.hpp"

namespace mlarm {
namespace {

void check_use(const space::RunConfig& config, const PlannedModel& plan) {
  if (!config.model) throw KeyError("solver", "uses no model, unless it is mlarm");
  if (plan.kind != "surface")
    throw KeyError("dimension", "is 3, which needs a model with 'labels: surface'");
  if (!can_be_refined(config.problem, config.settings)) {
    throw KeyError(
        "",
        "this run uses no model. Only one red cell or capsule in an unbounded fluid does, "
        "without weight, spontaneous curvature or a fixed degree");
  }
}

void check_use(const Problem& problem, const RunSettings& given, const PlannedModel& plan) {
  if (given.solver != Solver::mlarm) throw KeyError("solver", "uses no model, unless it is mlarm");
  const Scheme scheme = scheme_for(given, problem);
  if (scheme == Scheme::error_control && plan.kind != "block") {
    throw KeyError("", fmt::format("this run has error control, which uses no model of the kind "
                                   "'{}'. Make one with 'labels: block'",
                                   plan.kind));
  }
  Manifest manifest;
  manifest.reduced_area = (plan.most_reduced_area + plan.least_reduced_area) / 2;
  manifest.reduced_area_spread = (plan.most_reduced_area - plan.least_reduced_area) / 2;
  const auto is_covered = [&](const Material& each) { return manifest.covers(each.reduced_area); };
  if (std::ranges::none_of(problem.vesicles.materials, is_covered)) {
    throw KeyError("vesicles", fmt::format("none has a reduced_area that the new model knows, "
                                           "which is from {:g} to {:g}",
                                           plan.least_reduced_area, plan.most_reduced_area));
  }
  if (scheme != Scheme::paper_split) return;
  const RunSettings settings = settled_for(scheme, given, problem);
  checked_paper_step(settings, suspension_of(problem, settings), manifest);
}

}  // namespace

void check_planned_model(const Path& file, std::vector<std::string> overrides,
                         const PlannedModel& plan) {
  if (plan.kind != "paper" && plan.kind != "fast" && plan.kind != "block" && plan.kind != "surface")
    throw InputError("--check-model: the kind must be paper, fast, block or surface, not '{}'",
                     plan.kind);
  // The shipped model of that kind stands in, since the kind alone decides the scheme. It goes by
  // its path, as a new model would: the name `fast` is also the default, which asks for nothing.
  const std::string stand_in =
      plan.kind == "paper" ? plan.kind : (data_folder() / "models" / plan.kind).string();
  overrides.insert(overrides.begin(), fmt::format("model={:?}", stand_in));
  const Section root = Section::load(file, overrides);
  if (root.word("model") != stand_in)
    throw InputError("--set model: would take the place of the new model");
  if (space::has_three_dimensions(root)) {
    root.checked([&] { check_use(space::RunConfig(root), plan); });
  } else {
    const RunConfig config(root);
    root.checked([&] { check_use(config.problem(), config.settings(), plan); });
  }
  fmt::print("{} would use a new model of the kind '{}'\n", file.string(), plan.kind);
}

}  // namespace mlarm
