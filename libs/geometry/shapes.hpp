#pragma once

#include "geometry/curve.hpp"

namespace mlarm {

Curve circle(Complex center, double radius, Index points);

struct SemiAxes {
  double major;
  double minor;
};

/// Of the ellipse that has this perimeter and reduced area.
SemiAxes ellipse_axes(double perimeter, double reduced_area);

/// The ellipse about the origin with its long axis along x, equally spaced in arclength.
Curve ellipse(double perimeter, double reduced_area, Index points);

/// Whether the top quarter of the harmonics is negligible, as for a smooth parametrisation.
bool is_resolved(const Eigen::ArrayXcd& samples);

/// The periodic cubic spline in chord length, at `points` even parameters. After its last sample it
/// comes to the first again, `advance` further along x.
Curve spline_through(const Eigen::ArrayXcd& z, Index points, double advance = 0);

/// The smooth closed curve through `samples`, which may be unevenly spaced and odd in number, at
/// `points` points equally spaced in arclength. Samples of a smooth parametrisation are
/// interpolated spectrally, others by a cubic spline.
Curve curve_through(const Eigen::ArrayXcd& samples, Index points);

}  // namespace mlarm
