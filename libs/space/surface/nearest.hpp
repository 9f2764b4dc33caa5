#pragma once

// Internal: this header may change in any release.

#include "space/surface/samples.hpp"

namespace mlarm::space {

/// The point of a surface that is nearest to a given one.
struct Foot {
  Label label;
  Vector position;
  Vector normal;
  double distance = 0;  ///< negative inside
  double stretch = 0;   ///< the greatest length that a unit step of the label has there
};

/// Finds nearest points on one surface.
class Projector {
 public:
  explicit Projector(Series shape);

  const Series& shape() const { return shape_; }
  const Samples& samples() const { return samples_; }

  /// These two are quick, and never more than the true distance. The first knows only a sphere
  /// round the surface, and the second its samples.
  double roughly_beyond(const Vector& point) const { return (point - middle_).norm() - reach_; }
  double beyond(const Vector& point) const;

  Foot foot(const Vector& point) const;
  Foot foot_from(Label start, const Vector& point) const;

  Vector farthest_along(const Vector& direction) const;

  const Vector& middle() const { return middle_; }
  double reach() const { return reach_; }

 private:
  std::pair<Index, double> nearest_sample(const Vector& point) const;

  Series shape_;
  Samples samples_;
  Eigen::Array<float, Eigen::Dynamic, 3> arms_;  ///< of the samples, over the reach
  Vector middle_;
  double reach_;
};

/// The farthest that either surface is from the other, by the points of a fine grid on each.
double surface_distance(const Projector& a, const Projector& b);

/// A place where two surfaces are nearer to each other than anywhere around it.
struct Approach {
  Label on_first;
  Foot on_second;  ///< its distance is the gap, which is negative if they have crossed
};

/// Those with a gap below `reach`, from the narrowest on.
std::vector<Approach> approaches(const Projector& first, const Projector& second, double reach);

}  // namespace mlarm::space
