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

  /// Like `velocity`, but reuses the memory of `result`, so that a step allocates nothing.
  virtual void velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                             Index body_points, VectorField& result) const {
    result = velocity(sources, targets, body_points);
  }

  /// Like `velocity_into`, for bodies that may differ in size. `starts` holds the first point of
  /// each body, and then the number of sources.
  virtual void velocity_among_bodies(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                                     std::span<const Index> starts, VectorField& result) const;
};

/// A base for sums that implement only `velocity_into`.
class InPlaceSum : public InteractionSum {
 public:
  VectorField velocity(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                       Index body_points) const final {
    VectorField result;
    velocity_into(sources, targets, body_points, result);
    return result;
  }

  void velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets, Index body_points,
                     VectorField& result) const override = 0;
};

enum class Precision { float32, float64 };

/// The cheapest in which a sum can meet a relative tolerance.
inline Precision precision_for(double tolerance) {
  return tolerance >= 1e-5 ? Precision::float32 : Precision::float64;
}

/// Every pair, vectorised and threaded. The result does not depend on the number of threads.
class DirectSum final : public InPlaceSum {
 public:
  explicit DirectSum(Precision precision = Precision::float64) : precision_(precision) {}

  void velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets, Index body_points,
                     VectorField& velocity) const override;

  void velocity_among_bodies(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                             std::span<const Index> starts, VectorField& velocity) const override;

 private:
  Precision precision_;
};

/// The `starts` of bodies of equal size, or of no body if `body_points` is zero. The list lasts
/// until this thread asks for the next.
std::span<const Index> even_starts(Index sources, Index body_points);

/// Takes from `velocity` what the `count` dipoles from `first` on induce at `targets`.
void subtract_dipoles(const Dipoles& sources, Index first, Index count,
                      std::span<const Complex> targets, Precision precision, Complex* velocity);

}  // namespace mlarm
