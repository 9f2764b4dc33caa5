#pragma once

// Internal: this header may change in any release.

#include "space/domains/domain.hpp"
#include "space/stokes/ewald_grid.hpp"

namespace mlarm::space {

/// The widest spacing of a channel's wall that resolves the flow of these surfaces.
double wall_spacing_for(const Domain& channel, const std::vector<Series>& shapes, double error);

/// The answer of a channel's wall to a flow, without a pressure drop.
///
/// The channel lies in a box that repeats along all axes, so that one Ewald sum serves. Point
/// forces a little behind the wall stop the flow at points on it. They are smooth in the fluid
/// however close a particle comes. Their equations fall apart by the waves along x, and by the two
/// mirror symmetries of the cross-section, and are inverted once.
class ChannelWall {
 public:
  /// The points are about `spacing` apart. The `error` is that of the flow between them.
  ChannelWall(const Domain& channel, double spacing, double error);

  static double memory_for(const Domain& channel, double spacing, double error);

  /// For the sum of its forces, which cancel the more the deeper they lie.
  double grid_error() const { return grid_error_; }

  const Lattice& lattice() const { return lattice_; }
  const Points& points() const { return points_; }
  const Points& sources() const { return sources_; }

  struct Answer {
    Points forces;
    double stream = 0;  ///< a uniform velocity along x, which is a part of it
  };
  /// To a flow at the `points`, whose own forces add up to `thrust` along x.
  Answer answer(const Points& flow, double thrust) const;

 private:
  struct Section;

  void invert(const Section& section, double error);
  Points forces_for(const Points& flow) const;

  Index rings_ = 0;  ///< of points, each in a plane that is normal to x
  double grid_error_;
  Lattice lattice_;
  Points points_, sources_;                ///< [ring][quadrant][point]
  std::vector<Eigen::MatrixXd> inverses_;  ///< [wave][symmetry]
  Points against_stream_;                  ///< the forces that stop a stream of 1
};

}  // namespace mlarm::space
