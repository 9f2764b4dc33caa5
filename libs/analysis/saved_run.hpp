#pragma once

#include "config/flow_config.hpp"
#include "runfile/run_file.hpp"

namespace mlarm {

/// The direction across the flow.
enum class Across { usual, x, y, radius };

/// The frames to measure, and how.
struct Selection {
  double from = -std::numeric_limits<double>::infinity();
  double to = std::numeric_limits<double>::infinity();
  Across across = Across::usual;  ///< the radius in Couette and vortex flow, and otherwise y
  Index bins = 50;
  bool means = false;  ///< a table against time gives its means and their standard errors instead
  const ParticleKind* kind = nullptr;  ///< whose distribution is measured; by default the vesicles'
  std::int64_t population = 0;         ///< the only vesicles to measure, or 0 for all
};

/// A run file, with the problem that it solved.
class SavedRun : public RunReader {
 public:
  explicit SavedRun(const Path& path);

  /// Solves for the walls, which takes a moment.
  Suspension suspension() const;

  /// Of the imposed flow.
  Complex pressure_gradient_at(double time) const;
  Complex pressure_gradient() const;  ///< at time 0

  /// The shapes of all particles in a frame. A vesicle has just the points that it had in the run.
  std::vector<Curve> own_shapes(std::size_t frame) const;

  /// In a periodic domain, at that frame; otherwise empty.
  Lattice lattice(std::size_t frame) const;

  /// A frame's vesicles, or its particles of another kind, moved into the cell of a periodic
  /// domain.
  std::vector<Curve> shapes_in_cell(std::size_t frame, const ParticleKind* kind = nullptr) const;

  /// The indices of the selection's particles, among those of their kind. There must be one.
  std::vector<std::size_t> members(const Selection& selection) const;

  /// The walls with their advances. Older files lack their velocities.
  std::vector<Wall> walls() const;

  /// Polygons whose signed areas add up to the fluid, within one period or a channel's length.
  std::vector<Polygon> fluid_outlines() const;

  /// The frames whose time is in the selection; there must be one.
  std::vector<std::size_t> frames(const Selection& selection) const;

  /// Never `usual`.
  Across across(const Selection& selection) const;

  /// Half of a channel's `length`; infinite in any other flow.
  double half_length() const;

  const Section flow;  ///< of the stored config
  const std::string flow_type;
  const double viscosity;
  UnsteadyFlow program_flow;  ///< a program may give back the function that was its run's flow

 private:
  /// Without its forces.
  Suspension walled() const;

  Suspension driven_;  ///< with the periodicity and the drives alone
};

/// The coordinate of a point across the flow.
double coordinate_of(Complex point, Across across);

}  // namespace mlarm
