#pragma once

#include <memory>
#include <optional>
#include <string>

#include "config/vesicle_config.hpp"
#include "problem/settings.hpp"

namespace mlarm {

/// A problem and its settings, read from a YAML config and checked. docs/configuration.md describes
/// the keys. A program may change the fields, and a run then uses and stores the new values. Copies
/// are independent of each other.
struct RunConfig {
  /// Throws InputError with the file, the line and the key.
  explicit RunConfig(Section root);
  /// With these curves for its walls, in place of those that it describes.
  RunConfig(Section root, const std::vector<Curve>& walls);

  /// The fields as plain values.
  Problem problem() const;
  RunSettings settings() const;

  /// The problem as it was read, whatever has been changed since.
  const Problem& problem_as_read() const { return *as_read_; }

  /// The problem in the form that steppers work with; see `suspension_of`.
  Suspension suspension() const;

  /// The starting state, with zero tension.
  State start() const;

  Index points() const {
    return vesicles.shapes.empty() ? Problem().points : vesicles.shapes[0].size();
  }

  /// `time.order`, or `otherwise` if the config has none.
  int order(int otherwise) const;

  Section source;  ///< the text with its defaults filled in; only messages and the run file use it
  Solver solver = Solver::mlarm;
  std::string model;
  double viscosity = 1;
  FlowConfig flow;
  Vesicles vesicles;

  double end = 0;
  std::optional<double> step;
  std::optional<double> save_every;

  double tolerance = 0;          ///< of GMRES
  Index interaction_points = 0;  ///< the paper's N_LR
  std::int64_t exact_every = 0;  ///< a lone vesicle's exact step in the paper's scheme; 0 for never
  std::optional<int> given_order;
  std::optional<double> time_tolerance;  ///< `time.tolerance`
  bool keep_points = false;              ///< whether `vesicle.points` is given
  std::vector<Particle> particles;       ///< these five are as in `Problem`
  Eigen::ArrayXcd tracers;
  Complex gravity;
  std::optional<Adhesion> adhesion;
  double roughness = 0;
  std::vector<std::string> reseeded_fills;  ///< those without a seed that did not get 1

 private:
  std::shared_ptr<const Problem> as_read_;
};

}  // namespace mlarm
