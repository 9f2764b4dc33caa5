#pragma once

// Internal: this header may change in any release.

#include "stokes/interaction_sum.hpp"
#include "stokes/pole_correction.hpp"
#include "stokes/walls.hpp"

namespace mlarm {

/// The flow on each membrane that the other membranes and the walls induce, for one geometry.
/// Unlike `Coupling`, it lets every membrane have its own number of points.
class MixedCoupling {
 public:
  /// Plans for a geometry, in the memory that it has. Sums are corrected within `zone` spacings of
  /// a curve. `walls` must live for as long as this plan is used.
  void plan(const std::vector<Curve>& membranes, const Walls& walls, double zone);

  /// Where each membrane's points begin among those of all, and then their total.
  const std::vector<Index>& starts() const { return starts_; }

  /// The velocity on all membranes, end to end, and the loads on the walls. If `whole` is false the
  /// walls are taken to be at rest, so that the result is linear in the layers.
  void flow_into(const std::vector<Layer>& layers, bool whole, const InteractionSum& sum,
                 double viscosity, VectorField& velocity, std::vector<WallLoad>& loads);

  /// How close a membrane comes to others. A gap beyond the zone is infinite.
  struct Gaps {
    double to_membranes = std::numeric_limits<double>::infinity();
    double to_walls = std::numeric_limits<double>::infinity();
  };

  std::vector<Gaps> gaps() const;

 private:
  /// Curves whose layers are summed together.
  struct Sources {
    /// Sums at `targets`. The first `bodies` of those are the curves' own points.
    void sum_into(const std::vector<Layer>& layers, const InteractionSum& sum,
                  const Eigen::ArrayXcd& targets, bool bodies, VectorField& velocity);
    /// After the poles have been found.
    void index();

    std::vector<PoleCorrection> curves;
    std::vector<Index> starts;
    std::vector<std::size_t> first_poles;
    Dipoles dipoles;
    std::vector<Complex> errors;
  };

  const Walls* walls_ = nullptr;
  std::vector<Index> starts_;
  Eigen::ArrayXcd membrane_points_;
  Eigen::ArrayXcd all_points_;
  PointGrid grid_;
  Sources membranes_;
  Sources wall_sources_;
  VectorField induced_;
  Walls::Solution solution_;
};

}  // namespace mlarm
