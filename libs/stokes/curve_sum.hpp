#pragma once

// Internal: this header may change in any release.

#include "stokes/image_sum.hpp"
#include "stokes/pole_correction.hpp"

namespace mlarm {

/// An interaction sum, with the tolerance that it was made for.
struct SumRule {
  const InteractionSum& sum;
  double tolerance;
};

/// Points at which flows are wanted, with an index to find those that are close to a curve.
struct SumTargets {
  /// After `points` has been set. In a periodic domain, the index also takes their images within
  /// the box from `low` to `high`. Those of the points from `tail` on come first, so that a search
  /// can skip these points and their images together, up to `tail_end`.
  void index(const Lattice& lattice, Complex low, Complex high, Index tail, double cell);

  /// The point of which an indexed one is a copy.
  Index origin(Index j) const { return j < points.size() ? j : origins[j - points.size()]; }

  Eigen::ArrayXcd points;
  Eigen::ArrayXcd indexed;
  std::vector<Index> origins;
  Index tail_end = 0;
  PointGrid grid;
};

/// The velocity of layers on several curves and on all their periodic images, at any distance.
class CurveSum {
 public:
  /// The box around the curves, with room for a zone of so many spacings.
  std::pair<Complex, Complex> reach(double zone) const;

  /// After each of `curves` has found its poles among `targets.indexed`. The flow is wanted at
  /// `points`, which are the first of the targets. Both must outlive the plan.
  void plan(const Lattice& lattice, const SumTargets& targets, const Eigen::ArrayXcd& points,
            double tolerance);

  /// If `bodies`, the points begin with the curves' own, and no curve acts on itself.
  void sum_into(const std::vector<Layer>& layers, const SumRule& rule, bool bodies,
                VectorField& velocity);

  /// Of the last sum.
  const Dipoles& dipoles() const { return dipoles_; }

  std::vector<PoleCorrection> curves;

 private:
  const SumTargets* targets_ = nullptr;
  const Eigen::ArrayXcd* points_ = nullptr;
  std::vector<Index> starts_;
  std::vector<std::size_t> first_poles_;
  Dipoles dipoles_;
  std::vector<Complex> errors_;
  ImageSum images_;
};

}  // namespace mlarm
