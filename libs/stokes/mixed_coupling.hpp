#pragma once

// Internal: this header may change in any release.

#include "stokes/curve_sum.hpp"
#include "stokes/force_tree.hpp"

namespace mlarm {

/// The flow on each membrane that the other membranes and the domain induce, for one geometry.
/// Unlike `Coupling`, it serves every domain, and lets each membrane have its own number of points.
class MixedCoupling {
 public:
  /// Plans for a geometry, in the memory that it has. Sums are corrected within `zone` spacings of
  /// a curve, and may have `tolerance` or a looser one. The `lattice` is the domain's, after any
  /// shear. `domain` must live for as long as this plan is used. With `probes`, the flow is found
  /// at those points instead, on either side of a membrane.
  void plan(const std::vector<Curve>& membranes, const Domain& domain, const Lattice& lattice,
            double zone, double tolerance, const Eigen::ArrayXcd* probes = nullptr);

  /// After `plan`: lets the domain pass over the walls that are far from all membranes and probes.
  /// Until the next plan or `unfocus`, its solution then holds only near those.
  void focus();
  void unfocus();

  /// Where each membrane's points begin among those of all, and then their total.
  const std::vector<Index>& starts() const { return starts_; }

  /// The velocity on all membranes, end to end. Without any driving it is linear in the layers.
  void flow_into(const std::vector<Layer>& layers, const Driving& driving, const SumRule& rule,
                 VectorField& velocity);

  /// The domain's part of the last flow.
  const Domain::Solution& solution() const { return solution_; }

  /// How close a membrane comes to others. A gap beyond the zone is infinite.
  struct Gaps {
    double to_membranes = std::numeric_limits<double>::infinity();
    double to_walls = std::numeric_limits<double>::infinity();
  };

  std::vector<Gaps> gaps() const;

 private:
  const Domain* domain_ = nullptr;
  std::vector<Index> starts_;
  double wall_zone_ = 0;
  bool has_probes_ = false;
  Eigen::ArrayXcd membrane_points_;  ///< or the probes; each is moved into the lattice's cell
  SumTargets targets_;               ///< those, and then the domain's points
  CurveSum membranes_;
  CurveSum walls_;
  ForceTree forces_;
  Eigen::MatrixXcd completion_;
  VectorField induced_;
  Domain::Solution solution_;
  SkeletonSolver::Focus focus_;
};

}  // namespace mlarm
