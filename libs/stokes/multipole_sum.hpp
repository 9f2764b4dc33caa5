#pragma once

#include "stokes/expansions.hpp"
#include "stokes/interaction_sum.hpp"

namespace mlarm {

/// The fast multipole method, on adaptive trees. Its error is below `tolerance` times the largest
/// velocity, for a tolerance from 1e-3 to 1e-10. The result does not depend on the threads.
class MultipoleSum final : public InPlaceSum {
 public:
  explicit MultipoleSum(double tolerance);

  void velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets, Index body_points,
                     VectorField& velocity) const override;
  void velocity_among_bodies(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                             std::span<const Index> starts, VectorField& velocity) const override;

 private:
  double tolerance_;
  Expansions expansions_;
};

/// Direct or multipole, whichever is faster for the size of each sum.
class AutomaticSum final : public InPlaceSum {
 public:
  explicit AutomaticSum(double tolerance);

  void velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets, Index body_points,
                     VectorField& velocity) const override;
  void velocity_among_bodies(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                             std::span<const Index> starts, VectorField& velocity) const override;

 private:
  DirectSum direct_;
  MultipoleSum multipole_;
};

}  // namespace mlarm
