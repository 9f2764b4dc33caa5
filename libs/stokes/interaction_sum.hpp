#pragma once

#include "stokes/layer.hpp"

namespace mlarm {

/// The seam between the solvers and the ways to sum: dipoles in, velocities out.
class InteractionSum {
 public:
  virtual ~InteractionSum() = default;

  /// The velocity that `sources` induce at `targets`. If `body_points` is not zero, the targets
  /// begin with the sources' own positions, in bodies of that many points, and no body acts on
  /// itself.
  virtual VectorField velocity(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                               Index body_points) const = 0;
};

enum class Precision { float32, float64 };

/// Every pair, vectorised and threaded. The result does not depend on the number of threads.
class DirectSum final : public InteractionSum {
 public:
  explicit DirectSum(Precision precision = Precision::float64) : precision_(precision) {}

  VectorField velocity(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                       Index body_points) const override;

 private:
  Precision precision_;
};

}  // namespace mlarm
