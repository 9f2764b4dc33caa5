#pragma once

#include <cstdint>
#include <vector>

#include "geometry/contact.hpp"
#include "problem/flows.hpp"
#include "problem/history.hpp"
#include "stokes/walls.hpp"
#include "vesicle/material.hpp"

namespace mlarm {

/// A problem in the form that steppers work with: all that stays the same from step to step.
struct Suspension {
  double viscosity = 1;
  Flow flow = quiescent_flow();
  std::vector<Material> materials;
  Walls walls;
  std::vector<Barrier> barriers;    ///< the walls again, for contact
  UnsteadyFlow unsteady_flow = {};  ///< added to `flow`, if there is one

  /// The whole imposed flow at this time.
  VectorField imposed_flow(double time, const Eigen::ArrayXcd& points) const;

  /// Like `imposed_flow`, but on each of `shapes`, and in the memory that `result` already has.
  void imposed_flow_into(double time, const std::vector<Curve>& shapes,
                         std::vector<VectorField>& result) const;

  /// Sets `walls` and `barriers`, and factorises the walls' equations. The enclosing one is first.
  void set_walls(std::vector<Wall> list, double tolerance = Walls::full_tolerance);

  /// The distance between the points of the smallest vesicle, if it has `points` of them.
  double finest_spacing(Index points) const;

  /// The least `Material::relaxation_time` of any vesicle.
  double shortest_relaxation_time() const;

  bool has_contrast() const;
};

/// Totals since the start of a run.
struct Counters {
  std::int64_t steps = 0;        ///< each piece of a divided step counts
  std::int64_t retries = 0;      ///< steps that failed and were taken again in halves
  std::int64_t iterations = 0;   ///< of GMRES, or sweeps of a split stepper
  std::int64_t exact_steps = 0;  ///< steps of single vesicles with exact operators for networks
  std::int64_t contacts = 0;     ///< pairs of curves pushed apart, summed over the steps

  /// The share of exact steps among the steps of all vesicles.
  double exact_share(std::size_t vesicles) const {
    return steps == 0 ? 0 : double(exact_steps) / (double(steps) * double(vesicles));
  }
};

/// All that a stepper needs to go on, and so all that a checkpoint holds. Lists run over the
/// vesicles; those that a stepper does not use, or does not have yet, are empty.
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
};

/// Gap below which contact handling acts, in point spacings. The pressure in a thinner film varies
/// over less than a spacing, so the discrete forces can no longer keep the membranes apart.
inline constexpr double unresolved_gap = 0.25;

/// Ends a step: gives each shape its area, perimeter and even spacing back, and pushes apart those
/// closer than `contact_gap`. Throws StepFailure unless all are then finite and free of crossings.
void settle(const Suspension& suspension, double contact_gap, State& state);

/// Whether a step may end with `shape`, before corrections: it is finite, does not cross itself,
/// and its area and perimeter are within `most_drift` of the material's.
bool is_plausible(const Curve& shape, const Material& material, double most_drift);

}  // namespace mlarm
