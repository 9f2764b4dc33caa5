#pragma once

#include <optional>
#include <string>

#include "io/vesicle_config.hpp"
#include "vesicle/suspension.hpp"

namespace mlarm {

enum class Solver { mlarm, split, implicit };

/// The configuration of `simulate`, checked. docs/configuration.md describes the keys.
struct RunConfig {
  explicit RunConfig(Section root);

  /// The walls are solved for here, which takes a moment.
  Suspension suspension() const;

  /// The starting state, with zero tension.
  State start() const;

  Index points() const { return vesicles.shapes[0].size(); }

  /// `time.order`, which defaults to the order that the model was made for.
  int order(int otherwise) const;

  Section source;  ///< for messages about a key, and for the resolved text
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
};

}  // namespace mlarm
