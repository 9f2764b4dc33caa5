#pragma once

// Internal: this header may change in any release.

#include "space/particles/membrane.hpp"

namespace mlarm::space {

/// A soft particle while it is squeezed into place, in units of its radius.
///
/// Whatever its kind, it is then an elastic shell that wants its first shape back. That shell bends
/// less readily than a real cell, so it stays smooth, and does not fold on itself.
class SoftPiece {
 public:
  /// The `shape` must lie at the origin.
  SoftPiece(const Particle& particle, const Series& shape);

  bool keeps_area() const { return keeps_area_; }

  /// Its own force, for a shear modulus of 1.
  Series force(const Series& shape);

  /// Gives `shape` its volume back, and its area if the particle keeps that. It takes out of
  /// `force` what would change them. Both use the `masses` of the terms.
  void constrain(Series& shape, Series& force, const Eigen::VectorXd& masses);

 private:
  bool keeps_area_;
  Membrane shell_;
  Membrane soap_film_;     ///< its force is minus the area's gradient
  Eigen::Vector2d sizes_;  ///< the volume and the area
};

}  // namespace mlarm::space
