#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "state/history.hpp"
#include "stokes/domain.hpp"

namespace mlarm {

/// Totals since the start of a run.
struct Counters {
  std::int64_t steps = 0;        ///< each piece of a divided step counts
  std::int64_t retries = 0;      ///< steps that failed and were taken again in halves
  std::int64_t iterations = 0;   ///< of GMRES, or sweeps of a split stepper
  std::int64_t exact_steps = 0;  ///< steps of single vesicles with exact operators for networks
  std::int64_t contacts = 0;     ///< pairs of curves pushed apart, summed over the steps

  /// The share of exact steps among the steps of all vesicles.
  double exact_share(std::size_t vesicles) const {
    return steps == 0 || vesicles == 0 ? 0
                                       : double(exact_steps) / (double(steps) * double(vesicles));
  }
};

/// All that a stepper needs to go on, and so all that a checkpoint holds. Lists run over the
/// vesicles, and then over any other particles. Those that a stepper does not use, or does not have
/// yet, are empty.
struct State {
  std::vector<Curve> shapes;
  std::vector<ScalarField> tension;
  std::vector<WallLoad> wall_loads;

  std::vector<VectorField> background;  ///< the flow from all but the vesicle itself, last step
  std::vector<VectorField> background_rate;  ///< its derivative in time along the material points
  std::vector<VectorField> velocity;         ///< of the membrane, last step
  std::vector<VectorField> velocity_rate;
  std::vector<Curve> flagged;  ///< the shapes whose last step was an exact step
  double last_step = 0;        ///< its duration
  Counters counters;
  double time = 0;
  /// Only with error control. Each shape then has its own number of points, and the lists from
  /// `background` to `flagged` are empty.
  History history = {};
  Throughput throughput = {};  ///< only in a periodic domain, or with a given pressure drop
  Eigen::ArrayXcd tracers = {};
  // The second run that watches how errors grow. At most one of the two is not empty.
  History rough_history = {};
  History fine_history = {};
  std::shared_ptr<const State> origin = nullptr;  ///< the start, from which a fine one begins
};

}  // namespace mlarm
