#pragma once

// Internal: this header may change in any release.

#include "space/surface/grid.hpp"

namespace mlarm::space {

/// A surface at the points of a grid.
struct Samples {
  Samples(const Series& shape, const Grid& its_grid);

  /// Each point's share of the surface.
  Eigen::VectorXd areas() const {
    return area_normal.rowwise().norm().cwiseProduct(grid->weights());
  }
  Points normals() const { return area_normal.rowwise().normalized(); }

  const Grid* grid;
  Points position, along_theta, along_phi;
  Points area_normal;  ///< outward, and as long as the area for each unit of the labels' area
  double spacing = 0;  ///< the widest between neighbouring points
};

/// The integrals over a surface and its inside.
struct Moments {
  explicit Moments(const Series& shape);

  /// Of a sphere of the same volume.
  double radius() const { return std::cbrt(volume * 3 / (4 * pi)); }
  double reduced_volume() const { return 6 * std::sqrt(pi) * volume / std::pow(area, 1.5); }

  double area = 0;
  double volume = 0;
  Vector centroid;
  /// Of the ellipsoid with the same second moments, from the longest to the shortest.
  Vector semi_axes;
  Tensor axes;  ///< their directions, as columns
};

double volume_of(const Series& shape);

/// The derivative of the volume by the coefficients.
Series volume_gradient(const Series& shape);

/// Moves a surface along its normal, until it has this volume.
void restore_volume(Series& shape, double volume);

/// The velocity of the centroid, where the surface moves with `velocity`.
Vector centroid_velocity(const Series& shape, const Series& velocity);

/// The greatest displacement along the normal that the terms from degree `from` on make.
double normal_tail(const Samples& samples, Series series, Index from);

}  // namespace mlarm::space
