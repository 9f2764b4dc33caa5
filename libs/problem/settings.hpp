#pragma once

#include <cstdint>
#include <filesystem>

#include "problem/problem.hpp"

namespace mlarm {

/// `mlarm` uses the networks of a model. `split` is the same scheme with exact operators, and
/// `implicit` is the high-fidelity solver.
enum class Solver { mlarm, split, implicit };

/// How a problem is to be solved. Only `end` must be set. docs/configuration.md explains each
/// setting, under the key that is named beside it here.
struct RunSettings {
  double end = 0;                         ///< time.end
  std::optional<double> step = {};        ///< time.step; without it each step is chosen
  std::optional<double> save_every = {};  ///< time.save_every, the time between frames
  std::optional<int> order = {};          ///< time.order, 1 or 2

  Solver solver = Solver::mlarm;
  std::string model = "fast";             ///< a shipped model, or a folder
  std::filesystem::path model_base = {};  ///< a folder is sought here, then in the working one
  bool cuda = false;                      ///< --device cuda

  double gmres_tolerance = 1e-8;                 ///< numerics.tolerance
  std::optional<Index> interaction_points = {};  ///< numerics.interaction_points
  std::int64_t exact_every = 10;                 ///< numerics.exact_every

  std::optional<double> tolerance = {};  ///< time.tolerance; a `Run` fills in its default
  /// Whether error control keeps the points of the problem's shapes, as it does vesicle.points.
  bool keep_points = false;
};

/// Whether the settings give a tolerance, or else nothing that belongs to a scheme with fixed
/// steps. The paper's models have no error control, whatever is asked for.
inline bool asks_for_error_control(const RunSettings& settings) {
  const bool names_a_model = settings.solver == Solver::mlarm && settings.model != "fast";
  return settings.tolerance ||
         !(settings.step || settings.order || settings.solver == Solver::split || names_a_model);
}

/// The settings' own number of interaction points, or else the default for vesicles of `points`.
inline Index interaction_points_for(const RunSettings& settings, Index points) {
  return settings.interaction_points.value_or(std::min<Index>(points, 32));
}

/// The problem in the form that steppers work with. This chooses the points on the walls and
/// factorises their equations, which takes a moment.
Suspension suspension_of(const Problem& problem, const RunSettings& settings);

}  // namespace mlarm
