#pragma once

#include "geometry/correction.hpp"
#include "geometry/fourier.hpp"
#include "geometry/shapes.hpp"
#include "support/random.hpp"

namespace mlarm {

inline double largest(const VectorField& field) { return magnitude(field).maxCoeff(); }

/// Random harmonics up to `highest`, each of about unit size.
inline VectorField random_field(Random& random, Index points, Index highest = 3) {
  Spectrum spectrum = Spectrum::Zero(points);
  for (Index k = -highest; k <= highest; ++k) {
    spectrum[slot(k, points)] = {random.uniform(-1, 1), random.uniform(-1, 1)};
  }
  return to_values(spectrum);
}

/// A smooth vesicle with no symmetry, of perimeter 1 and reduced area 0.65, about the origin.
inline Curve random_vesicle(Random& random, Index points) {
  constexpr Index fine = 128;
  Curve shape = circle(0, 1, fine);
  shape.imag() = 0.062 * shape.imag() * (1 + 0.9 * shape.real().square());
  shape.real() *= 0.21;
  shape += 0.003 * random_field(random, fine);
  shape = restore_invariants(resample_by_arclength(shape, fine), 0.65 / (4 * pi), 1);
  return restore_invariants(resample(shape, points), 0.65 / (4 * pi), 1) *
         std::polar(1.0, random.angle());
}

}  // namespace mlarm
