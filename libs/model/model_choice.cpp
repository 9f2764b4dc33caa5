#include "model/model_choice.hpp"

#include "problem/accuracy.hpp"
#include "problem/checks.hpp"
#include "storage/resources.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

/// Empty for a solver that uses no model.
std::string model_kind(const RunSettings& settings) {
  return settings.solver == Solver::mlarm ? find_model(settings).manifest().kind : "";
}

/// A `block` model serves only error control, and a `paper` model only its own scheme.
Scheme scheme_with(const std::string& kind, const RunSettings& settings, bool control_is_asked) {
  if (kind == "paper") return Scheme::paper_split;
  if (kind == "block" || control_is_asked) return Scheme::error_control;
  return settings.solver == Solver::mlarm   ? Scheme::fast_split
         : settings.solver == Solver::split ? Scheme::exact_split
                                            : Scheme::implicit;
}

}  // namespace

ModelFolder find_model(const RunSettings& settings) {
  const std::string& name = settings.model;
  if (name == "fast" || name == "paper") return ModelFolder(data_folder() / "models" / name);
  for (const Path& folder : {settings.model_base / name, Path(name)}) {
    if (std::filesystem::is_directory(folder)) return ModelFolder(folder);
  }
  if (name == "paper16" || name == "block") return ModelFolder(data_folder() / "models" / name);
  throw KeyError(
      "model",
      fmt::format("'{}' is neither a shipped model (fast, block, paper, paper16) nor a folder",
                  name));
}

Scheme scheme_asked_for(const RunSettings& settings) {
  std::string kind = "fast";
  try {
    if (settings.model != "fast") kind = model_kind(settings);
  } catch (const InputError&) {  // the run will say what is wrong with it
  }
  return scheme_with(kind, settings, asks_for_error_control(settings));
}

Scheme scheme_for(const RunSettings& settings, const Problem& problem, bool controlled_by_default) {
  const std::string kind = model_kind(settings);
  if (kind == "surface")
    throw KeyError("model", fmt::format("'{}' is for three dimensions", settings.model));
  const bool is_asked =
      controlled_by_default ? asks_for_error_control(settings) : settings.tolerance.has_value();
  const Scheme asked = scheme_with(kind, settings, is_asked);
  const std::optional<std::string> obstacle = needs_error_control(problem);
  if (!obstacle) return asked;
  const bool is_paper = asked == Scheme::paper_split;
  if (problem.particle_count() + problem.tracers.size() > 0 &&
      (is_paper || asked == Scheme::exact_split)) {
    throw KeyError(is_paper ? "model" : "solver",
                   fmt::format("'{}' cannot serve {}. Leave it out, so that error control runs",
                               is_paper ? settings.model : "split", *obstacle));
  }
  return Scheme::error_control;
}

RunSettings settled_for(Scheme scheme, RunSettings settings, const Problem& problem) {
  if (scheme != Scheme::error_control) {
    settings.tolerance.reset();
  } else if (!settings.tolerance) {
    settings.tolerance = default_tolerance(problem.particle_count());
  }
  return settings;
}

}  // namespace mlarm
