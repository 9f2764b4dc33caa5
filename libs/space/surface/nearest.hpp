#pragma once

// Internal: this header may change in any release.

#include "space/surface/samples.hpp"

namespace mlarm::space {

/// The point of a surface that is nearest to a given one.
struct Foot {
  Label label = {};
  Vector position = Vector::Zero();
  Vector normal = Vector::Zero();
  double distance = 0;  ///< negative inside
  double stretch = 0;   ///< the greatest length that a unit step of the label has there
  Tensor curvature = Tensor::Zero();  ///< the second derivatives of the distance
};

/// Finds nearest points on one surface.
class Projector {
 public:
  explicit Projector(Series shape);

  const Series& shape() const { return shape_; }
  const Samples& samples() const { return samples_; }

  /// These two are quick, and never more than the true distance. The first knows only a sphere and
  /// a box round the surface, and the second its samples.
  double roughly_beyond(const Vector& point) const;
  double beyond(const Vector& point) const;

  /// The foot on the tangent plane of the nearest sample. Its distance errs by less than `slack`.
  Foot rough_foot(const Vector& point) const;
  double slack() const { return 0.75 * samples_.spacing * samples_.spacing / reach_; }

  Foot foot(const Vector& point) const;
  Foot foot_from(Label start, const Vector& point) const;

  Vector farthest_along(const Vector& direction) const;

  const Vector& middle() const { return middle_; }
  double reach() const { return reach_; }

 private:
  std::pair<Index, double> nearest_sample(const Vector& point) const;

  Series shape_;
  Samples samples_;
  Buffer<float> arms_;  ///< of the samples, over the reach: [line][x, y, z][sample]
  Vector middle_;
  double reach_;
  Tensor to_box_;
  Eigen::AlignedBox3d box_;
};

/// The farthest that either surface is from the other, by the points of a fine grid on each.
double surface_distance(const Projector& a, const Projector& b);

}  // namespace mlarm::space
