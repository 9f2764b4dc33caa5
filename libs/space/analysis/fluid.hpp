#pragma once

// Internal: this header may change in any release.

#include "space/analysis/saved_run.hpp"

namespace mlarm::space {

/// The fluid at one frame. The surfaces' velocities fix it, outside and inside, so it is found as
/// the single layers that give those velocities. That needs none of the membranes' stiff forces,
/// which an interpolated shape would not give well.
class Fluid {
 public:
  /// The `error` is relative to the velocities on the surfaces.
  Fluid(const SavedRun& run, std::size_t frame, double error);

  /// In a rigid body it is the body's own.
  Points velocity_at(const Points& points) const;

  /// For each point: the velocity, the pressure and the vorticity. They are NaN in a rigid body and
  /// behind a wall. The pressure lacks the hydrostatic part of the fluid where the point lies. It
  /// is 0 far away, but in a periodic domain has any constant.
  Fields at(const Points& points) const;

 private:
  void solve_layers(const std::vector<Series>& velocities, double error);
  std::vector<const Layer*> layers() const;
  Fields imposed_at(const Points& points) const;
  Fields of_plane_wall(const Points& points) const;
  Fields of_layers(const Points& points) const;
  double offset_within(std::size_t host) const;

  const Problem& problem_;
  std::vector<Snapshot> snapshots_;
  Tensor gradient_;
  Vector stream_;
  double poiseuille_ = 0;  ///< the factor of that flow
  Surroundings surroundings_;
  std::vector<ScaledSurface> surfaces_;
  std::vector<Layer> layers_;
};

}  // namespace mlarm::space
