#pragma once

#include "geometry/fourier.hpp"

namespace mlarm {

/// By the trapezoidal rule on the curve's own points. Resample a coarse curve for its true length.
double perimeter(const Curve& curve);

/// Enclosed area; negative for a clockwise curve.
double area(const Curve& curve);

/// Area over that of the circle with the same perimeter: 4πA/L².
double reduced_area(const Curve& curve);

/// Centre of the enclosed area.
Complex centroid(const Curve& curve);

/// Angle from x to the long principal axis of the area's second moments, in (−π/2, π/2].
double inclination(const Curve& curve);

/// A curve's centroid and inclination.
struct Pose {
  Complex center;
  double angle = 0;
};

Pose pose_of(const Spectrum& shape);

VectorField unit_tangent(const Curve& curve);

/// Positive where the curve is convex.
ScalarField curvature(const Curve& curve);

/// The longest distance between neighbouring points.
double spacing(const Curve& curve);

}  // namespace mlarm
